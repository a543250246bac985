"""A horizontal layer of a slice, and which of its cells and nodes obstructions spoil."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Flags, Floats, Ints
from pedca.hazards.readers.fds.quantities import Meaning, meaning_of
from pedca.site.readers.smv.index import TOLERANCE, Index, Slice


class Layer(NamedTuple):
    source: Slice
    number: int
    """Layers are counted from 0 within the slice's file."""
    bottom: float
    top: float
    """These are equal for a layer of nodes."""

    @property
    def z(self) -> float:
        return (self.bottom + self.top) / 2

    @property
    def meaning(self) -> Meaning:
        meaning = meaning_of(self.source.name)
        assert meaning is not None
        return meaning

    def off_by(self, z: float) -> float:
        return max(self.bottom - z, z - self.top, 0.0)


def layers_of(index: Index, source: Slice) -> list[Layer]:
    """Return the layers that say something about the air."""
    if source.is_vertical or meaning_of(source.name) is None:
        return []
    z, (first, last) = index.meshes[source.mesh].z.tolist(), source.bounds[4:]
    # Index k is the cell between nodes k - 1 and k, and a slice of cells that spans z has a spare first layer.
    below = int(not source.is_on_nodes)
    numbers = range(max(first + below * (first < last), below), min(last + 1, len(z)))
    return [Layer(source, k - first, z[k - below], z[k]) for k in numbers]


def centres(nodes: Floats) -> Floats:
    return (nodes[:-1] + nodes[1:]) / 2


def within(boxes: Floats, x: Floats, y: Floats) -> Flags:
    """Return by row and column whether each point of a grid lies in or on a box, as seen from above."""
    low, high = boxes[:, 0:4:2] - TOLERANCE, boxes[:, 1:4:2] + TOLERANCE
    west, east = np.searchsorted(x, low[:, 0]), np.searchsorted(x, high[:, 0])
    south, north = np.searchsorted(y, low[:, 1]), np.searchsorted(y, high[:, 1])
    flags = np.zeros((len(y), len(x)), np.bool_)
    for box in np.flatnonzero((west < east) & (south < north)):
        flags[south[box] : north[box], west[box] : east[box]] = True
    return flags


def reaching(boxes: Floats, z: float) -> Flags:
    return (boxes[:, 4] - TOLERANCE <= z) & (z <= boxes[:, 5] + TOLERANCE)


def solid_cells(index: Index, mesh: int, z: float, present: Flags) -> Flags:
    (x, y, _), (boxes, owners, _) = index.meshes[mesh], index.obstructions
    own = boxes[present & (owners == mesh)]
    return within(own[reaching(own, z)], centres(x), centres(y))


def stencil(index: Index, layer: Layer, present: Flags) -> tuple[Ints, Flags]:
    """Return where each cell's values are in the layer, and which of them count, by corner, row and column.

    A cell has one value or four corner nodes. A node on an obstruction mixes the air on both sides, so it is left out.
    """
    (x, y, _), (west, east, south, north, *_) = index.meshes[layer.source.mesh], layer.source.bounds
    rows, columns = np.ogrid[1 : len(y), 1 : len(x)]
    is_open = (west < columns) & (columns <= east) & (south < rows) & (rows <= north)
    is_open &= ~solid_cells(index, layer.source.mesh, layer.z, present)
    width = east - west + 1
    places = (rows - south) * width + columns - west
    if not layer.source.is_on_nodes:
        return places[None], is_open[None]
    boxes = index.obstructions.boxes
    free = ~within(boxes[present & reaching(boxes, layer.z)], x, y)
    corners = np.stack([free[1:, 1:], free[1:, :-1], free[:-1, 1:], free[:-1, :-1]])
    return places - np.array([0, 1, width, width + 1])[:, None, None], corners & is_open
