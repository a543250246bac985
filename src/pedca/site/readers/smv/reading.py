"""A site from the grid of a fire. The scenario gives the floors' levels and the exits."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from pedca.errors import problem_at
from pedca.site.plan import Drawing
from pedca.site.readers.roles import ReadingOptions
from pedca.site.readers.smv.floors import floor_at
from pedca.site.readers.smv.index import read_index


def read_smv(path: Path, options: ReadingOptions) -> Drawing:
    index = read_index(path)
    if index.has_geometry:
        raise problem_at(path, None, "has &GEOM solids, which cannot be read as walls. Give the site as a drawing.")
    cell = max(np.diff(nodes).max() for mesh in index.meshes for nodes in mesh[:2])
    note = f"FDS moved the walls to its grid, so a door may be up to {cell:.2g} m wider or narrower than it was drawn."
    if not options.levels:
        floor = floor_at(index, options.level)
        return replace(floor, notes=[note, *floor.notes])
    for name, level in options.levels.items():
        if level is None:
            raise problem_at(path, None, f"does not name its floors. Give site.floors.{name}.level.")
    floors = {name: floor_at(index, level or 0.0) for name, level in options.levels.items()}
    notes = [note, *(note for floor in floors.values() for note in floor.notes)]
    walkable = shapely.union_all([floor.walkable for floor in floors.values()])
    return Drawing(walkable, scale=1.0, notes=notes, floors=floors)
