"""The classification of an architect's drawing into walls, windows and doors. All lengths are in metres."""

from dataclasses import dataclass

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.doors import Doorway, doorway_across
from pedca.site.enclosure import WIDEST_DOOR, without_cavities
from pedca.site.plan import solid_of
from pedca.site.readers.dxf.layers import IGNORED, OPENINGS, meaning_of
from pedca.site.readers.dxf.strokes import TOLERANCE, Stroke, joined
from pedca.site.readers.dxf.symbols import LEAVES, Swing, crossed_boxes, lines_of, swings_in, symbols_in, without_swings
from pedca.site.readers.openings import opened_at, wall_across
from pedca.site.shapes import Shape, polygons

THICKEST_OUTLINE = 1.2  # metres. A closed outline that is thicker than this is a room, and not a solid wall.
DEEPEST_REVEAL, THICKEST_PARTITION, TOUCHING = 0.9, 0.2, 0.1  # metres
Roles = dict[str, str | None]


@dataclass(frozen=True)
class Fabric:
    """The building fabric that a drawing shows."""

    solid: Shape
    """The solid consists of the walls, columns and windows, and is open at the doors."""
    doors: Shape
    others: list[Stroke]
    """These strokes are on layers that may hold anything."""
    partitions: int
    """This many shapes among the other strokes were taken for walls."""


def wall_shapes(strokes: list[Stroke]) -> list[Shape]:
    shapes = [solid for stroke in strokes for solid in stroke.solids]
    for is_filled in (True, False):
        lines = [line for stroke in strokes if stroke.is_filled == is_filled for line in stroke.lines]
        for line in joined(lines, TOLERANCE):
            shapes.append(shapely.LineString(line))
            if len(line) > 3 and (line[0] == line[-1]).all():
                inside = shapely.make_valid(shapely.Polygon(line), method="structure")
                if inside.area and (is_filled or inside.buffer(-THICKEST_OUTLINE / 2).is_empty):
                    shapes[-1] = inside
    return shapes


def _pane(lines: Shape) -> Shape:
    """Return a window's symbol as one solid if it is as flat as a window, and otherwise as its lines."""
    box = shapely.oriented_envelope(lines)
    return box if box.area and box.buffer(-DEEPEST_REVEAL / 2).is_empty else lines


def _along(box: Shape) -> Doorway:
    """Return the longer centre line of a rectangle."""
    corners = shapely.get_coordinates(box)[:4]
    ends = [ring.reshape(2, 2, 2).mean(axis=1) for ring in (corners, np.roll(corners, 1, axis=0))]
    return max(map(doorway_across, ends), key=lambda line: line.width)


def _reveals(panes: list[Shape], solid: Shape) -> list[Shape]:
    """Fill the wall's whole thickness at each window, since a sill is not floor."""
    reveals = []
    for pane in (pane for pane in panes if pane.area):
        window = _along(pane)
        near = solid.intersection(window.between(-2, 2, window.width + 1))
        jambs = list(filter(None, (wall_across(near, window, side * (window.width / 2 + 0.05)) for side in (-1, 1))))
        # A glass partition between two columns is no thicker than its glass.
        if jambs and window.width <= WIDEST_DOOR and np.ptp(jambs, axis=0).max() < 0.3:
            reveals.append(window.between(*min(jambs, key=lambda span: span[1] - span[0]), window.width + 0.1))
    return reveals


def _sorted_symbols(strokes: list[Stroke], roles: Roles, swings: list[Swing]) -> dict[str, list[list[Stroke]]]:
    """Sort the symbols by kind. A door has a swing or a door's name; all else on a layer with windows is a window."""
    symbols, swung = symbols_in(strokes), {id(swing.stroke) for swing in swings}
    has_windows = {stroke.layer for symbol in symbols if symbol.name == "windows" for stroke in symbol.strokes}
    sectors = [shapely.multipoints([swing.hinge, *swing.arc]).convex_hull.buffer(0.2) for swing in swings]
    swept = shapely.union_all(sectors)
    by_kind: dict[str, list[list[Stroke]]] = {"obstacles": [], "windows": [], "doors": [], "others": []}
    for symbol in symbols:
        if symbol.name in ("doors", "windows"):
            by_kind[symbol.name].append(symbol.strokes)
            continue
        by_kind["obstacles"].append([stroke for stroke in symbol.strokes if roles[stroke.layer] == "obstacles"])
        if not (rest := [stroke for stroke in symbol.strokes if roles[stroke.layer] != "obstacles"]):
            continue
        role = roles[rest[0].layer]
        if rest[0].blocks and any(id(stroke) in swung for stroke in rest):
            role = "doors"
        elif role == OPENINGS or (role == "doors" and rest[0].layer in has_windows):
            role = "doors" if swept.contains(lines_of(rest)) else "windows"
        by_kind[role if role in by_kind else "others"].append(rest)
    return by_kind


