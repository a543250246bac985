"""The choice of a slice for each quantity, in each cell above each level."""

import math
from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Ints
from pedca.errors import listed
from pedca.hazards.fire import QUANTITIES, Sampling
from pedca.hazards.readers.fds.layers import Layer, centres, layers_of, reaching, solid_cells, stencil, within
from pedca.site.readers.smv.floors import STEP, support_at
from pedca.site.readers.smv.index import TOLERANCE, Index, Mesh

NONE = -1
NODE_PENALTY = 0.1  # metres
LANDING_SHARE = 0.25  # A landing has less than this share of the slab that a level next to it has.
SAME_HEIGHT = 0.5  # metres. Of meshes whose slices are about equally near, the first holds, as it does in FDS.
SLIGHT_GAP = 1.0  # m²


class AirSpace(NamedTuple):
    level: float
    head: float
    lowest: float
    highest: float
    """A slice must lie between these heights."""
    is_landing: bool


class Cut(NamedTuple):
    """One mesh above one level."""

    level: float
    mesh: int
    layers: list[Layer]
    chosen: Ints
    """By quantity, row and column, this is the number of one of the layers, or NONE."""
    solid: Flags


def storeys_of(index: Index, sampling: Sampling) -> list[AirSpace]:
    levels = sampling.levels
    slabs = [support_at(index, level).area for level in levels] if len(levels) > 2 else []
    floors = [
        level
        for number, level in enumerate(levels)
        if number in (0, len(levels) - 1) or slabs[number] >= LANDING_SHARE * _neighbouring_slab(slabs, number)
    ]
    storeys = []
    for level in levels:
        head = level + sampling.height
        # A level below the head, such as a stage, is in the same room.
        above = [floor for floor in floors if floor > max(level + STEP, min(head, level + 2.0))]
        if level in floors:
            storeys.append(AirSpace(level, head, level, min(above, default=math.inf), False))
        else:
            _, *higher = (floor for floor in floors if floor > level)
            below = max(floor for floor in floors if floor < level)
            storeys.append(AirSpace(level, head, below, min(higher, default=math.inf), True))
    return storeys


def _neighbouring_slab(slabs: list[float], number: int) -> float:
    """Return the smaller of the largest slab below and the largest above."""
    return min(max(slabs[:number]), max(slabs[number + 1 :]))


def _behind_slab(index: Index, layer: Layer, storey: AirSpace) -> Flags:
    (x, y, _), boxes = index.meshes[layer.source.mesh], index.obstructions.boxes
    low, high = sorted((layer.z, storey.head))
    is_between = (boxes[:, 5] >= low) & (boxes[:, 5] <= high) & (boxes[:, 4] > min(layer.z, storey.level + STEP))
    is_hidden = within(boxes[is_between & index.obstructions.permanent()], centres(x), centres(y))
    # A gap between stacked meshes is a slab too.
    meshes, ends = index.mesh_boxes, sorted((layer.z, min(max(layer.z, storey.level + STEP), storey.head)))
    for z in centres(np.unique(np.clip(meshes[:, 4:], ends[0], ends[1]))):
        is_hidden |= ~within(meshes[reaching(meshes, z)], centres(x), centres(y))
    return is_hidden


def _rank(layer: Layer, head: float) -> tuple[float, float]:
    """Of two layers that are equally near, the higher comes first, since it has more smoke."""
    return round(layer.off_by(head) + layer.meaning.penalty + NODE_PENALTY * layer.source.is_on_nodes, 4), -layer.z


def _cut(index: Index, mesh: int, layers: list[Layer], storey: AirSpace) -> Cut:
    """Give each cell the nearest layer that reaches it. A partial slice leaves the other cells to the next."""
    permanent = index.obstructions.permanent()
    solid_at_head = solid_cells(index, mesh, storey.head, permanent)
    chosen, solid = np.full((len(QUANTITIES), *solid_at_head.shape), NONE, np.int32), np.zeros_like(solid_at_head)
    taken: list[Layer] = []
    for layer in sorted(layers, key=lambda layer: _rank(layer, storey.head)):
        own = chosen[QUANTITIES.index(layer.meaning.quantity)]
        if not (wanting := (own == NONE) & ~solid).any():
            continue
        # Under a lintel, a lower slice would show clearer air than there is on either side.
        solid |= wanting & solid_at_head & solid_cells(index, mesh, layer.z, permanent)
        if (cells := wanting & stencil(index, layer, permanent)[1].any(0) & ~_behind_slab(index, layer, storey)).any():
            own[cells] = len(taken)
            taken.append(layer)
    solid |= solid_at_head & (chosen == NONE).all(axis=0)
    chosen[:, solid] = NONE
    return Cut(storey.level, mesh, taken, chosen, solid)


