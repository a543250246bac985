"""A person sees neighbours, who may lead and who limit their speed. `ahead` and `left` are from that person."""

from pedca.jit import inlined
from pedca.jit.lanes import maximum, minimum, where
from pedca.models.crowd.parameters import TIME_STEP
from pedca.models.crowd.rules import FAR, ONE, Constants, Each, float32

VIEW_AHEAD, VIEW_RADIUS, WIDEST_VIEW = float32(0.5), float32(1.2), float32(3.0)
SAME_WAY, OPPOSED = float32(0.7), float32(-0.5)  # cosines
GIVE = float32(0.06)  # metres. Nobody squeezes on at this overlap.
CREEPING = float32(0.02)  # m/s. Without it, two people wedged abreast in a passage could stand for good.
STIFFNESS = float32(150)  # The pressing speed falls by this many m/s for each metre of overlap.


@inlined
def view_radius(parameters: Constants, top_speed: float) -> float:
    """Equation 5: the view is a circle whose middle is ahead. It is wider for those who run."""
    return min(max(top_speed * parameters.time_gap + parameters.depth - VIEW_AHEAD, VIEW_RADIUS), WIDEST_VIEW)


@inlined
def weight_in_view(ahead: Each, left: Each, radius: float) -> tuple[Each, Each]:
    """Equation 5: return who is in view, and their weight, which falls from the view's middle to its rim."""
    squared = (ahead - VIEW_AHEAD) * (ahead - VIEW_AHEAD) + left * left
    return squared < radius * radius, maximum(VIEW_RADIUS * VIEW_RADIUS - squared, 0)


@inlined
def is_same_stream(agreement: float, alignment: float) -> bool:
    """Equation 6: compare the cosines between two people's fields, where the first stands, and between their facings.

    The fields alone would mislead at a wall, from which all fields point away.
    """
    return agreement > SAME_WAY and alignment > OPPOSED


@inlined
def is_in_front(ahead: Each, ahead_of_them: Each) -> Each:
    """Equation 6: return who leads, of two people in one stream. The offset is measured along the facing of each."""
    return ahead + ahead_of_them > 0


@inlined
def oval(parameters: Constants, leads: Each) -> tuple[Each, Each]:
    """Equation 7: return the depth and the inverse width of the oval round each neighbour."""
    depth = where(leads, parameters.depth, parameters.squeeze)
    return depth, where(leads, ONE / parameters.width, ONE / parameters.squeeze)


@inlined
def distance_to_oval(cosine: Each, sine: Each, ahead: float, left: float, depth: float, per_width: float) -> Each:
    """Equation 7: return the distance in each heading to the edge of one neighbour's oval."""
    along, aside = cosine * ahead + sine * left, cosine * (left * per_width) - sine * (ahead * per_width)
    inside = 1 - (aside * aside) * (aside * aside)
    return where(minimum(along, inside) > 0, maximum(along - inside * depth, 0), FAR)


@inlined
def pressing_speed(parameters: Constants, leads: Each, is_aligned: Each, push: float, overlap: Each) -> Each:
    """Equation 8: return the speed left at an oval's edge. It ends at contact, but a body turned sideways gives."""
    pushing = push * parameters.push_speed
    wish = where(leads, pushing, max(pushing, parameters.passing_speed))
    squeezing = minimum(wish, (GIVE - overlap) * (1 / TIME_STEP))
    touching = maximum(wish - maximum(overlap, 0) * STIFFNESS, where(leads, 0, CREEPING))
    return where(is_aligned, touching, maximum(squeezing, 0))


@inlined
def overlap_sideways(overlap: Each, same_field: Each, leads: Each) -> Each:
    """Equation 8: at a seatway, contact with a follower stops nobody. Otherwise people would wedge across its end."""
    return where(same_field & ~leads, 0, overlap)


@inlined
def closing_rate(parameters: Constants, leads: Each, headway_factor: float) -> Each:
    """Equation 9: return the share of a gap that is walked in a second."""
    return where(leads, headway_factor / parameters.time_gap, ONE / parameters.time_gap)


@inlined
def speed_behind(free_distance: Each, rate: float, pressing: float) -> Each:
    """Equation 9: return the speed that one neighbour allows in each heading."""
    return free_distance * rate + pressing
