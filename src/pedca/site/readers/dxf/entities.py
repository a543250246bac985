"""What a DXF file draws, with its blocks and external references placed."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import ezdxf
from ezdxf.math import Matrix44, Vec3

from pedca.errors import InputError, excerpt, problem_at
from pedca.site.readers.dxf.documents import DxfFile

CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "MLINE"}
FILLS = {"SOLID", "TRACE", "3DFACE", "HATCH", "MPOLYGON"}
ANNOTATIONS = {
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "MLEADER"),
    *("TOLERANCE", "POINT", "VIEWPORT", "ACAD_TABLE"),
}


class Block(NamedTuple):
    """One placing of a block."""

    number: int
    name: str


class Entity(NamedTuple):
    layer: str
    source: Any
    """ezdxf's, in the drawing's coordinates."""
    blocks: tuple[Block, ...]
    """Those that it lies in, the outermost first."""
    is_hidden: bool


@dataclass
class Contents:
    entities: list[Entity] = field(default_factory=list)
    skipped: Counter[tuple[str, str]] = field(default_factory=Counter)
    """By layer and type, what cannot be read."""
    missing: dict[str, str] = field(default_factory=dict)
    """External references that were not found, with the layer of each."""
    blocks: int = 0

    def _copies(self, originals: Iterable[Any], matrix: Matrix44, layer: str) -> Iterator[Any]:
        for entity in originals:
            try:
                yield entity.copy().transform(matrix)
            except (NotImplementedError, ArithmeticError, ezdxf.DXFError, ezdxf.math.TransformError):
                self.skipped[layer if entity.dxf.layer == "0" else entity.dxf.layer, entity.dxftype()] += 1

    def _add_insert(self, file: DxfFile, insert: Any, outer: Entity) -> None:
        self.blocks += 1
        outer = outer._replace(blocks=(*outer.blocks, Block(self.blocks, ezdxf.decode_dxf_unicode(insert.dxf.name))))

        def skip(entity: Any, reason: str) -> None:
            self.skipped[outer.layer if entity.dxf.layer == "0" else entity.dxf.layer, entity.dxftype()] += 1

        if (written := file.reference_in(insert.dxf.name)) is None:
            if file.document.blocks.get(insert.dxf.name) is None:
                self.skipped[outer.layer, "INSERT of an undefined block"] += 1
            else:
                self.add(file, insert.virtual_entities(skipped_entity_callback=skip), outer)
        elif other := file.referred_to(written):
            matrix = Matrix44.translate(*-Vec3(other.document.header.get("$INSBASE", (0, 0, 0)))) @ insert.matrix44()
            self.add(other, self._copies(other.document.modelspace(), matrix, outer.layer), outer)
        elif not outer.is_hidden:
            self.missing[written] = outer.layer

    def add(self, file: DxfFile, entities: Iterable[Any], outer: Entity) -> None:
        """On layer 0, an entity takes the layer of its block."""
        for source in entities:
            kind = source.dxftype()
            own = source.dxf.layer if source.dxf.is_supported("layer") else _layer_in_tags(source)
            layer = outer.layer if own == "0" else ezdxf.decode_dxf_unicode(own)
            is_invisible = source.dxf.is_supported("invisible") and source.dxf.invisible
            is_hidden = bool(outer.is_hidden or is_invisible or file.is_frozen(layer))
            if kind == "INSERT":  # one on a layer that is only switched off still shows its other layers
                for insert in source.multi_insert() if source.mcount > 1 else [source]:
                    self._add_insert(file, insert, Entity(layer, None, outer.blocks, is_hidden))
            elif kind in CURVES | FILLS and not (kind == "POLYLINE" and source.get_mode().endswith("Mesh")):
                self.entities.append(Entity(layer, source, outer.blocks, is_hidden or file.is_off(layer)))
            elif not is_hidden:
                self.skipped[layer, "POLYLINE mesh" if kind == "POLYLINE" else kind] += 1


def _layer_in_tags(source: Any) -> str:
    """For a type that ezdxf does not know, such as a wall of AutoCAD Architecture."""
    return str(source.graphic_properties().get("layer", "0")) if hasattr(source, "graphic_properties") else "0"


def contents_of(file: DxfFile) -> Contents:
    contents = Contents()
    try:
        contents.add(file, file.document.modelspace(), Entity("0", None, (), False))
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds on a damaged file
        raise problem_at(file.path, None, f"a block cannot be placed: {excerpt(error, 150)}.") from error
    return contents