def _known_on(mesh: Mesh, index: Index, cuts: list[Cut]) -> Flags:
    """Return whether the cuts have a solid or a value, by quantity and by the row and column of another mesh."""
    x, y = centres(mesh.x), centres(mesh.y)
    known, settled = np.zeros((len(QUANTITIES), len(y), len(x)), np.bool_), np.zeros((len(y), len(x)), np.bool_)
    for cut in cuts:
        other = index.meshes[cut.mesh]
        (west, east), (south, north) = np.searchsorted(x, other.x[[0, -1]]), np.searchsorted(y, other.y[[0, -1]])
        if west < east and south < north:
            rows = np.searchsorted(other.y, y[south:north], "right")[:, None] - 1
            columns = np.searchsorted(other.x, x[west:east], "right") - 1
            has = (cut.chosen[:, rows, columns] != NONE) | cut.solid[rows, columns]
            known[:, south:north, west:east] |= has & ~settled[south:north, west:east]
            settled[south:north, west:east] |= has.any(axis=0)
    return known


def cuts_of(index: Index, storey: AirSpace) -> list[Cut]:
    """Return a level's cuts with the best first, and without those that better ones hide."""
    by_mesh: dict[int, list[Layer]] = {}
    for layer in (layer for source in index.slices for layer in layers_of(index, source)):
        if storey.lowest + TOLERANCE < layer.z < storey.highest - TOLERANCE:
            by_mesh.setdefault(layer.source.mesh, []).append(layer)

    def rank(cut: Cut) -> tuple[bool, float, int]:
        smoke = [layer for layer in cut.layers if layer.meaning.quantity == "extinction"]
        return not smoke, min(layer.off_by(storey.head) for layer in smoke or cut.layers) // SAME_HEIGHT, cut.mesh

    kept: list[Cut] = []
    cuts = (_cut(index, mesh, layers, storey) for mesh, layers in by_mesh.items())
    for cut in sorted((cut for cut in cuts if cut.layers), key=rank):
        if ((cut.chosen != NONE).any(axis=0) & ~_known_on(index.meshes[cut.mesh], index, kept).any(axis=0)).any():
            kept.append(cut)
    return kept


def gap_warnings(index: Index, storey: AirSpace, cuts: list[Cut], quantities: tuple[str, ...]) -> list[str]:
    """Say where a level lacks what the fire has elsewhere."""
    subject = f"the level at z = {storey.level:g} m"
    if not cuts:
        return [f"{subject} has no slice of its own storey, so its air is unknown. Add slices at PBZ={storey.head:g}."]
    areas, waist = np.zeros(len(QUANTITIES)), (storey.level + storey.head) / 2
    boxes, permanent = index.obstructions.boxes, index.obstructions.permanent()
    for number, mesh in enumerate(index.meshes):
        if mesh.z[0] <= waist < mesh.z[-1]:
            is_open = ~(
                solid_cells(index, number, storey.head, permanent) | solid_cells(index, number, waist, permanent)
            )
            if storey.is_landing:
                is_open &= within(boxes[abs(boxes[:, 5] - storey.level) <= STEP], centres(mesh.x), centres(mesh.y))
            areas += (is_open & ~_known_on(mesh, index, cuts)) @ np.diff(mesh.x) @ np.diff(mesh.y)
    lacking = [
        f"{quantity} on {area:,.0f} m2"
        for quantity, area in zip(QUANTITIES, areas, strict=True)
        if quantity in quantities and area >= SLIGHT_GAP
    ]
    cause = f"{subject} has no slice for {listed(lacking)}, so the results there are too hopeful."
    return [f"{cause} Add slices at PBZ={storey.head:g}."] if lacking else []
