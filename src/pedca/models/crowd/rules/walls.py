"""A wall limits a person's walk, and hides others. `ahead` and `left` lead from that person to the wall's end."""

import numpy as np

from pedca.jit import inlined
from pedca.jit.lanes import maximum, minimum, sqrt, where
from pedca.models.crowd.rules import FAR, Each


@inlined
def distance_to_corner(cosine: Each, sine: Each, gap: float, ahead: float, left: float) -> Each:
    """Equation 13: return the distance in each heading until the person is within `gap` of the wall's end."""
    along, aside = cosine * ahead + sine * left, cosine * left - sine * ahead
    inside = gap * gap - aside * aside
    return where(minimum(along, inside) > 0, maximum(along - sqrt(maximum(inside, 0)), 0), FAR)


@inlined
def distance_to_face(cosine: Each, sine: Each, gap: float, ahead: float, left: float, run: float, rise: float) -> Each:
    """Equation 13: return the same distance for the wall's face, which goes on from that end by (`run`, `rise`)."""
    length = np.sqrt(run * run + rise * rise)
    run, rise = run / length, rise / length
    offset, foot = ahead * rise - left * run, -(ahead * run + left * rise)
    toward = (cosine * rise - sine * run) * np.sign(offset)
    distance = max(abs(offset) - gap, 0.0) / maximum(toward, 1e-6)
    meets = distance * (cosine * run + sine * rise)
    return where((toward > 1e-6) & (meets >= -foot) & (meets <= length - foot), distance, FAR)


@inlined
def is_hidden(east: Each, north: Each, ax: float, ay: float, bx: float, by: float) -> Each:
    """Equation 5: return whether the wall from a to b crosses the line of sight from (0, 0) to each neighbour."""
    between_its_ends = (east * ay - north * ax) * (east * by - north * bx) <= 0
    own_side = ax * by - ay * bx
    return between_its_ends & ((east * (ay - by) + north * (bx - ax) + own_side) * own_side <= 0)
