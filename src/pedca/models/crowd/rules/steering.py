"""The preferred heading, the speed in each, and which is best. A turn is a tangent, to the left."""

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import maximum, minimum, where
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import FAR, ONE, Constants, Each, float32
from pedca.models.crowd.rules.neighbours import RANDOM_TURN_AFTER

# In degrees from the way that they face, with the straightest first and right before left: the first wins a tie.
HEADINGS = (0, -8, 8, -17, 17, -28, 28, -40, 40, -54, 54, -69, 69, -85, 85)
LEAN_RATE, LEANING_FROM = float32(0.25), 0.5
SHARPEST_VEER = float32(0.7)
DENSITY_A_WEIGHT = float32(2 / (np.pi * 1.2**4))  # one over the integral of the weight in the view
CREEPING = float32(0.2)
PACKED = float32(6.0)  # people/m²
SIDESTEP = 0.3
LEAST_PLAY = 0.15


@inlined
def turns_at_random(stood: int, step: int, person: int) -> bool:
    """Equation 3: in every fourth step, after standing for a while. Something may be square in front."""
    return stood >= RANDOM_TURN_AFTER and (step + person) % 4 == 0


@inlined
def randomly_turned(east: float, north: float, uniform: float) -> tuple[float, float]:
    """Equation 3: the way that they face then, up to 45 degrees off their way."""
    turn = float32(2 * uniform - 1)
    length = np.sqrt(ONE + turn * turn)
    return (east - north * turn) / length, (north + east * turn) / length


@inlined
def top_speed(given: Constants, free_speed: float, last_speed: float) -> float:
    """Equation 4."""
    return min(free_speed, last_speed + given.acceleration * float32(TIME_STEP))


@inlined
def crowding(given: Constants, weight: Each, left: Each, their_speed: Each, my_free_speed: float) -> Each:
    """Equation 15: what each neighbour adds to the crowding on the left. Those who keep up count for less."""
    return weight * maximum(1 - their_speed * (given.tolerance / my_free_speed), 0) * left


@inlined
def next_lean(given: Constants, lean: float, summed_crowding: float, clearance: float) -> float:
    """Equation 15: the turn from the fuller side. It is a running mean, but not near a wall: they would miss doors."""
    kept = float32(0) if clearance < LEANING_FROM else ONE - LEAN_RATE
    return lean * kept - given.spreading * summed_crowding * LEAN_RATE


@inlined
def passing_side(given: Constants, facing: Each, alignment: Each, left: Each) -> Each:
    """Equation 16: 1 for each opposed person to be passed on the right, and -1 for each on the left."""
    return where(facing & (alignment < -0.5), where(left > -given.keep_right, 1, -1), 0)


@inlined
def veer(given: Constants, summed_sides: int) -> float:
    """Equation 16: the turn that forms lanes."""
    return -min(max(given.veering * float32(summed_sides), -SHARPEST_VEER), SHARPEST_VEER)


@inlined
def density_ahead(given: Constants, weight_of_leaders: float, open_share: float, hurry: float) -> float:
    """Equation 17: of those who lead. The same people make a denser crowd where walls take up part of the view."""
    density = weight_of_leaders * DENSITY_A_WEIGHT * (ONE + given.confinement * (ONE / open_share - ONE))
    return density / (ONE + given.packing * (hurry - ONE))


@inlined
def limited_by_density(given: Constants, free_way: Each, density: float, must_move: bool) -> Each:
    """Equation 17: the free way, cut so that the speed falls with the density of those who lead."""
    allowed = max(
        given.easing * (given.jam - density), given.creeping * (given.densest - density), CREEPING * must_move
    )
    return minimum(maximum(free_way, 0), (allowed if density else FAR) * given.time_gap)


@inlined
def is_packed(weight_of_all: float, open_share: float) -> bool:
    """Equation 17: nobody steps into so dense a crowd, whichever way its people are going."""
    return weight_of_all * DENSITY_A_WEIGHT > PACKED * open_share


@inlined
def preference(cosine: Each, sine: Each, turn: float) -> Each:
    """Equation 19: the cosine of the angle between each heading and the preferred one."""
    scale = ONE / np.sqrt(ONE + turn * turn)
    return cosine * scale + sine * (turn * scale)


@inlined
def speed_among_people(given: Constants, free_way: Each, preferred: Each, top: float, hurry: float) -> Each:
    """Equation 20."""
    return minimum(free_way * (hurry / given.time_gap), maximum(preferred, SIDESTEP) * top)


@inlined
def speed_among_walls(speed: Each, way_to_walls: Each, seconds: float) -> Each:
    """Equation 20: people keep no time gap to a wall."""
    return minimum(speed, way_to_walls * (ONE / seconds))


@inlined
def is_in_single_file(to_the_right: float, to_the_left: float, straight_on: float, longest_step: float) -> bool:
    """Equation 21: in a passage with so little play, nobody gains on the person ahead by weaving."""
    return to_the_right + to_the_left < LEAST_PLAY and straight_on >= longest_step


@inlined
def merit(given: Constants, speed: Each, preferred: Each) -> Each:
    """Equation 22: the speed, less a penalty for the angle to the preferred heading."""
    return speed * (maximum(preferred, 0.02) / ((1 - preferred) * given.straightness + 1))
