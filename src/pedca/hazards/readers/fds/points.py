"""The numbering of the cells that are read. Levels that take the same layers for a cell share its point."""

import numpy as np

from pedca import limits
from pedca.arrays import Ints
from pedca.errors import problem_at
from pedca.hazards.fire import NO_POINT, Plane
from pedca.hazards.readers.fds.choice import NONE, Cut
from pedca.hazards.readers.fds.layers import Layer
from pedca.site.readers.smv.index import Index


class Points:
    def __init__(self, index: Index) -> None:
        self.index, self.count = index, 0
        self.planes: list[Plane] = []
        self.by_layer: dict[Layer, list[tuple[Ints, Ints]]] = {}
        """Each layer is read in these cells of its mesh, for these points."""
        self._by_layers: dict[tuple[Layer, ...], Ints] = {}

    def add(self, cut: Cut) -> None:
        chosen = cut.chosen.reshape(len(cut.chosen), -1)
        points, kinds = np.full(chosen.shape[1], NO_POINT, np.int32), np.zeros(chosen.shape[1], np.int64)
        for numbers in chosen:  # This is many times faster than `np.unique` along an axis.
            kinds = np.unique(kinds * (len(cut.layers) + 1) + numbers - NONE, return_inverse=True)[1]
        for kind in range(kinds.max() + 1):
            cells = np.flatnonzero(kinds == kind)
            if layers := tuple(cut.layers[number] for number in chosen[:, cells[0]] if number != NONE):
                known = self._by_layers.setdefault(layers, np.full_like(points, NO_POINT))
                new = cells[known[cells] == NO_POINT]
                known[new], self.count = self.count + np.arange(len(new)), self.count + len(new)
                points[cells] = known[cells]
                for layer in layers:
                    self.by_layer.setdefault(layer, []).append((new, known[new]))
        if self.count > limits.FIRE_POINTS:
            cause = f"has more than {limits.FIRE_POINTS:,} cells at head height, which is the limit."
            raise problem_at(self.index.path, None, cause)
        x, y, _ = self.index.meshes[cut.mesh]
        self.planes.append(Plane(cut.level, x, y, points.reshape(cut.solid.shape)))
