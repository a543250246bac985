"""The symbols in an architect's drawing: doors by their swings, windows, and stairs by their treads."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.readers.dxf.entities import Block
from pedca.site.readers.dxf.layers import lengths_of, meaning_of, segments_of
from pedca.site.readers.dxf.strokes import Stroke
from pedca.site.shapes import Shape, parts

LEAVES = (0.45, 1.6)  # metres
LEAF_MISSES = 0.12  # of its length: how far a leaf may be from the hinge and from the arc
SWEEPS = np.radians([28, 100])
LARGEST_SYMBOL = 8.0  # metres across; a larger block is a part of the building
DIAGONALS = (1.2, 5.0)  # metres
GOINGS, TREAD_WIDTHS, FEWEST_TREADS = (0.22, 0.4), (0.7, 6.0), 5


@dataclass(frozen=True, eq=False)
class Swing:
    stroke: Stroke
    hinge: Floats
    arc: Floats
    leaf: int | None = None
    """The end of the arc, 0 or -1, at which the leaf is drawn."""

    @property
    def radius(self) -> float:
        return float(np.hypot(*(self.arc[0] - self.hinge)))

    def closed(self, walls: Shape) -> Floats:
        """The hinge and the latch. With no leaf to tell by, it shuts toward the nearer wall."""
        latch = min(self.arc[[0, -1]], key=lambda end: walls.distance(shapely.Point(end)))
        return np.array([self.hinge, latch if self.leaf is None else self.arc[-1 - self.leaf]])

    def drawn(self) -> Shape:
        """All that the arc and the open leaf cover."""
        leaf = [shapely.LineString([self.hinge, self.arc[self.leaf]])] if self.leaf is not None else []
        return shapely.union_all([shapely.LineString(self.arc).buffer(0.01), *shapely.buffer(leaf, 0.07)])


def _arcs_in(line: Floats) -> list[Floats]:
    """The runs of short steps, of which a polyline that holds a leaf and its swing has one."""
    steps = np.hypot(*np.diff(line, axis=0).T)
    is_short = np.r_[False, (steps > 0) & (steps < 3 * np.median(steps)), False]
    bounds = np.flatnonzero(np.diff(is_short)).reshape(-1, 2)
    return [line[first : last + 1] for first, last in bounds if last - first >= 3]


def _hinge_of(arc: Floats) -> Floats | None:
    """The centre, if these points lie on a circle and sweep about a quarter of it."""
    points = arc - arc[0]
    centre = np.linalg.lstsq(2 * points, (points**2).sum(axis=1))[0]
    radii = np.hypot(*(points - centre).T)
    if radii[0] == 0 or np.ptp(radii) > 0.02 * radii[0]:
        return None
    return arc[0] + centre if SWEEPS[0] < np.hypot(*np.diff(arc, axis=0).T).sum() / radii[0] < SWEEPS[1] else None


def _leaf_of(swing: Swing, segments: Floats) -> int | None:
    """The one end of the arc to which a line leads from the hinge."""
    ends = [
        end
        for end in (0, -1)
        for way in (segments, segments[:, ::-1])
        if (np.linalg.norm(way - [swing.hinge, swing.arc[end]], axis=2).max(axis=1) < LEAF_MISSES * swing.radius).any()
    ]
    return ends[0] if len(set(ends)) == 1 else None


def swings_in(strokes: list[Stroke]) -> list[Swing]:
    """Arcs of any size that could be a door's, each with its leaf if one is drawn."""
    curves = [(stroke, line) for stroke in strokes if not stroke.is_filled for line in stroke.lines if len(line) > 3]
    arcs = [(stroke, arc) for stroke, line in curves for arc in _arcs_in(line)]
    swings = [Swing(stroke, hinge, arc) for stroke, arc in arcs if (hinge := _hinge_of(arc)) is not None]
    segments = segments_of(strokes if swings else [])
    tree = shapely.STRtree(shapely.linestrings(segments))
    near = (tree.query(shapely.Point(swing.hinge), "dwithin", LEAF_MISSES * swing.radius) for swing in swings)
    return [replace(swing, leaf=_leaf_of(swing, segments[own])) for swing, own in zip(swings, near, strict=True)]


