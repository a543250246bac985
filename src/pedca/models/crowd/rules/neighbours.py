"""Whom a person sees, who has the right of way, and what space is kept. `ahead` and `left` are from that person."""

from pedca.jit import inlined
from pedca.jit.lanes import maximum, minimum, where
from pedca.models.crowd.rules import FAR, ONE, Constants, Each, float32

VIEW_AHEAD, VIEW_RADIUS, WIDEST_VIEW = float32(0.5), float32(1.2), float32(3.0)
BEYOND_A_WALL = 4.0  # metres of level way
RANDOM_TURN_AFTER = 5  # steps, as equation 24 counts them
TIGHTER, TIGHTEST = float32(0.75), float32(0.23)
QUEUING_WITHIN = 0.9


@inlined
def view_radius(given: Constants, top_speed: float) -> float:
    """Equation 5: the view is a circle whose middle is ahead. It is wider for those who run."""
    return min(max(top_speed * given.time_gap + given.depth - VIEW_AHEAD, VIEW_RADIUS), WIDEST_VIEW)


@inlined
def weight_in_view(ahead: Each, left: Each, radius: float) -> tuple[Each, Each]:
    """Equation 6: who is in view, and their weight, which falls from the view's middle to its rim."""
    squared = (ahead - VIEW_AHEAD) * (ahead - VIEW_AHEAD) + left * left
    return squared < radius * radius, maximum(VIEW_RADIUS * VIEW_RADIUS - squared, 0)


@inlined
def has_right_of_way(lead: Each, their_number: Each, my_number: int) -> Each:
    """Equation 7. `lead` is how much less way they have left to go."""
    return (lead > 0) | ((lead == 0) & (their_number < my_number))


@inlined
def is_beyond_a_wall(same_route: Each, lead: Each, greatest_lead: float) -> Each:
    """Equation 8: someone who is near, but far along the same route, is on the other side of something."""
    return same_route & (maximum(lead, 0 - lead) > greatest_lead)


@inlined
def encounters(on_other_route: Each, ahead_of_me: Each, ahead_of_them: Each) -> tuple[Each, Each]:
    """Equation 10: of those on other routes who are in front, who walks away, and who faces the person."""
    in_front = on_other_route & (ahead_of_me > 0)
    facing = in_front & (ahead_of_them < 0)
    return in_front & ~facing, facing


@inlined
def rests_in_front(rests: Each, ahead: Each) -> Each:
    """Equation 9: people queue behind those who rest at a stop, and so wait outside one that is full."""
    return rests & (ahead > 0)


@inlined
def is_oncoming(facing: Each, my_stood: int) -> Each:
    """Equation 10: someone who has stood for a while no longer makes room for them."""
    return facing & (my_stood < RANDOM_TURN_AFTER)


@inlined
def least_spacing(given: Constants, stuck: int) -> float:
    """Equation 11: what is kept from someone who has to give way."""
    return max(given.squeeze * (TIGHTER if stuck > 0 else ONE), TIGHTEST)


@inlined
def oval(given: Constants, least: float, leads: Each, oncoming: Each) -> tuple[Each, Each, Each]:
    """Equation 12: the oval kept round each neighbour, as its depth and 1 / its width; and 1 / the closing factor."""
    depth = where(leads | oncoming, given.depth, least)
    per_width = where(leads, ONE / given.width, where(oncoming, ONE / given.oncoming_width, ONE / least))
    return depth, per_width, where(oncoming, ONE / given.closing, 1)


@inlined
def free_way_to_oval(cosine: Each, sine: Each, ahead: float, left: float, depth: float, per_width: float) -> Each:
    """Equation 13: by heading, the way to the edge of one neighbour's oval."""
    along, aside = cosine * ahead + sine * left, cosine * (left * per_width) - sine * (ahead * per_width)
    inside = 1 - (aside * aside) * (aside * aside)
    return where(minimum(along, inside) > 0, along - inside * depth, FAR)


@inlined
def moves_on(walking_away: Each, speed: Each, alignment: Each) -> Each:
    """Equation 14. Routes cannot be ranked against each other, but someone who moves on one's way is no deadlock."""
    return walking_away & (speed * alignment > speed * 0.5)


@inlined
def is_queued_behind(goes_first: Each, ahead: Each, left: Each) -> Each:
    """Equation 14: whom the person is queuing behind."""
    return goes_first & (ahead > 0) & (ahead * ahead + left * left < QUEUING_WITHIN**2)
