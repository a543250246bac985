"""The unit of an architect's drawing, as judged by the width that it gives the doors."""

import numpy as np

from pedca.quantities import METRES_PER_UNIT
from pedca.site.enclosure import enclosure_of
from pedca.site.readers.dxf.fabric import Roles, classify_strokes
from pedca.site.readers.dxf.layers import IGNORED, OPENINGS, segments_of
from pedca.site.readers.dxf.strokes import Stroke
from pedca.site.readers.dxf.symbols import swings_in

DOOR_WIDTHS, USUAL_DOOR = (0.6, 2.5), 0.9  # metres
BUILDING_LENGTHS = (3.0, 600.0)  # metres
LONG_BUILDING = 30.0  # metres. A shorter building may well have only one wide opening.
SCALES = [size for unit, size in METRES_PER_UNIT.items() if unit != "km"]


def _by_swings(strokes: list[Stroke], roles: Roles) -> float | None:
    swings = swings_in([stroke for stroke in strokes if roles[stroke.layer] != IGNORED])
    with_leaves = [swing for swing in swings if swing.leaf is not None]
    named = [swing for swing in swings if roles[swing.stroke.layer] in ("doors", OPENINGS)]
    chosen = [swing for swing in named if swing in with_leaves] or with_leaves or named
    if not chosen:
        return None
    # Handles and hinges have arcs too, so the larger ones count for more.
    radii = np.sort([swing.radius for swing in chosen])
    return float(radii[np.searchsorted(np.cumsum(radii**2), (radii**2).sum() / 2)])


def likely_scale(strokes: list[Stroke], roles: Roles, scale: float) -> tuple[float, float | None]:
    """Check the scale at which these strokes were converted to metres.

    If it gives plausible doors, return it and None. Otherwise return the best scale, and a door's width in file units.
    """
    walls = segments_of([stroke for stroke in strokes if roles[stroke.layer] == "obstacles"] or strokes)
    length = np.ptp(walls.reshape(-1, 2), axis=0).max() / scale if len(walls) else 0.0
    fitting = [size for size in SCALES if BUILDING_LENGTHS[0] <= length * size <= BUILDING_LENGTHS[1]]
    if (leaf := _by_swings(strokes, roles)) is not None:
        doors = {size: leaf * (size / scale) for size in [scale, *SCALES]}
    else:
        doors = {}
        for size in sorted(fitting, key=lambda size: size != scale):
            solid = classify_strokes([stroke.scaled(size / scale) for stroke in strokes], roles).solid
            enclosure = enclosure_of(solid)
            doors |= {size: float(np.median([gap.width for gap in enclosure.gaps]))} if enclosure.gaps else {}
            is_roomy = solid.area < enclosure.footprint.area / 2
            if size == scale and is_roomy and (doors.get(size, 0) <= DOOR_WIDTHS[1] or length * size < LONG_BUILDING):
                return scale, None
    likely = {size: width for size, width in doors.items() if DOOR_WIDTHS[0] - 0.05 <= width <= DOOR_WIDTHS[1] + 0.05}
    if scale in likely or not likely:
        return scale, None
    best = min(likely, key=lambda size: abs(np.log(likely[size] / USUAL_DOOR)))
    return best, likely[best] / best
