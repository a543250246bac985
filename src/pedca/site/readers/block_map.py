"""Crocker's block maps, which give a grid's size and then `row col row col type` on each line."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import shapely

from pedca import limits
from pedca.arrays import Flags
from pedca.errors import excerpt, problem_at
from pedca.files.text import read_text
from pedca.site.plan import Drawing
from pedca.site.raster_shapes import shape_of_mask
from pedca.site.shapes import Shape, polygons

PROHIBITED, WALKWAY, STREET, CROSSING = range(4)
FIRST_GOAL, FIRST_SOURCE, LAST_TYPE = 100, 200, 299
PAINTED_CELLS = 40 * limits.CELLS


def _lines(path: Path) -> Iterator[tuple[int, list[str]]]:
    for line, text in enumerate(read_text(path).split("\n"), 1):
        if words := text.partition("#")[0].split():
            yield line, words


def _whole_numbers(words: list[str], path: Path, line: int) -> list[int]:
    for word in words:
        if not re.fullmatch(r"[-+]?[0-9]{1,15}", word):
            raise problem_at(path, line, f'"{excerpt(word)}" is not a whole number. Start a comment with #.')
    return [int(word) for word in words]


def _header(words: list[str], path: Path, line: int) -> tuple[int, int, float]:
    if len(words) != 3:
        cause = f'the first line should be rows, columns and cell size, but is "{excerpt(" ".join(words))}".'
        raise problem_at(path, line, cause)
    rows, columns = _whole_numbers(words[:2], path, line)
    cell = float(words[2].replace(",", ".")) if re.fullmatch(r"[0-9]{0,9}[.,]?[0-9]{1,20}", words[2]) else 0.0
    if min(rows, columns) < 1 or cell < 0.01:
        raise problem_at(path, line, "rows and columns should be at least 1, and the cell size at least 0.01 m.")
    if rows * columns > limits.CELLS:
        raise problem_at(path, line, f"the grid has {rows * columns:,} cells, and the limit is {limits.CELLS:,}.")
    return rows, columns, cell


def _block(words: list[str], shape: tuple[int, ...], path: Path, line: int) -> tuple[tuple[slice, ...], int]:
    numbers = _whole_numbers(words, path, line)
    if len(numbers) != 5:
        raise problem_at(path, line, f"a block is five numbers, `row col row col type`, but this has {len(numbers)}.")
    spans = []
    for name, ends, size in (("row", numbers[0:4:2], shape[0]), ("column", numbers[1:4:2], shape[1])):
        for end in ends:
            if not 0 <= end < size:
                raise problem_at(path, line, f"{name} {end} is off the grid, whose {name}s are 0 to {size - 1}.")
        spans.append(slice(min(ends), max(ends) + 1))
    if not 0 <= numbers[4] <= LAST_TYPE:
        raise problem_at(path, line, f"type {numbers[4]} is unknown. Types are 0 to 99, 1xx (goal) and 2xx (source).")
    return tuple(spans), numbers[4]


def read_block_map(path: Path, *, streets: bool = False) -> Drawing:
    lines = _lines(path)
    line, words = next(lines, (1, []))
    rows, columns, cell = _header(words, path, line)
    surface = np.zeros((rows, columns), np.uint8)  # WALKWAY | STREET equals CROSSING.
    marks = np.zeros((rows, columns), np.int16)
    scenery = np.zeros((rows, columns), np.bool_)
    painted = 0
    for line, words in lines:
        block, kind = _block(words, surface.shape, path, line)
        painted += surface[block].size
        if painted > PAINTED_CELLS:
            raise problem_at(path, line, f"the blocks cover more than {PAINTED_CELLS:,} cells, which is the limit.")
        if kind == PROHIBITED:
            surface[block] = marks[block] = 0
        elif kind <= CROSSING:
            surface[block] |= kind
        elif kind < FIRST_GOAL:
            scenery[block] = True
        else:
            marks[block] = kind

    def shape(mask: Flags) -> Shape:
        return shapely.transform(shape_of_mask(mask, path), lambda corners: corners * cell)

    walkable = (surface & (CROSSING if streets else WALKWAY) > 0) | (marks > 0)
    if not walkable.any():
        raise problem_at(path, None, "no cell is walkable. Add a block of type 1.")
    areas = {
        f"{'goal' if kind < FIRST_SOURCE else 'source'}_{kind}": shape(marks == kind)
        for kind in np.unique(marks[marks > 0])
    }
    crossings = sorted(
        polygons(shape(surface == CROSSING)), key=lambda part: min(xy[::-1] for xy in part.exterior.coords)
    )
    areas |= {f"crossing_{number}": crossing for number, crossing in enumerate(crossings, 1)}
    drawn_only = shape((scenery | (surface == STREET)) & ~walkable)
    return Drawing(shape(walkable), areas=areas, scenery=drawn_only, scale=1.0, cell=cell)
