"""Draw the tutorial's plan as an architect would, in millimetres: `village_hall.py OUT.dxf`."""

import sys

import ezdxf
import shapely
from shapely import box

HALL, LOBBY = box(0, 0, 18, 12), box(18.2, 3, 23, 9)
# Each has a middle, a width, and the direction in which it opens, in degrees.
DOORS = [((6.5, -0.15), 1.0, 270), ((18.1, 6), 1.4, 0), ((23.15, 6), 1.4, 0)]
WINDOWS = [((x, 12.15), 1.8, 90) for x in (3, 7, 11, 15)] + [((x, -0.15), 1.8, 270) for x in (3, 11, 15)]


def gap(middle: tuple[float, float], width: float, angle: int) -> shapely.Polygon:
    return shapely.affinity.rotate(shapely.affinity.translate(box(-0.2, -width / 2, 0.2, width / 2), *middle), angle)


def draw(path: str) -> None:
    ezdxf.options.write_fixed_meta_data_for_testing = True
    document = ezdxf.new("R2000", units=ezdxf.units.MM)
    plan = document.modelspace()
    walls = shapely.union_all([HALL, LOBBY]).buffer(0.3, join_style="mitre")
    walls = walls.difference(shapely.union_all([HALL, LOBBY, *(gap(*each) for each in DOORS + WINDOWS)]))
    solids = {
        "A-WALL": walls,
        "A-COLS": box(9, 3.8, 9.4, 4.2).union(box(9, 7.8, 9.4, 8.2)),
        "A-WALL-STAGE": box(0, 3, 3, 9),
    }
    for layer, solid in solids.items():
        for part in shapely.get_parts(solid):
            corners = [(round(1000 * x), round(1000 * y)) for x, y in part.exterior.coords[:-1]]
            plan.add_hatch(8, dxfattribs={"layer": layer}).paths.add_polyline_path(corners)
    leaf, window = document.blocks.new("LEAF"), document.blocks.new("WINDOW")
    leaf.add_line((0, 0), (1, 0))
    leaf.add_arc((0, 0), 1, 0, 90)
    for x in (-150, 0, 150):
        window.add_line((x, -900), (x, 900))
    for (x, y), width, angle in DOORS:
        sides = (1,) if width <= 1.1 else (1, -1)
        for side in sides:
            hinge = ezdxf.math.Vec2(x, y) + ezdxf.math.Vec2.from_deg_angle(angle - 90, side * width / 2)
            size = 1000 * width / len(sides)
            placed = {"layer": "A-DOOR", "rotation": angle, "xscale": size, "yscale": side * size}
            plan.add_blockref("LEAF", (hinge * 1000).round(), placed)
    for (x, y), _, angle in WINDOWS:
        plan.add_blockref("WINDOW", (1000 * x, 1000 * y), {"layer": "A-GLAZ", "rotation": angle})
    plan.add_lwpolyline([(19500, 8000), (22000, 8000), (22000, 8700), (19500, 8700)], close=True).dxf.layer = "A-FURN"
    for text, place in (("HALL", (10500, 5800)), ("LOBBY", (19800, 4000))):
        plan.add_text(text, height=400, dxfattribs={"layer": "A-ANNO-TEXT", "insert": place})
    document.saveas(path)


if __name__ == "__main__":
    draw(sys.argv[1])
