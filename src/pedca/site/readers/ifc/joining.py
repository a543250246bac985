"""The stairs and ramps of an IFC model, and the levels that each one joins."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.doors import doorway_across
from pedca.site.plan import solid_of
from pedca.site.readers.ifc.elements import Element, IfcModel
from pedca.site.readers.ifc.levels import SAME_STOREY, Level, walls_at
from pedca.site.readers.ifc.stairs import Steps, slopes_of, steps_and_landings
from pedca.site.readers.roles import place_of
from pedca.site.shapes import Shape, parts
from pedca.site.stairs import HEADROOM, NARROWEST_FLIGHT

STAIR_MISSES_BY = (0.4, 0.6)  # metres at most from its floor: in height, and in plan
FEWEST_IN_A_PROXY = 8  # risers, for an element with no class to count as a stair
Joined = tuple[str, Steps, Level, Level]
"""A stair's name, some of its steps, and the levels below and above them."""


def stairs_of(model: IfcModel, notes: list[str]) -> tuple[list[tuple[str, Steps]], list[tuple[float, Shape]]]:
    for proxy in model.of_kind("proxy"):
        steps = steps_and_landings([proxy.triangles])[0] if proxy.high[2] - proxy.low[2] > HEADROOM else []
        if sum(len(each.edges) for each in steps) >= FEWEST_IN_A_PROXY:
            proxy.kind = "stair"
        else:
            model.unused["IfcBuildingElementProxy"] += 1
    wholes: dict[int, list[Element]] = defaultdict(list)
    for element in model.of_kind("stair"):
        wholes[element.whole].append(element)
    measured = [(own[0], *steps_and_landings([each.triangles for each in own])) for own in wholes.values()]
    measured += [
        (slab, slopes, [])
        for slab in model.of_kind("slab")
        if (slopes := [each for each in slopes_of(slab.triangles) if each.is_ramp])
    ]
    flights, landings, numbers = [], [], defaultdict[str, count](lambda: count(1))
    for element, own, faces in sorted(measured, key=lambda each: tuple(each[0].low[[2, 0, 1]].round(1))):
        kind = "ramp" if own and all(steps.is_ramp for steps in own) else "stair"
        if own:
            flights += [(name, steps) for name in [f"{kind}_{next(numbers[kind])}"] for steps in own]
        elif not faces or element.high[2] - element.low[2] > SAME_STOREY:
            place = place_of(shapely.Point((element.low + element.high)[:2] / 2))
            notes.append(
                f'the stair or ramp "{element.name}" at {place} has no treads or plane slope, and is left out.'
            )
        landings += faces
    return flights, landings


def _level_at(levels: list[Level], edge: Floats, height: float) -> Level | None:
    line = shapely.LineString(edge)
    near = [each for each in levels if abs(each.height - height) <= STAIR_MISSES_BY[0]]
    touched = [each for each in near if each.ground.dwithin(line, STAIR_MISSES_BY[1])]
    return min(touched, key=lambda level: abs(level.height - height), default=None)


def _clear_of_walls(steps: Steps, model: IfcModel) -> Steps:
    """A stair is often modelled into the wall beside it."""
    west, south, east, north = steps.outline.bounds
    walls = [
        each
        for each in model.of_kind("wall")
        if (each.low[:2] < (east, north)).all() and (each.high[:2] > (west, south)).all()
    ]
    edges = []
    for edge, height in zip(steps.edges, np.linspace(steps.bottom, steps.top, len(steps.edges)), strict=True):
        pieces = parts(shapely.LineString(edge).difference(solid_of(walls_at(walls, height + 1.0)).buffer(-1e-3)))
        clear = max(pieces, key=lambda piece: piece.length, default=shapely.LineString())
        edges.append(shapely.get_coordinates(clear)[[0, -1]] if clear.length > NARROWEST_FLIGHT else edge)
    return replace(steps, edges=edges)


def join_to_levels(
    flights: list[tuple[str, Steps]], levels: list[Level], model: IfcModel, notes: list[str]
) -> list[Joined]:
    joined = []
    for name, steps in flights:
        below, above = _level_at(levels, steps.edges[0], steps.bottom), _level_at(levels, steps.edges[-1], steps.top)
        if below is None or above is None:
            notes.append(
                f'"{name}" at {place_of(steps.outline)}, from {steps.bottom:.1f} to {steps.top:.1f} m, meets no floor '
                f"at its {'top' if below else 'foot'}, and is left out."
            )
        elif below is above:
            below.faces.append(steps.outline)
        else:
            joined.append((name, _clear_of_walls(steps, model), below, above))
            if not above.has_slab:  # so nothing else marks the well
                above.faces = [face.difference(steps.outline) for face in above.faces]
    return joined


def stair_ends(level: Level, joined: list[Joined]) -> list[Shape]:
    """Ground from each stair's edge to the floor, across any gap."""
    ends = []
    for _, steps, below, above in joined:
        for own, edge, inner in ((below, steps.edges[0], steps.edges[1]), (above, steps.edges[-1], steps.edges[-2])):
            if own is level:
                away = doorway_across(edge, 2 * edge.mean(axis=0) - inner.mean(axis=0))
                gap = shapely.distance(level.ground, shapely.points(away.across(0, away.width / 2))).max()
                ends.append(away.between(0, min(gap, STAIR_MISSES_BY[1]) + 0.1))
    return ends
