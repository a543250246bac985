"""The reading of a layer's values into the points of a fire, one time after another."""

from collections.abc import Callable

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.errors import point_text
from pedca.hazards.readers.fds.constants import InputConstants
from pedca.hazards.readers.fds.layers import Layer, centres, reaching, stencil
from pedca.hazards.readers.fds.quantities import AIR_DENSITY, converted, density_beside, unit_factor
from pedca.hazards.readers.fds.slice_file import SliceFile
from pedca.hazards.readers.units import is_impossible
from pedca.site.readers.smv.index import Index, Slice


class LayerReader:
    def __init__(
        self,
        index: Index,
        layer: Layer,
        targets: list[tuple[Ints, Ints]],
        constants: InputConstants,
        opened: Callable[[Slice], SliceFile],
    ) -> None:
        self.index, self.layer, self.meaning, self.constants = index, layer, layer.meaning, constants
        self.cells, self.points = map(np.concatenate, zip(*targets, strict=True))
        self.factor, self.file = unit_factor(index, layer.source, self.meaning.factors), opened(layer.source)
        self.density = None
        if self.meaning.form == "soot fraction":
            density = density_beside(index, layer.source)
            self.factor *= unit_factor(index, density, {"kg/m3": 1.0}) if density else AIR_DENSITY
            self.density = opened(density) if density else None
        boxes, owners, spans = index.obstructions
        is_near = reaching(boxes, layer.z) & (layer.source.is_on_nodes | (owners == layer.source.mesh))
        self.changing = [number for number in spans if is_near[number]]
        self.present: list[int] | None = None
        self.frame = -1

    def _follow_obstructions(self, time: float) -> None:
        """Leave out the cells that are solid just now. They keep their last values."""
        present = [number for number in self.changing if self.index.obstructions.is_present(number, time)]
        if present != self.present:
            flags, self.present = self.index.obstructions.permanent(), present
            flags[present] = True
            places, counts = (
                each.reshape(len(each), -1)[:, self.cells] for each in stencil(self.index, self.layer, flags)
            )
            self.is_open = counts.any(axis=0)
            places, counts = places[:, self.is_open], counts[:, self.is_open]
            # A corner that does not count points to one that does, so that no value in a solid is ever looked at.
            self.places = np.where(counts, places, np.where(counts, places, 0).max(axis=0)).astype(np.int32)
            self.weights = (counts / counts.sum(axis=0)).astype(np.float32) if len(counts) > 1 else None
            self.open_points = self.points[self.is_open]

    def read(self, time: float, into: Floats) -> None:
        """Write the values of the last frame up to this time, unless they are there already."""
        if (frame := int(np.searchsorted(self.file.times, time, "right")) - 1) == self.frame:
            return
        self.frame = frame
        self._follow_obstructions(self.file.times[frame])
        with np.errstate(all="ignore"):  # Values that overflow are refused below.
            values = self.file.layer(frame, self.layer.number).take(self.places) * self.factor
            if self.density:
                nearest = max(int(np.searchsorted(self.density.times, time, "right")) - 1, 0)
                values *= self.density.layer(nearest, self.layer.number).take(self.places)
            values = converted(values, self.meaning.form, self.constants)
        if (is_bad := is_impossible(self.meaning.quantity, values)).any():
            x, y, _ = self.index.meshes[self.layer.source.mesh]
            row, column = divmod(self.cells[self.is_open][is_bad.any(axis=0)][0], len(x) - 1)
            place = f"at {point_text((centres(x)[column], centres(y)[row]))} and {self.file.times[frame]:g} s"
            cause = f"gives {self.meaning.quantity} as {values.T[is_bad.T][0]:g} {place}."
            raise self.file.problem(f"{cause} The file is damaged, or the run was unstable.")
        into[self.open_points] = values[0] if self.weights is None else (values * self.weights).sum(axis=0)
