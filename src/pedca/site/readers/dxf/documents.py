"""A DXF file with its text decoded, its limits checked, and the files that it refers to."""

import io
import logging
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.tools.codepage import codepage_to_encoding

from pedca import limits
from pedca.errors import InputError, excerpt, problem_at
from pedca.files.packed import unpacked
from pedca.files.text import decode
from pedca.site.readers.dxf.references import file_referred_to

ENTITY_START = re.compile(r"\n *0 *\n[A-Z]")
CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+[A-Za-z_]*(\d+)")
BINARY = b"AutoCAD Binary DXF"
INSUNITS = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 10: 0.9144, 14: 0.1, 21: 1200 / 3937}


def _text(data: bytes, path: Path) -> str:
    """Decode the text. Before AutoCAD 2007 it is in the header's code page, but some programs write UTF-8 anyway."""
    if (named := CODE_PAGE.search(data[:20_000])) and not data.isascii():
        page = named[1].decode()
        for encoding in ("utf-8", codepage_to_encoding.get(page, f"cp{page}")):
            with suppress(UnicodeDecodeError, LookupError):
                return decode(data.decode(encoding).encode(), path)
    return decode(data, path)


def _tidied(text: str) -> str:
    """Remove trailing spaces, and blank lines where a group code belongs. A value may be blank."""
    lines: list[str] = []
    for line in text.split("\n"):
        if len(lines) % 2 or line.strip():
            lines.append(line.rstrip())
    return "\n".join(lines) + "\n"


def _parsed(data: bytes, path: Path) -> Any:
    if data.startswith(BINARY):
        from ezdxf.document import Drawing
        from ezdxf.lldxf.tagger import binary_tags_loader

        return Drawing.load(binary_tags_loader(data))
    if data.startswith(b"AC10"):
        raise problem_at(path, None, "is a DWG file. Save it as DXF.")
    text = _text(data, path)
    # Parsing takes far longer than counting, so a file with too many entities is refused first.
    if (entities := len(ENTITY_START.findall(text))) > limits.DXF_ENTITIES:
        raise problem_at(path, None, f"has {entities:,} entities, and the limit is {limits.DXF_ENTITIES:,}.")
    return ezdxf.read(io.StringIO(_tidied(text)))


class DxfFile:
    def __init__(self, path: Path, referred_from: tuple[Path, ...] = ()) -> None:
        self.path, self._chain = path, (*referred_from, path.resolve())
        self._references: dict[str, DxfFile | None] = {}
        self._sizes: dict[str, int] = {}
        logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
        try:
            self.document = _parsed(unpacked(path, limits.DXF_BYTES), path)
            self.size = self._size(self.document.modelspace(), len(referred_from))
        except InputError:
            raise
        except Exception as error:  # ezdxf raises many kinds of error on a damaged file.
            cause = f"cannot be read as DXF: {excerpt(error, 150) or 'it ends too early'}"
            raise problem_at(path, None, cause) from error
        if self.size > limits.DXF_ENTITIES:
            cause = f"has {self.size:,} entities with its blocks placed, and the limit is {limits.DXF_ENTITIES:,}."
            raise problem_at(path, None, cause)
        self.scale = INSUNITS.get(self.document.header.get("$INSUNITS", 0))
        self.frozen_layers = {layer.dxf.name.lower() for layer in self.document.layers if layer.is_frozen()}
        self.layers_off = {layer.dxf.name.lower() for layer in self.document.layers if layer.is_off()}

    def reference_in(self, name: str) -> str | None:
        """Return the path that a block stands for, if it is an external reference that was not bound."""
        layout = self.document.blocks.get(name)
        is_external = layout is not None and (layout.block.is_xref or layout.block.is_xref_overlay) and not len(layout)
        return str(layout.block.dxf.get("xref_path") or name) if is_external else None

    def referred_to(self, written: str) -> "DxfFile | None":
        if written not in self._references:
            path = file_referred_to(written, self.path.parent)
            is_new = path and path.resolve() not in self._chain
            self._references[written] = DxfFile(path, self._chain) if path and is_new else None
        return self._references[written]

    def _size(self, entities: Iterable[Any], depth: int) -> int:
        if depth > limits.SHAPE_DEPTH:
            cause = f"its blocks hold themselves, or are nested over {limits.SHAPE_DEPTH} deep."
            raise problem_at(self.path, None, cause)
        total = 0
        for entity in entities:
            if entity.dxftype() != "INSERT":
                total += 1
                continue
            if (name := entity.dxf.name) not in self._sizes:
                other = self.referred_to(written) if (written := self.reference_in(name)) else None
                self._sizes[name] = other.size if other else self._size(self.document.blocks.get(name) or (), depth + 1)
            total += entity.mcount * (1 + self._sizes[name])
        return total
