"""One small plan, written in every format: 12 x 8 m, with a pillar, a start in the west and two exits."""

import json

import ezdxf
import numpy as np
import shapely
from PIL import Image, ImageDraw

OUTLINE, PILLAR, START = shapely.box(0, 0, 12, 8), shapely.box(5, 3, 6, 5), shapely.box(1, 1, 4, 7)
EXITS = [shapely.box(11, 6, 12, 8), shapely.box(11, 0, 12, 2)]
SHAPES = [("walkable", OUTLINE), ("obstacle", PILLAR), ("start", START), *(("exit", shape) for shape in EXITS)]
LAYERS = {
    "walkable": "jps-walkablearea",
    "obstacle": "jps-obstacles",
    "start": "jps-distributions",
    "exit": "jps-exits",
}


def wkt_text():
    members = [[OUTLINE.difference(PILLAR)], EXITS, [START]]
    return shapely.GeometryCollection([shapely.GeometryCollection(member) for member in members]).wkt + "\n"


def geojson_text(move=lambda points: points, **members):
    features = [
        {
            "type": "Feature",
            "properties": {"role": role},
            "geometry": shapely.geometry.mapping(shapely.transform(shape, move)),
        }
        for role, shape in SHAPES
    ]
    return json.dumps({"type": "FeatureCollection", "features": features} | members, indent=1)


def dxf_document(layers=LAYERS, per_metre=1, units=6, leave_out=()):
    document = ezdxf.new(units=units)
    for role, shape in SHAPES:
        if role not in leave_out:
            corners = per_metre * np.array(shape.exterior.coords[:-1])
            document.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layers[role]})
    return document


def picture(per_metre=20, margin=0, background="white", colours=("black", "red", "lime")):
    """With walls half a metre thick, so the floor's corner is at 0.5 + margin."""
    image = Image.new("RGBA", [round((side + 1 + 2 * margin) * per_metre) for side in (12, 8)], background)
    fills = {
        "wall": colours[0],
        "walkable": background,
        "obstacle": colours[0],
        "exit": colours[1],
        "start": colours[2],
    }
    for role, shape in [("wall", shapely.box(-0.5, -0.5, 12.5, 8.5)), *SHAPES]:
        west, south, east, north = (round((edge + 0.5 + margin) * per_metre) for edge in shape.bounds)
        ImageDraw.Draw(image).rectangle((west, south, east - 1, north - 1), fills[role])
    return image.transpose(Image.Transpose.FLIP_TOP_BOTTOM)