def without_swings(strokes: list[Stroke], swings: list[Swing]) -> list[Stroke]:
    """Walls, less the leaves and arcs that were drawn on their layer."""
    if not swings:
        return strokes
    drawn, kept = shapely.union_all([swing.drawn() for swing in swings]), []
    shapely.prepare(drawn)
    for stroke in strokes:
        lines = []
        for line in stroke.lines:
            segments = shapely.linestrings(np.stack([line[:-1], line[1:]], axis=1))
            is_door = shapely.contains(drawn, segments)
            if shapely.length(segments[is_door]).sum() < 0.9 * LEAVES[0]:  # a jamb lies near the hinge too
                lines.append(line)
            else:
                rest = shapely.line_merge(shapely.multilinestrings(segments[~is_door]))
                lines += map(shapely.get_coordinates, parts(rest) if rest else [])
        kept.append(replace(stroke, lines=lines))
    return kept


@dataclass(frozen=True)
class Symbol:
    """A small block, or one entity."""

    strokes: list[Stroke]
    name: str | None
    """What its block's name says that it is."""


def lines_of(strokes: list[Stroke]) -> Shape:
    return shapely.multilinestrings(segments_of(strokes))


def symbols_in(strokes: list[Stroke]) -> list[Symbol]:
    corners: dict[Block, list[Floats]] = defaultdict(list)
    for stroke in strokes:
        for block in stroke.blocks:
            corners[block] += stroke.all_lines()
    is_small = {
        block: bool(own) and np.ptp(np.concatenate(own), axis=0).max() < LARGEST_SYMBOL
        for block, own in corners.items()
    }
    members: dict[Block | int, list[Stroke]] = defaultdict(list)
    for stroke in filter(Stroke.all_lines, strokes):
        members[next(filter(is_small.get, stroke.blocks), None) or id(stroke)].append(stroke)
    return [Symbol(own, meaning_of(key.name) if isinstance(key, Block) else None) for key, own in members.items()]


def crossed_boxes(strokes: list[Stroke]) -> list[Shape]:
    """Two diagonals of one rectangle mark a lift or a shaft."""
    segments = segments_of([stroke for stroke in strokes if not stroke.is_filled])
    segments = segments[(lengths_of(segments) > DIAGONALS[0]) & (lengths_of(segments) < DIAGONALS[1])]
    middles, lengths = shapely.points(segments.mean(axis=1)), lengths_of(segments)
    one, other = shapely.STRtree(middles).query(middles, "dwithin", 0.05)
    boxes = shapely.convex_hull(shapely.multipoints(np.concatenate([segments[one], segments[other]], axis=1)))
    is_box = (
        (one < other) & (np.abs(lengths[one] - lengths[other]) < 0.05) & (shapely.area(boxes) > 0.3 * lengths[one] ** 2)
    )
    lines = shapely.STRtree(shapely.linestrings(segments_of(strokes)))
    corners = map(shapely.get_coordinates, boxes[is_box])
    sides = [shapely.points((each[1:] + each[:-1]) / 2) for each in corners]
    return [
        box
        for box, own in zip(boxes[is_box], sides, strict=True)
        if len(set(lines.query(own, "dwithin", 0.05)[0])) >= 3
    ]


def flights_in(strokes: list[Stroke]) -> list[Shape]:
    """The outline of each row of like lines that are a tread's going apart."""
    segments = segments_of([stroke for stroke in strokes if not stroke.is_filled])
    segments = segments[(lengths_of(segments) >= TREAD_WIDTHS[0]) & (lengths_of(segments) <= TREAD_WIDTHS[1])]
    segments = segments[np.unique(segments.mean(axis=1).round(2), axis=0, return_index=True)[1]]
    middles, ways = segments.mean(axis=1), (segments[:, 1] - segments[:, 0]) / lengths_of(segments)[:, None]
    one, other = shapely.STRtree(shapely.linestrings(segments)).query(shapely.points(middles), "dwithin", GOINGS[1])
    steps, longer = middles[other] - middles[one], np.maximum(lengths_of(segments)[one], lengths_of(segments)[other])
    going = np.abs(steps[:, 0] * ways[one, 1] - steps[:, 1] * ways[one, 0])
    is_alike = (
        np.abs(lengths_of(segments)[one] - lengths_of(segments)[other]) < 0.25 * longer
    )  # a column may cut one short
    is_square = (np.abs((ways[one] * ways[other]).sum(axis=1)) > 0.999) & (
        np.abs((steps * ways[one]).sum(axis=1)) < 0.15 * longer
    )
    is_next = is_alike & is_square & (going >= GOINGS[0]) & (one < other)
    treads = shapely.convex_hull(
        shapely.multipoints(np.concatenate([segments[one[is_next]], segments[other[is_next]]], axis=1))
    )
    rows = parts(shapely.union_all(shapely.buffer(treads, 1e-3, join_style="mitre")))
    return [row.simplify(0.01) for row in rows if shapely.within(treads, row).sum() >= FEWEST_TREADS - 1]