def _partitions(others: list[Stroke], walls: Shape, leaves: list[Floats]) -> list[Shape]:
    """Find double lines on mixed layers that lead from a wall to a door, such as the sides of toilet cubicles."""
    ends, partitions, reach = np.reshape(leaves, (-1, 2, 2)), [], THICKEST_PARTITION / 2
    jambs, doorways = shapely.multipoints(ends.reshape(-1, 2)), shapely.multipoints(ends.mean(axis=1))
    for layer in dict.fromkeys(stroke.layer for stroke in others):
        lines = lines_of([line for line in others if line.layer == layer and not line.is_filled and not line.blocks])
        between = solid_of([lines]).buffer(reach, join_style="mitre").buffer(-reach - 1e-3, join_style="mitre")
        strips = between.difference(walls).buffer(2e-3, join_style="mitre")
        for chain in polygons(strips.buffer(TOUCHING / 2, join_style="mitre")):
            is_placed = chain.intersects(walls) and chain.dwithin(jambs, TOUCHING) and not chain.intersects(doorways)
            if is_placed and chain.length > 2 and (strip := chain.intersection(strips)).buffer(-reach).is_empty:
                partitions.append(strip)
    return partitions


def classify_strokes(strokes: list[Stroke], roles: Roles) -> Fabric:
    strokes = [stroke for stroke in strokes if roles[stroke.layer] != IGNORED]
    swings = [
        swing
        for swing in swings_in(strokes)
        if LEAVES[0] <= swing.radius <= LEAVES[1]
        and (swing.leaf is not None or roles[swing.stroke.layer] in ("doors", OPENINGS))
        and "windows" not in (meaning_of(block.name) for block in swing.stroke.blocks)  # A casement window also swings.
    ]
    symbols, swung = _sorted_symbols(strokes, roles, swings), {id(swing.stroke) for swing in swings}
    walls, others = ([stroke for symbol in symbols[kind] for stroke in symbol] for kind in ("obstacles", "others"))
    walls = without_swings(walls, [swing for swing in swings if roles[swing.stroke.layer] == "obstacles"])
    shafts = shapely.union_all(crossed_boxes(others)).buffer(0.6, join_style="mitre").buffer(-0.6, join_style="mitre")
    solid = without_cavities(solid_of([*wall_shapes(walls), shafts]))
    windows = without_swings([part for symbol in symbols["windows"] for part in symbol if not part.blocks], swings)
    glazing = [symbol for symbol in symbols["windows"] if symbol[0].blocks]
    glazing += [[stroke] for stroke in windows if stroke.all_lines()]
    panes = [_pane(lines_of(symbol)) for symbol in glazing]
    leaves = [swing.closed(solid) for swing in swings]
    partitions = _partitions(without_swings(others, swings), solid, leaves)
    if panes or partitions:
        solid = without_cavities(solid_of([solid, *panes, *_reveals(panes, solid), *partitions]))
    unswung = [symbol for symbol in symbols["doors"] if not any(id(stroke) in swung for stroke in symbol)]
    doors = shapely.GeometryCollection([*map(shapely.LineString, leaves), *map(lines_of, unswung)])
    # A loose line may be an open leaf that lies along a wall, so only a block can be a sliding door.
    boxes = [shapely.oriented_envelope(lines_of(symbol)) for symbol in unswung if symbol[0].blocks]
    sliding = [_along(box) for box in boxes if box.area and box.buffer(-THICKEST_PARTITION).is_empty]
    doorways = [*map(doorway_across, leaves), *(door for door in sliding if LEAVES[0] < door.width < WIDEST_DOOR)]
    return Fabric(opened_at(solid, doorways), doors, others, len(partitions))
