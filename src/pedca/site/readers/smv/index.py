"""The parser of a `.smv` file, which is the text index to the output of FDS."""

import math
import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pedca import limits
from pedca.arrays import Flags, Floats, Ints
from pedca.errors import excerpt, problem_at
from pedca.files.text import read_text

TOLERANCE = 1e-3  # metres. The file rounds its coordinates.
EVENT_ROUNDING = 0.01  # seconds
LARGEST_NUMBER = 1e9
SLICE_BOUNDS = re.compile(r"&((?: +\d{1,9}){6}) *(?:![ \d-]*)?$")  # A slice's name comes first, and may hold `&`.


class Mesh(NamedTuple):
    x: Floats
    y: Floats
    z: Floats
    """The nodes have these ascending coordinates."""


class Slice(NamedTuple):
    mesh: int
    """Meshes are counted from 0."""
    bounds: tuple[int, ...]
    """The slice spans these indices, inclusively: two in x, two in y and two in z."""
    is_on_nodes: bool
    file: str
    name: str
    unit: str
    line: int

    @property
    def is_vertical(self) -> bool:
        return self.bounds[0] == self.bounds[1] or self.bounds[2] == self.bounds[3]


class Obstructions(NamedTuple):
    boxes: Floats
    """Each row is x0, x1, y0, y1, z0 and z1, as snapped to the grid. FDS has already cut out the holes."""
    meshes: Ints
    spans: dict[int, list[list[float]]]
    """An obstruction that comes or goes is present from the first to the second time of each of its spans."""

    def permanent(self) -> Flags:
        flags = np.ones(len(self.boxes), np.bool_)
        flags[list(self.spans)] = False
        return flags

    def is_present(self, number: int, time: float) -> bool:
        return any(first - EVENT_ROUNDING <= time <= last + EVENT_ROUNDING for first, last in self.spans[number])


@dataclass
class Index:
    path: Path
    meshes: list[Mesh] = field(default_factory=list)
    obstructions: Obstructions = field(default_factory=lambda: Obstructions(np.empty((0, 6)), np.empty(0, int), {}))
    slices: list[Slice] = field(default_factory=list)
    input_file: str = ""
    times: tuple[float, float] | None = None
    """The run was meant to begin and end at these times."""
    has_geometry: bool = False
    """The input has `&GEOM` solids, which are not on the grid."""

    @cached_property
    def mesh_boxes(self) -> Floats:
        return np.array([[nodes[end] for nodes in mesh for end in (0, -1)] for mesh in self.meshes])


class _Lines:
    """A cursor over the file's lines. What it cannot read is a ValueError that says what should be there."""

    def __init__(self, text: str) -> None:
        self.lines, self.number = text.rstrip("\n").split("\n"), 0

    def text(self) -> str:
        if self.number == len(self.lines):
            raise ValueError("the file ends in the middle of an entry")
        self.number += 1
        return self.lines[self.number - 1].strip()

    def numbers(self, count: int) -> list[float]:
        text = self.text()
        # A negative number that fills its column follows the last one without a space.
        words = re.sub(r"(?<=\d)-", " -", text).split()[:count]
        try:
            numbers = list(map(float, words))
        except ValueError:
            numbers = []
        if len(numbers) < count or not all(abs(number) <= LARGEST_NUMBER for number in numbers):
            raise ValueError(f'"{excerpt(text)}" should begin with {count} number{"s" * (count > 1)}')
        return numbers

    def counts(self, count: int) -> list[int]:
        numbers = self.numbers(count)
        if any(number < 0 or not number.is_integer() for number in numbers):
            raise ValueError("this line should have whole numbers from 0")
        return list(map(int, numbers))

    def skip_to(self, keyword: str) -> None:
        while (text := self.text()) != keyword:
            if text.startswith("GRID"):
                raise ValueError(f"the mesh before this one has no {keyword}")


def _nodes(lines: _Lines, keyword: str, cells: int) -> Floats:
    lines.skip_to(keyword)
    for _ in range(lines.counts(1)[0]):  # These lines repeat the input's stretching.
        lines.text()
    nodes = np.array([lines.numbers(2)[1] for _ in range(cells + 1)])
    if cells < 1 or (np.diff(nodes) <= 0).any():
        raise ValueError(f"the nodes under {keyword} should ascend")
    return nodes


