"""The floors of a site, from the meshes and obstructions of FDS."""

import shapely

from pedca.arrays import Floats
from pedca.errors import problem_at
from pedca.site.plan import Drawing
from pedca.site.readers.roles import note_at
from pedca.site.readers.smv.index import TOLERANCE, Index
from pedca.site.shapes import Shape, polygons

STEP = 0.3  # metres. A surface this near to a level is that level's floor, since the grid moves slabs.
BODY_HEIGHT = 1.7  # metres. A door's lintel may have snapped down from 2 m.


def _outlines(boxes: Floats) -> list[Shape]:
    """Return the boxes as seen from above. A wall of no thickness is a line."""
    return [
        shapely.box(x0, y0, x1, y1) if x0 < x1 and y0 < y1 else shapely.LineString([(x0, y0), (x1, y1)])
        for x0, x1, y0, y1 in boxes[:, :4]
        if x0 < x1 or y0 < y1
    ]


def _covered(boxes: Floats) -> Shape:
    return shapely.union_all(_outlines(boxes[(boxes[:, 0] < boxes[:, 1]) & (boxes[:, 2] < boxes[:, 3])]))


def support_at(index: Index, level: float) -> Shape:
    """Return where there is something to stand on: the top of an obstruction, or the bottom of the domain."""
    meshes, boxes = index.mesh_boxes, index.obstructions.boxes[index.obstructions.permanent()]
    near = STEP + TOLERANCE
    beneath = meshes[(meshes[:, 4] < level - near) & (meshes[:, 5] >= level - near)]
    ground = _covered(meshes[abs(meshes[:, 4] - level) <= near]).difference(_covered(beneath))
    return ground.union(_covered(boxes[abs(boxes[:, 5] - level) <= near]))


def floor_at(index: Index, level: float) -> Drawing:
    meshes, (boxes, _, spans) = index.mesh_boxes, index.obstructions
    waist = level + BODY_HEIGHT / 2
    inside = _covered(meshes[(meshes[:, 4] <= waist) & (waist < meshes[:, 5])])
    walkable = shapely.MultiPolygon(polygons(inside.intersection(support_at(index, level))))
    blocks = (boxes[:, 5] > level + STEP + TOLERANCE) & (boxes[:, 4] < level + BODY_HEIGHT)
    blocks[[number for number, own in spans.items() if not own]] = False
    if walkable.difference(_covered(boxes[blocks])).area == 0:
        extent = f"The meshes reach from z = {meshes[:, 4].min():g} to {meshes[:, 5].max():g} m."
        cause = f"has no floor at a level of {level:g} m. {extent} Give each floor's level under site.floors."
        raise problem_at(index.path, None, cause)
    notes: list[str] = []
    if changing := _outlines(boxes[blocks & ~index.obstructions.permanent()]):
        cause = "obstructions that come or go during the fire are walls. If they are doors, add them to site.cleared:"
        notes.append(note_at(changing, cause))
    return Drawing(walkable, _outlines(boxes[blocks]), scale=1.0, notes=notes, level=level)
