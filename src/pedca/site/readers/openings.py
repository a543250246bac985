"""Doors that are drawn over a wall with no gap in it."""

import numpy as np
import shapely

from pedca.site.doors import Doorway, spans_in
from pedca.site.shapes import Shape

REACH = 0.8  # A door's wall must begin and end within this many metres of it.
NEAR, ASKEW = 0.2, 0.03  # metres. A door is seldom drawn exactly along its wall.


def wall_across(solid: Shape, door: Doorway, offset: float) -> tuple[float, float] | None:
    """Return the depths of the wall's two faces, at this distance along the door from its middle."""
    start = door.middle + offset * door.along - REACH * door.normal
    spans = [(near - REACH, far - REACH) for near, far in spans_in(solid, start, door.normal, 2 * REACH)]
    whole = [(near, far) for near, far in spans if near > 1e-6 - REACH and far < REACH - 1e-6]
    return min(whole, key=lambda span: max(span[0], -span[1]), default=None)


def opened_at(solid: Shape, doors: list[Doorway]) -> Shape:
    passages = []
    for door in doors:
        near = solid.intersection(door.between(-REACH, REACH))
        spans = [wall_across(near, door, share * door.width) for share in (-0.3, 0, 0.3)]
        walls = np.array([span for span in spans if span and max(span[0], -span[1]) < NEAR])
        if len(walls) == len(spans):
            passages.append(door.between(walls.min() - ASKEW, walls.max() + ASKEW))
    return solid.difference(shapely.union_all(passages)) if passages else solid
