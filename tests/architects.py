"""One small building as architects draw it: 12 x 8 m inside, in two rooms, with an exit to the south."""

import ezdxf
import numpy as np
import shapely
from ezdxf.math import Matrix44
from shapely import box

INNER_DOOR, EXIT, WINDOW = box(6.9, 3, 7.2, 3.9), box(3, -0.4, 4.2, 0.1), box(2, 7.9, 3.5, 8.4)
WALLS = box(-0.3, -0.3, 12.3, 8.3) - box(0, 0, 7, 8) - box(7.1, 0, 12, 8)
AIA = {"wall": "A-WALL", "door": "A-DOOR", "window": "A-GLAZ", "furniture": "A-FURN"}


def plan_document(layers=AIA, style="outlines", per_metre=1000, units=4, degrees=0, origin=(0, 0), gaps=None):
    document = ezdxf.new(units=units)
    plan = document.modelspace()
    wall, door, window, furniture = ({"layer": layers[kind]} for kind in AIA)
    walls = WALLS - shapely.union_all([INNER_DOOR, EXIT, WINDOW] if gaps is None else gaps)
    for part in shapely.get_parts(walls):
        rings = [ring.coords[:-1] for ring in shapely.get_rings(part)]
        if style == "hatches":
            hatch = plan.add_hatch(dxfattribs=wall)
            for ring in rings:
                hatch.paths.add_polyline_path(ring)
        for ring in rings if style == "outlines" else ():
            plan.add_lwpolyline(ring, close=True, dxfattribs=wall)
        for ring in rings if style == "lines" else ():
            for start, end in zip(ring, ring[1:] + ring[:1], strict=True):
                plan.add_line(start, end, dxfattribs=wall)
    for hinge, width, angles, leaf in (((7.1, 3), 0.9, (0, 90), (8, 3)), ((3, 0), 1.2, (0, 90), (3, 1.2))):
        plan.add_arc(hinge, width, *angles, dxfattribs=door)
        plan.add_line(hinge, leaf, dxfattribs=door)
    for y in (8.1, 8.15):
        plan.add_line((2, y), (3.5, y), dxfattribs=window)
    plan.add_lwpolyline([(9, 5), (10.6, 5), (10.6, 5.8), (9, 5.8)], close=True, dxfattribs=furniture)
    plan.add_text("Office", dxfattribs=furniture)
    move = Matrix44.z_rotate(np.radians(degrees)) @ Matrix44.translate(*origin, 0) @ Matrix44.scale(per_metre)
    for entity in plan:
        entity.transform(move)
    return document


def moved(point, degrees=0, origin=(0, 0)):
    return shapely.affinity.translate(shapely.affinity.rotate(shapely.Point(point), degrees, (0, 0)), *origin)