def _mesh(lines: _Lines) -> tuple[Mesh, Floats]:
    """Read a mesh and its obstructions' boxes."""
    cells = lines.counts(3)
    mesh = Mesh(*(_nodes(lines, f"TRN{axis}", count) for axis, count in zip("XYZ", cells, strict=True)))
    lines.skip_to("OBST")
    (count,) = lines.counts(1)
    for _ in range(count):  # These lines give the boxes as they were drawn, and not as they were simulated.
        lines.numbers(6)
    indices = np.array([lines.counts(6) for _ in range(count)], int).reshape(-1, 6)
    if (indices[:, 1::2] > cells).any() or (indices[:, ::2] > indices[:, 1::2]).any():
        raise ValueError("an obstruction above this line is outside its mesh")
    return mesh, np.column_stack([mesh[side // 2][indices[:, side]] for side in range(6)])


def _mesh_named(heading: str, meshes: list[Mesh]) -> int:
    match = re.match(r"\w+ +(\d{1,9})\b", heading)
    if not match or not 1 <= int(match[1]) <= len(meshes):
        raise ValueError(f'"{excerpt(heading)}" should name one of the {len(meshes)} meshes')
    return int(match[1]) - 1


def _slice(heading: str, lines: _Lines, meshes: list[Mesh]) -> Slice:
    mesh, line = _mesh_named(heading, meshes), lines.number
    if not (match := SLICE_BOUNDS.search(heading)):
        raise ValueError("the slice should have six indices after &")
    bounds = tuple(map(int, match[1].split()))
    if any(not bounds[2 * axis] <= bounds[2 * axis + 1] <= len(nodes) for axis, nodes in enumerate(meshes[mesh])):
        raise ValueError("the slice is outside its mesh")
    file, name, _, unit = (lines.text() for _ in range(4))
    return Slice(mesh, bounds, heading.startswith("SLCF"), file.replace("\\", "/"), name, unit, line)


def _obstructions(boxes: list[Floats], events: list[tuple[float, int, int, bool]], start: float) -> Obstructions:
    counts = [len(each) for each in boxes]
    firsts = np.cumsum([0, *counts])
    spans: dict[int, list[list[float]]] = {}
    for time, mesh, number, is_shown in sorted(events, key=lambda event: event[0]):
        own = spans.setdefault(int(firsts[mesh]) + number - 1, [[-math.inf, math.inf]])
        is_there = bool(own) and own[-1][1] == math.inf
        if is_shown and not is_there:
            own.append([time, math.inf])
        elif is_there and not is_shown:
            own[-1][1] = time
            if time <= start + EVENT_ROUNDING:  # This is how FDS says that an obstruction is absent at first.
                own.pop()
    changing = {number: own for number, own in spans.items() if own != [[-math.inf, math.inf]]}
    return Obstructions(np.concatenate(boxes), np.repeat(np.arange(len(boxes)), counts), changing)


def _parse(lines: _Lines, index: Index) -> None:
    boxes, events, stated = [], [], 0
    while lines.number < len(lines.lines):
        is_keyword, heading = not lines.lines[lines.number].startswith(" "), lines.text()
        match heading.partition(" ")[0] if is_keyword else "":
            case "INPF":
                index.input_file = lines.text()
            case "NMESHES":
                (stated,) = lines.counts(1)
            case "TIMES":
                begin, end = lines.numbers(2)
                index.times = begin, end
            case "GEOM":
                index.has_geometry |= heading.split()[1:] != ["0"]
            case "GRID":
                mesh, own = _mesh(lines)
                index.meshes.append(mesh)
                boxes.append(own)
            case "SLCF" | "SLCC":
                index.slices.append(_slice(heading, lines, index.meshes))
            case "HIDE_OBST" | "SHOW_OBST":
                owner, (number, time) = _mesh_named(heading, index.meshes), lines.numbers(2)
                if not 1 <= number <= len(boxes[owner]):
                    raise ValueError(f"the mesh has no obstruction {number:g}")
                events.append((time, owner, int(number), heading.startswith("SHOW")))
    if len(boxes) < stated:
        raise ValueError(f"the file has {len(boxes)} of its {stated} meshes")
    if boxes:
        index.obstructions = _obstructions(boxes, events, index.times[0] if index.times else 0.0)


def read_index(path: Path) -> Index:
    lines, index = _Lines(read_text(path)), Index(path)
    try:
        _parse(lines, index)
    except ValueError as error:
        raise problem_at(path, lines.number, f"{error}. It is damaged, or not as FDS 6 writes it.") from None
    if not index.meshes:
        raise problem_at(path, None, "has no mesh, so it is not from FDS. For CFAST, give the _compartments.csv.")
    for count, most, things in (
        (len(index.meshes), limits.FIRE_MESHES, "meshes"),
        (len(index.obstructions.boxes), limits.FIRE_OBSTRUCTIONS, "obstructions"),
        (max((len(x) - 1) * (len(y) - 1) for x, y, _ in index.meshes), limits.FIRE_POINTS, "cells in a mesh's plan"),
    ):
        if count > most:
            raise problem_at(path, None, f"has {count:,} {things}, and the limit is {most:,}.")
    return index
