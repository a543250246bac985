"""ESRI ASCII grids. They are parsed here, since GDAL reads a mistyped height as 0 and does not know UTF-16."""

from pathlib import Path

import numpy as np

from pedca import limits
from pedca.arrays import Floats
from pedca.errors import excerpt, problem_at, suggestion
from pedca.files.text import read_text
from pedca.site.elevation import Elevation

NO_DATA = "nodata_value"
HEADER_KEYS = ("ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", NO_DATA)


def _numbers(text: str, path: Path, line: int) -> Floats:
    words = text.replace(",", ".").split()
    try:
        return np.array(words, dtype=np.float64)
    except ValueError as error:
        raise problem_at(path, line, f"{excerpt(str(error).rpartition(': ')[2])} is not a number.") from error


def _placement(header: dict[str, float], path: Path) -> tuple[float, ...]:
    def value(*names: str) -> float:
        number = next((header[name] for name in names if name in header), np.nan)
        if not abs(number) < 1e11:
            raise problem_at(path, 1, f'the header needs a number for "{names[0]}".')
        return number

    rows, columns, width, height = value("nrows"), value("ncols"), value("cellsize", "dx"), value("cellsize", "dy")
    if min(width, height) < 1e-12 or min(rows, columns) < 1 or rows % 1 or columns % 1:
        raise problem_at(path, 1, "nrows and ncols should be whole numbers from 1, and cellsize above 0.")
    if rows * columns > limits.ELEVATION_CELLS:
        raise problem_at(path, 1, f"has {rows * columns:,.0f} cells, and the limit is {limits.ELEVATION_CELLS:,}.")
    west = value("xllcorner", "xllcenter") - ("xllcorner" not in header) * width / 2
    south = value("yllcorner", "yllcenter") - ("yllcorner" not in header) * height / 2
    return (width, 0.0, west, 0.0, -height, south + rows * height)


def read_esri_ascii(path: Path) -> Elevation:
    header: dict[str, float] = {}
    rows: list[Floats] = []
    for line, text in enumerate(read_text(path).split("\n"), 1):
        words = text.split(maxsplit=1)
        if not words or words[0].startswith("#"):
            continue
        key = words[0].lower()
        if rows or not key[0].isalpha() or key == "nan":
            rows.append(_numbers(text, path, line))
            continue
        if key not in HEADER_KEYS:
            raise problem_at(path, line, f'unknown header key "{excerpt(key)}". {suggestion(key, HEADER_KEYS)}')
        values = _numbers("".join(words[1:]), path, line)
        if len(values) != 1 or key in header:
            raise problem_at(path, line, f'"{key}" should be given once, with one number.')
        header[key] = float(values[0])
    transform = _placement(header, path)
    shape = (int(header["nrows"]), int(header["ncols"]))
    heights = np.concatenate([np.empty(0), *rows])
    if heights.size != shape[0] * shape[1]:
        uneven = next((index for index, row in enumerate(rows, 1) if len(row) != shape[1]), None)
        place = f" Row {uneven} of the heights has {len(rows[uneven - 1])}." if uneven else ""
        cause = f"has {heights.size:,} heights, but its header says {shape[0]} x {shape[1]}.{place}"
        raise problem_at(path, None, cause)
    heights[(heights == header.get(NO_DATA, -9999)) | ~np.isfinite(heights)] = np.nan
    projection = path.with_suffix(".prj")
    return Elevation(heights.reshape(shape), transform, read_text(projection).strip() if projection.is_file() else None)
