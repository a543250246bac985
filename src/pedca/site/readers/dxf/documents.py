"""A parsed DXF file, with its limits checked and the files that it refers to."""

import gc
import io
import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import ezdxf
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from pedca import limits
from pedca.errors import InputError, excerpt, problem_at
from pedca.site.readers.dxf.content import Reference, content_of, references_in, unescaped
from pedca.site.readers.dxf.references import file_referred_to

INSUNITS = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 10: 0.9144, 14: 0.1, 21: 1200 / 3937}
_in_memory: WeakValueDictionary[str | bytes, Any] = WeakValueDictionary()


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and little garbage, so collecting it only costs time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


@collector_paused()
def _parsed(content: str | bytes) -> Any:
    """Parse the content, unless a document of it is still in memory. So nothing may change a document."""
    if (document := _in_memory.get(content)) is None:
        if isinstance(content, str):
            document = ezdxf.read(io.StringIO(content))
        else:
            document = Drawing.load(binary_tags_loader(content))
        _in_memory[content] = document
    return document


class DxfFile:
    def __init__(self, path: Path, referred_from: tuple[Path, ...] = ()) -> None:
        self.path, self._chain = path, (*referred_from, path.resolve())
        self._references: dict[str, DxfFile | None] = {}
        self._sizes: dict[str, int] = {}
        logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
        content = content_of(path)
        self._declared = references_in(content, path)
        try:
            self.document = _parsed(content)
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
        self.layers = {unescaped(layer.dxf.name).lower(): layer for layer in self.document.layers}

    def reference_in(self, name: str) -> Reference | None:
        """Return what a block stands for, if it is an external reference that was not bound."""
        return None if len(self.document.blocks.get(name) or ()) else self._declared.get(name.lower())

    def shows(self, reference: Reference) -> bool:
        return not reference.is_overlay or len(self._chain) == 1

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
                reference = self.reference_in(name)
                other = self.referred_to(reference.written) if reference and self.shows(reference) else None
                self._sizes[name] = other.size if other else self._size(self.document.blocks.get(name) or (), depth + 1)
            total += entity.mcount * (1 + self._sizes[name])
        return total
