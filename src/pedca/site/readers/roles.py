"""What the shapes in a plan are for, and the drawing that they make together."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, count
from pathlib import Path

import shapely

from pedca.errors import InputError, problem_at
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
    has_outline: bool = False
    """Whether `walkable` stands beside the file."""


class UnitError(InputError):
    """A plan that makes sense only in another unit."""

    def __init__(self, problem: str, likely: str) -> None:
        super().__init__(problem)
        self.likely = likely


def role_named(label: str, options: ReadingOptions) -> str | None:
    """The role that a layer or a feature's type stands for. A role that the user maps is found only by their names."""
    label = label.strip().lower()
    for role, names in options.layers.items():
        if label in (name.lower() for name in names):
            return role
    found = next((role for suffix, role in JUPEDSIM_LAYERS.items() if re.search(f"jps[-_]{suffix}", label)), None)
    found = found or next(
        (role for role, words in ROLE_WORDS.items() if re.fullmatch(rf"({words})[ _-]?\d*", label)), None
    )
    return None if found in options.layers else found


def listed(items: list[str], most: int = 10) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most} more" if len(items) > most else "")


def place_of(shape: Shape) -> str:
    return f"({shape.centroid.x:.1f}, {shape.centroid.y:.1f})"


def unique_name(name: str, taken: set[str]) -> str:
    """With a number if it is taken; and it is taken from now on."""
    name = "".join(filter(lambda letter: letter >= " ", name))[:190] or "unnamed"  # netCDF cannot hold a NUL
    free = next(each for each in chain([name], (f"{name}_{number}" for number in count(2))) if each not in taken)
    taken.add(free)
    return free


def no_shapes() -> dict[str, list[Shape]]:
    return {role: [] for role in ROLE_WORDS}


@contextmanager
def placed(path: Path, line: int | None = None, subject: str = "") -> Iterator[None]:
    """Give a bad shape its place in the file."""
    try:
        yield
    except ShapeError as error:
        raise problem_at(path, line, f"{subject}{': ' if subject else ''}{error}.") from error


def numbered(prefix: str, shapes: list[Shape], site: Shape) -> dict[str, Shape]:
    """By their centres, from west to east and then from south to north."""
    west, south, east, north = site.bounds
    grain = 1e-6 * max(east - west, north - south)
    ordered = sorted(shapes, key=lambda shape: (round((shape.centroid.x - west) / grain), shape.centroid.y))
    return {f"{prefix}_{number}": shape for number, shape in enumerate(ordered, 1)}


def assemble(path: Path, shapes: dict[str, list[Shape]]) -> Drawing:
    walkable = shapely.GeometryCollection(shapes["walkable"])
    if not polygons(walkable):
        raise problem_at(path, None, "has no polygon to walk on.")
    areas = numbered("exit", shapes["exits"], walkable) | numbered("start", shapes["starts"], walkable)
    return Drawing(walkable, shapes["obstacles"], areas)
