"""Make the study's raw files again: `python -m pedca.research.papers.terrain.raw_data data/raw`."""

import sys
from pathlib import Path

import numpy as np

from pedca.arrays import Floats
from pedca.files.atomic import write_text
from pedca.survey.synthetic import synthetic_survey
from pedca.survey.table import write_survey

CELLS, CELL = 120, 0.5
# A hill has a column, row and spread in cells, and a height in metres. The first blocks the lone walker's path.
HILLS = ((68, 85, 11, 4.0), (30, 40, 14, 3.5), (95, 30, 12, 3.0), (25, 98, 10, 2.0))
# The seed, which no small survey has, comes before the numbers of training and test rows.
LARGE_SURVEY = (100_000, 5000, 2000)
CROP_ROWS, CROP_COLUMNS = slice(140, 200), slice(160, 235)


def synthetic_hills() -> Floats:
    row, column = np.mgrid[CELLS:0:-1, 1 : CELLS + 1]
    return np.sum(
        [top * np.exp(-((column - x) ** 2 + (row - y) ** 2) / (2 * sd**2)) for x, y, sd, top in HILLS], axis=0
    )


def _write_grid(path: Path, heights: Floats, corner: tuple[float, float], cell: float) -> None:
    keys, values = ("ncols", "nrows", "xllcorner", "yllcorner", "cellsize"), (*heights.shape[::-1], *corner, cell)
    lines = [f"{key} {value:.12g}" for key, value in zip(keys, values, strict=True)]
    lines += [" ".join(f"{height:g}" for height in row) for row in heights]
    write_text(path, "\n".join(lines) + "\n")


def write_raw_data(folder: Path) -> None:
    from matplotlib.cbook import get_sample_data

    write_survey(synthetic_survey(), folder / "survey" / "synthetic.csv")
    write_survey(synthetic_survey(*LARGE_SURVEY), folder / "survey" / "synthetic_large.csv")
    _write_grid(folder / "maps" / "synthetic_hills.asc", synthetic_hills().round(3), (0, 0), CELL)
    real = get_sample_data("jacksboro_fault_dem.npz")
    assert isinstance(real, np.lib.npyio.NpzFile)
    cell, north = float(real["dx"]), float(max(real["ymin"], real["ymax"]))
    corner = (float(real["xmin"]) + CROP_COLUMNS.start * cell, north - CROP_ROWS.stop * cell)
    _write_grid(folder / "maps" / "jacksboro.asc", real["elevation"][CROP_ROWS, CROP_COLUMNS], corner, cell)


if __name__ == "__main__":
    write_raw_data(Path(sys.argv[1]))
