"""Whom a person sees, who leads, and what speed each neighbour allows. `ahead` and `left` are from that person."""

from pedca.jit import inlined
from pedca.jit.lanes import maximum, minimum, where
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import FAR, ONE, Constants, Each, float32

VIEW_AHEAD, VIEW_RADIUS, WIDEST_VIEW = float32(0.5), float32(1.2), float32(3.0)
SAME_WAY, OPPOSED = float32(0.7), float32(-0.5)  # cosines
GIVE = float32(0.06)  # metres of overlap, at which nobody squeezes on
CREEPING = float32(0.02)  # m/s; without it, two who are wedged abreast in a passage could stand for good
STIFFNESS = float32(150)  # m/s of pressing that are lost for each metre of overlap


@inlined
def view_radius(parameters: Constants, top_speed: float) -> float:
    """Equation 5: the view is a circle whose middle is ahead. It is wider for those who run."""
    return min(max(top_speed * parameters.time_gap + parameters.depth - VIEW_AHEAD, VIEW_RADIUS), WIDEST_VIEW)


@inlined
def weight_in_view(ahead: Each, left: Each, radius: float) -> tuple[Each, Each]:
    """Equation 5: who is in view, and their weight, which falls from the view's middle to its rim."""
    squared = (ahead - VIEW_AHEAD) * (ahead - VIEW_AHEAD) + left * left
    return squared < radius * radius, maximum(VIEW_RADIUS * VIEW_RADIUS - squared, 0)


@inlined
def is_same_stream(agreement: float, alignment: float) -> bool:
    """Equation 6, from two cosines: between their floor fields where the first stands, and between how they face.

    The first alone would mislead at a wall, from which all fields point away.
    """
    return agreement > SAME_WAY and alignment > OPPOSED


@inlined
def is_in_front(ahead: Each, ahead_of_them: Each) -> Each:
    """Equation 6: who leads, of two in one stream. The offset is measured along the direction of each."""
    return ahead + ahead_of_them > 0


@inlined
def oval(parameters: Constants, leads: Each) -> tuple[Each, Each]:
    """Equation 7: the oval kept round each neighbour, as its depth and 1 / its width."""
    depth = where(leads, parameters.depth, parameters.squeeze)
    return depth, where(leads, ONE / parameters.width, ONE / parameters.squeeze)


@inlined
def distance_to_oval(cosine: Each, sine: Each, ahead: float, left: float, depth: float, per_width: float) -> Each:
    """Equation 7: by heading, the way to the edge of one neighbour's oval."""
    along, aside = cosine * ahead + sine * left, cosine * (left * per_width) - sine * (ahead * per_width)
    inside = 1 - (aside * aside) * (aside * aside)
    return where(minimum(along, inside) > 0, maximum(along - inside * depth, 0), FAR)


@inlined
def pressing_speed(parameters: Constants, leads: Each, is_aligned: Each, push: float, overlap: Each) -> Each:
    """Equation 8: the speed that is left at an oval's edge. It ends at contact, but a body that is side on gives."""
    pushing = push * parameters.push_speed
    wish = where(leads, pushing, max(pushing, parameters.passing_speed))
    squeezing = minimum(wish, (GIVE - overlap) * (1 / TIME_STEP))
    touching = maximum(wish - maximum(overlap, 0) * STIFFNESS, where(leads, 0, CREEPING))
    return where(is_aligned, touching, maximum(squeezing, 0))


@inlined
def closing_rate(parameters: Constants, leads: Each, headway_factor: float) -> Each:
    """Equation 9: the share of a gap that is walked in a second."""
    return where(leads, headway_factor / parameters.time_gap, ONE / parameters.time_gap)


@inlined
def speed_behind(free_distance: Each, rate: float, pressing: float) -> Each:
    """Equation 9: by heading, the speed that one neighbour allows."""
    return free_distance * rate + pressing
