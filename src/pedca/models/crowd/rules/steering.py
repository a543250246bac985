"""These rules say how fast a person may go, and which heading is best. A turn is a tangent, to the left."""

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import maximum, minimum, sqrt, where
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import FAR, ONE, Constants, Each, float32
from pedca.models.crowd.rules.neighbours import OPPOSED, VIEW_AHEAD, VIEW_RADIUS

# Headings are in degrees from the facing. The first wins a tie, so the straightest leads, and right precedes left.
HEADINGS = (0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -90, 90)
TURNING_SPEED = float32(0.4)  # m/s
CANCELLED = float32(0.1)  # A sum of directions that is shorter than this says nothing.
LEAN_RATE, LEANING_FROM = float32(0.25), 0.5
SHARPEST_VEER = float32(0.7)
DENSITY_A_WEIGHT = float32(2 / (np.pi * 1.2**4))  # This inverts the integral of the weight over the view.
A_STRANGER = float32(0.5)  # In the density ahead, a stranger counts as this share of a leader.
LEAST_GROUND = float32(0.3)  # A single file takes this share of the view, however narrow its passage.
SIDESTEP, LEAST_PREFERENCE = 0.3, 0.02


@inlined
def top_speed(parameters: Constants, free_speed: float, last_speed: float, turn: float) -> float:
    """Equation 4: nobody turns back at full speed. `turn` is the cosine of the turn since the last step."""
    gain = parameters.acceleration * float32(TIME_STEP)
    return min(free_speed, max(last_speed * turn + gain, min(gain, TURNING_SPEED)))


@inlined
def speed_made_good(step_east: float, step_north: float, east: float, north: float, seconds: float) -> float:
    """Equation 4: return the speed from which the person accelerates. A step to the side does not count."""
    return max((step_east * east + step_north * north) / seconds, float32(0))


@inlined
def distance_to_line_ahead(cosine: Each, distance: float) -> Each:
    """Equation 10: return the distance in each heading to a closed gate, which is taken to lie straight across."""
    return distance / maximum(cosine, 0.01)


@inlined
def ground_in_view(cosine: Each, distance: Each) -> Each:
    """Equation 10: return the integral of the view's weight in each heading, out to this distance."""
    middle, rest = cosine * VIEW_AHEAD, VIEW_RADIUS * VIEW_RADIUS - VIEW_AHEAD * VIEW_AHEAD
    distance = minimum(distance, middle + sqrt(middle * middle + rest))
    return distance * distance * (distance * (middle * (2 / 3) - distance * 0.25) + rest / 2)


@inlined
def speed_at_density(
    parameters: Constants, leaders: float, strangers: float, ground: float, headway_factor: float, push: float
) -> float:
    """Equation 10: return the speed that the density allows.

    `leaders` and `strangers` are the summed weights of the people in view who are in front. `ground` is the share of
    the view that the walls leave to stand on.
    """
    density = (leaders + A_STRANGER * strangers) * DENSITY_A_WEIGHT
    density *= ONE + parameters.confinement * (ONE / max(ground, LEAST_GROUND) - ONE)
    if density <= 0:
        return FAR
    by_room = parameters.openness * max(ONE / density - ONE / parameters.densest, float32(0)) * headway_factor
    return by_room + max(push * parameters.push_speed, parameters.passing_speed * strangers / (leaders + strangers))


@inlined
def crowding(parameters: Constants, weight: Each, left: Each, their_speed: Each, free_speed: float) -> Each:
    """Equation 11: return what each neighbour adds to the crowding on the left. Those who keep up count for less."""
    return weight * maximum(1 - their_speed * (parameters.tolerance / free_speed), 0) * left


@inlined
def next_lean(parameters: Constants, lean: float, summed_crowding: float, clearance: float) -> float:
    """Equation 11: the lean is a running mean, except near a wall, where people would then miss doors."""
    kept = float32(0) if clearance < LEANING_FROM else ONE - LEAN_RATE
    return lean * kept - parameters.spreading * summed_crowding * LEAN_RATE


@inlined
def passing_side(parameters: Constants, is_stranger_ahead: Each, alignment: Each, left: Each) -> Each:
    """Equation 12: return 1 for each opposed person to be passed on the right, and -1 for each on the left."""
    return where(is_stranger_ahead & (alignment < OPPOSED), where(left > -parameters.keep_right, 1, -1), 0)


@inlined
def veer(parameters: Constants, summed_sides: int) -> float:
    """Equation 12: return the turn that forms lanes."""
    return -min(max(parameters.veering * float32(summed_sides), -SHARPEST_VEER), SHARPEST_VEER)


@inlined
def preference(cosine: Each, sine: Each, turn: float) -> Each:
    """Equation 14: return the cosine of the angle between each heading and the preferred one."""
    scale = ONE / np.sqrt(ONE + turn * turn)
    return cosine * scale + sine * (turn * scale)


@inlined
def speed_in_heading(among_people: Each, to_walls: Each, preferred: Each, top: float, seconds: float) -> Each:
    """Equation 14: people keep no time gap to a wall."""
    return minimum(minimum(among_people, to_walls * (ONE / seconds)), maximum(preferred, SIDESTEP) * top)


@inlined
def merit(parameters: Constants, speed: Each, preferred: Each) -> Each:
    """Equation 14: return the speed, less a penalty for the angle to the preferred heading."""
    return speed * (maximum(preferred, LEAST_PREFERENCE) / ((1 - preferred) * parameters.straightness + 1))
