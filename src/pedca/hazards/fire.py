"""A fire as it is read from any kind of file, and as it lies on the cells of a site."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pedca.arrays import Floats, Ints
from pedca.hazards.history import History, Limits

NO_POINT = -1
QUANTITIES = ("extinction", "temperature", "co", "co2", "o2", "hcn")
NEEDS = {"time_in_smoke": {"extinction"}, "gas_dose": {"co", "o2", "hcn"}, "heat_dose": {"temperature"}}
"""Each result by person needs at least one of these quantities."""


class Sampling(NamedTuple):
    """This says where a fire is read, and by which limits it is judged."""

    levels: tuple[float, ...] = (0.0,)
    """The site's floors and landings lie at these ascending levels, in the fire's own coordinates."""
    height: float = 2.0
    limits: Limits = Limits()


class Plane(NamedTuple):
    """One mesh of a field model, cut at head height above one level."""

    level: float
    """This is one of `Sampling.levels`."""
    x: Floats
    y: Floats
    """The cells have these ascending edges, in the fire's own coordinates."""
    points: Ints
    """By row and column, this is each cell's point in the history, or NO_POINT inside a solid."""


class SliceTaken(NamedTuple):
    """One quantity was read from this slice for one level. Meshes that agree in all of this are listed once."""

    quantity: str
    """This is one of QUANTITIES."""
    name: str
    """The fire's file calls the slice's quantity by this name."""
    level: float
    z: float
    is_on_nodes: bool
    off_by: float
    """The slice, or its cells, miss the wanted height by this many metres."""


@dataclass(frozen=True, eq=False)
class Fire:
    kind: str
    """This is `fds`, `cfast` or `table`."""
    history: History
    span: tuple[float, float]
    """The data begin and end at these times. A table's span is from 0 to infinity."""
    frame_gap: float
    """The file's own frames are at most this many seconds apart. It is 0 for a table, whose values are exact."""
    quantities: tuple[str, ...]
    """The file gave these of QUANTITIES."""
    planes: list[Plane] = field(default_factory=list)
    """Where planes overlap, the earlier one holds."""
    zones: dict[str, int] = field(default_factory=dict)
    """Each room of a zone model, or each area of a table, is this point of the history."""
    slices: list[SliceTaken] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """These say what is doubtful about the files. Each is a sentence that begins in lower case."""
    digests: dict[str, str] = field(default_factory=dict)
    """Each other file that was read has its digest here, by its path from the folder of the fire's file."""


@dataclass(frozen=True, eq=False)
class SiteFire:
    """A fire on the cells of a site, with what it does to people there."""

    source: Fire
    history: History
    """This is the fire's own history, with a further point for each place at which zones overlap."""
    point_of_cell: Ints
    """The air is clear in a cell with NO_POINT."""
    limits: Limits
    speed_law: str = "frantzich_nilsson"
    avoids: bool = True
    alerts: bool = True
    incapacitates: bool = True

    @cached_property
    def thickest(self) -> Floats:
        """Return each frame's highest extinction coefficient."""
        return self.history.extinction.max(axis=1)

    @property
    def unknown(self) -> list[str]:
        """Return the results by person for which the fire has no data. What a table leaves out is clear air."""
        given = QUANTITIES if self.source.kind == "table" else self.source.quantities
        return [name for name, quantities in NEEDS.items() if quantities.isdisjoint(given)]
