"""The roles of the shapes in a plan, and the drawing that they make together."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import shapely

from pedca.errors import InputError, Problem, listed, point_text, problem_at
from pedca.files.names import numbered_names
from pedca.site.plan import Drawing
from pedca.site.shapes import Shape, ShapeError, polygons

ROLE_WORDS = {
    "walkable": r"walkable([ _-]?areas?)?",
    "obstacles": r"obstacles?|walls?|pillars?|columns?",
    "exits": r"exits?|goals?",
    "starts": r"distributions?|starts?",
}
JUPEDSIM_LAYERS = {"walkablearea": "walkable", "obstacles": "obstacles", "exits": "exits", "distributions": "starts"}


@dataclass(frozen=True)
class ReadingOptions:
    """The site's keys that say how to read its file."""

    streets: bool = False
    unit: str | None = None
    crs: str | None = None
    scale: float | None = None
    layers: dict[str, list[str]] = field(default_factory=dict)
    colours: dict[str, str] = field(default_factory=dict)
    door_frame: float = 0.1
    has_outline: bool = False
    """This says whether the scenario gives `walkable` beside the file."""
    level: float = 0.0
    """The file is the plan of a floor at this level."""
    levels: dict[str, float | None] = field(default_factory=dict)
    """The scenario names these floors of the file, and gives them these levels."""


class UnitError(InputError):
    """A plan that makes sense only in another unit. `read_so` reads it in that unit, without parsing it again."""

    def __init__(self, problem: str, likely: str, read_so: Callable[[], Drawing]) -> None:
        super().__init__(problem)
        self.likely, self.read_so = likely, read_so


def role_named(label: str, options: ReadingOptions) -> str | None:
    """Return the role of a layer or a feature's type. A role that the user maps goes only to the names they give."""
    label = label.strip().lower()
    for role, names in options.layers.items():
        if label in (name.lower() for name in names):
            return role
    guesses = [role for suffix, role in JUPEDSIM_LAYERS.items() if re.search(f"jps[-_]{suffix}", label)]
    guesses += [role for role, words in ROLE_WORDS.items() if re.fullmatch(rf"({words})[ _-]?\d*", label)]
    return guesses[0] if guesses and guesses[0] not in options.layers else None


def place_of(shape: Shape) -> str:
    return point_text(shape.centroid.coords[0])


def note_at(shapes: Sequence[Shape], text: str) -> Problem:
    """Make a note whose points are the shapes' centres. If the text ends in a colon, their places are listed."""
    places = f" {listed(list(map(place_of, shapes)))}." if text.endswith(":") else ""
    return Problem.of(text + places, points=(shape.centroid.coords[0] for shape in shapes))


def unique_name(name: str, taken: set[str]) -> str:
    """Return the name, with a number if it is taken, and add the result to the taken names."""
    name = "".join(filter(lambda letter: letter >= " ", name))[:190] or "unnamed"  # netCDF cannot hold a NUL.
    free = next(candidate for candidate in numbered_names(name) if candidate not in taken)
    taken.add(free)
    return free


def no_shapes() -> dict[str, list[Shape]]:
    return {role: [] for role in ROLE_WORDS}


@contextmanager
def placed(path: Path, line: int | None = None, subject: str = "") -> Iterator[None]:
    """Turn a ShapeError into a problem at this place in the file."""
    try:
        yield
    except ShapeError as error:
        raise problem_at(path, line, f"{subject}{': ' if subject else ''}{error}.") from error


def numbered(prefix: str, shapes: list[Shape], site: Shape) -> dict[str, Shape]:
    """Name the shapes in the order of their centres, from west to east and then from south to north."""
    west, south, east, north = site.bounds
    grain = 1e-6 * max(east - west, north - south)
    ordered = sorted(shapes, key=lambda shape: (round((shape.centroid.x - west) / grain), shape.centroid.y))
    return {f"{prefix}_{number}": shape for number, shape in enumerate(ordered, 1)}


def numbered_areas(shapes: dict[str, list[Shape]], site: Shape) -> dict[str, Shape]:
    return numbered("exit", shapes["exits"], site) | numbered("start", shapes["starts"], site)


def assemble(path: Path, shapes: dict[str, list[Shape]]) -> Drawing:
    walkable = shapely.GeometryCollection(shapes["walkable"])
    if not polygons(walkable):
        raise problem_at(path, None, "has no polygon to walk on.")
    return Drawing(walkable, shapes["obstacles"], numbered_areas(shapes, walkable))
