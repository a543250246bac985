"""The lines that a DXF file draws, by layer, with blocks placed and curves flattened."""

import io
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import path as paths

from pedca import limits
from pedca.arrays import Floats
from pedca.errors import InputError, excerpt, problem_at
from pedca.files.text import read_text, require_file
from pedca.site.shapes import LARGEST_COORDINATE

DRAWN = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE", "3DFACE", "HATCH"}
ENTITY_START = re.compile(r"\n *0 *\n[A-Z]")
BINARY = b"AutoCAD Binary DXF"


def open_dxf(path: Path) -> Any:
    require_file(path, limits.DXF_BYTES)
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    with path.open("rb") as stream:
        is_binary = stream.read(len(BINARY)) == BINARY
    try:
        document = ezdxf.readfile(path) if is_binary else ezdxf.read(io.StringIO(_tidied(_counted_text(path))))
        document.modelspace()
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        raise problem_at(path, None, f"cannot be read as DXF: {excerpt(error, 150) or 'it ends too early'}") from error
    return document


def _counted_text(path: Path) -> str:
    """Parsing takes far longer than counting, so a file with too many entities is refused first."""
    text = read_text(path)
    if (entities := len(ENTITY_START.findall(text))) > limits.DXF_ENTITIES:
        raise problem_at(path, None, f"has {entities:,} entities, and the limit is {limits.DXF_ENTITIES:,}.")
    return text


def _tidied(text: str) -> str:
    """Without trailing spaces, or blank lines where a group code belongs. A value may well be blank."""
    lines: list[str] = []
    for line in text.split("\n"):
        if len(lines) % 2 or line.strip():
            lines.append(line.rstrip())
    return "\n".join(lines) + "\n"


def _refuse_runaway_blocks(document: Any, path: Path) -> None:
    sizes: dict[str, int] = {}

    def size(entities: Iterable[Any], depth: int) -> int:
        if depth > limits.SHAPE_DEPTH:
            raise problem_at(path, None, f"its blocks hold themselves, or are nested over {limits.SHAPE_DEPTH} deep.")
        total = 0
        for entity in entities:
            if entity.dxftype() == "INSERT":
                if (name := entity.dxf.name) not in sizes:
                    sizes[name] = size(document.blocks.get(name) or (), depth + 1)
                total += entity.mcount * (1 + sizes[name])
            else:
                total += 1
        return total

    if (total := size(document.modelspace(), 0)) > limits.DXF_ENTITIES:
        raise problem_at(
            path, None, f"has {total:,} entities with its blocks placed, and the limit is {limits.DXF_ENTITIES:,}."
        )


def _placed(entities: Iterable[Any], inherited: str) -> Iterator[tuple[str, Any]]:
    for entity in entities:
        kind = entity.dxftype()
        if kind in DRAWN or kind == "INSERT":
            layer = inherited if entity.dxf.layer == "0" else ezdxf.decode_dxf_unicode(entity.dxf.layer)
            if kind != "INSERT":
                yield layer, entity
                continue
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _placed(insert.virtual_entities(), layer)


def _corners(outline: Any, tolerance: float) -> Floats:
    controls = np.array([point.xyz for point in outline.control_vertices()])
    if not (np.abs(controls) < LARGEST_COORDINATE).all():
        raise ValueError("a coordinate is not a number, or is too large")
    tolerance = max(tolerance, 1e-5 * np.ptp(controls, axis=0).max())
    return np.array([(point.x, point.y) for point in outline.flattening(tolerance)])


def lines_by_layer(
    document: Any, path: Path, wanted: Callable[[str], Any], tolerance: float
) -> dict[str, list[Floats]]:
    """Every layer that draws something is a key; those that are not wanted have no lines."""
    lines: dict[str, list[Floats]] = {}
    layer, corners = "0", 0
    try:
        _refuse_runaway_blocks(document, path)
        for layer, entity in _placed(document.modelspace(), "0"):
            found = lines.setdefault(layer, [])
            if wanted(layer):
                for outline in paths.from_hatch(entity) if entity.dxftype() == "HATCH" else [paths.make_path(entity)]:
                    for piece in filter(len, outline.sub_paths()):
                        found.append(_corners(piece, tolerance))
                        corners += len(found[-1])
            if corners > limits.CORNERS:
                raise problem_at(path, None, f"has more than {limits.CORNERS:,} corners, which is the limit.")
    except InputError:
        raise
    except Exception as error:
        raise problem_at(
            path, None, f'an entity on the layer "{layer}" cannot be read: {excerpt(error, 150)}.'
        ) from error
    return lines
