"""The space that a set of walls encloses, and the gaps in the outer wall."""

from dataclasses import dataclass

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.doors import HAIRLINE, Doorway, doorway_across, spans_in
from pedca.site.openings import openings_in
from pedca.site.plan import solid_of
from pedca.site.shapes import Shape, filled, polygons

WIDEST_DOOR, WIDEST_GAP = 2.6, 8.0  # metres. The second applies only if the first leaves rooms open to the outside.
NARROWEST_PASSAGE = 0.5  # metres. Anything narrower is the inside of a wall.
LARGEST_COLUMN = 1.2  # metres across
LARGEST_ALCOVE = 0.05  # This is a share of the largest enclosed space.
DEEPEST_RECESS = 0.8  # metres
LEAST_ENCLOSED_SHARE = 0.7
# These are shares of a space's perimeter. A space that is more open than this is a porch or a yard, not a room.
OPEN_BETWEEN_PIERS, OPEN_AT_WIDE_GAPS = 0.25, 0.1


@dataclass(frozen=True)
class Enclosure:
    footprint: Shape
    """The footprint covers the enclosed spaces and their walls."""
    gaps: list[Doorway]
    """The gaps lie on the outer face of the outer wall, and point outward."""


def without_cavities(solid: Shape) -> Shape:
    """Fill walls that are drawn as two lines, and close cracks."""
    radius = NARROWEST_PASSAGE / 2
    closed = solid.buffer(radius, join_style="mitre").buffer(-radius, join_style="mitre")
    closed = closed.intersection(solid.buffer(radius).buffer(1e-3 - radius))  # Mitred buffers alone leave spikes.
    fills = [part for part in polygons(closed.difference(solid)) if not part.buffer(-1e-4).is_empty]
    return shapely.union_all([solid, *shapely.buffer(fills, 1e-6, join_style="mitre")]).simplify(0.1 * HAIRLINE)


def _outer_gaps(openings: Floats, outdoors: Shape) -> list[Doorway]:
    """Return the openings, or the parts of them, that have the outdoors on exactly one side."""
    outer_gaps = []
    shapely.prepare(outdoors)
    for ends in openings[shapely.dwithin(outdoors, shapely.linestrings(openings), 2 * HAIRLINE)]:
        for gap in (doorway_across(ends), doorway_across(ends[::-1])):
            for near, far in spans_in(outdoors, gap.across(2 * HAIRLINE)[0], gap.along, gap.width):
                middle = gap.across(0)[0] + (near + far) / 2 * gap.along
                is_outdoors_behind = outdoors.intersects(shapely.Point(middle - 2 * HAIRLINE * gap.normal))
                if far - near > NARROWEST_PASSAGE / 2 and not is_outdoors_behind:
                    outer_gaps.append(gap if far - near > gap.width - 0.01 else Doorway(middle, gap.normal, far - near))
    return outer_gaps


def _enclosed(solid: Shape, widest: float) -> Enclosure:
    frame = solid.envelope.buffer(2 * widest, join_style="mitre")
    free = shapely.MultiPolygon(polygons(frame.difference(solid)))
    openings = openings_in(free, widest).reshape(-1, 2, 2)
    shut = solid_of([solid, *shapely.linestrings(openings)])
    outdoors = frame.difference(filled(shut))
    rest = free.difference(outdoors.buffer(0.6 * HAIRLINE, join_style="mitre"))
    spaces = [space for space in polygons(rest) if space.area > 0.1]
    largest, outer_gaps = max((space.area for space in spaces), default=0.0), _outer_gaps(openings, outdoors)
    kept, gaps = list[Shape](), list[Doorway]()
    for space in spaces:
        its_gaps = [gap for gap in outer_gaps if space.dwithin(shapely.Point(gap.middle), HAIRLINE)]
        # An alcove in the outer wall is enclosed too, but is no part of the building.
        open_width = sum(gap.width for gap in its_gaps)
        if not its_gaps or space.area > max(LARGEST_ALCOVE * largest, DEEPEST_RECESS * open_width):
            kept, gaps = [*kept, space], gaps + its_gaps
    indoors = shapely.union_all(kept)
    whole = polygons(filled(shapely.union(indoors.buffer(0.1 * HAIRLINE, join_style="mitre"), solid)))
    footprint = shapely.union_all([part for part in whole if part.intersection(indoors).area > 1.0])
    return Enclosure(footprint, [gap for gap in gaps if footprint.dwithin(gap.line, HAIRLINE)])


def _has_more_rooms(larger: Enclosure, smaller: Enclosure, open_share: float) -> bool:
    """Return whether the space that only the larger enclosure covers is a part of the building."""
    if smaller.footprint.area < LEAST_ENCLOSED_SHARE * larger.footprint.area:
        return True
    for space in polygons(larger.footprint.difference(smaller.footprint).buffer(-1e-3, join_style="mitre")):
        open_width = sum(gap.width for gap in larger.gaps if space.dwithin(gap.line, 0.01))
        if not space.buffer(-1).is_empty and open_width < open_share * space.exterior.length:
            return True
    return False


def enclosure_of(solid: Shape) -> Enclosure:
    """Find what the walls enclose, counting door-sized gaps as shut. The footprint is empty if they enclose nothing."""
    if solid.is_empty:
        return Enclosure(shapely.Polygon(), [])
    pieces = np.array(polygons(solid))
    walls = shapely.MultiPolygon(list(pieces[shapely.minimum_bounding_radius(pieces) > LARGEST_COLUMN / 2]))
    # A porch's columns are not its outer wall, but the piers between doors or windows are.
    best = _enclosed(solid if walls.is_empty else walls, WIDEST_DOOR)
    for reach, open_share in ((WIDEST_DOOR, OPEN_BETWEEN_PIERS), (WIDEST_GAP, OPEN_AT_WIDE_GAPS)):
        if best.footprint.area < solid.convex_hull.area - 1:
            other = _enclosed(solid, reach)
            best = other if _has_more_rooms(other, best, open_share) else best
    return best
