"""The entities of a DXF file, with its blocks and external references placed."""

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
    """One insertion of a block."""

    number: int
    name: str


class Entity(NamedTuple):
    layer: str
    source: Any
    """This is ezdxf's entity, in the drawing's coordinates."""
    blocks: tuple[Block, ...]
    """The entity lies in these blocks, of which the outermost is first."""
    is_hidden: bool


@dataclass
class Contents:
    entities: list[Entity] = field(default_factory=list)
    skipped: Counter[tuple[str, str]] = field(default_factory=Counter)
    """This counts the entities that cannot be read, by layer and type."""
    missing: dict[str, str] = field(default_factory=dict)
    """This maps each external reference that was not found to its layer."""
    blocks: int = 0

    def _skip(self, entity: Any, outer: Entity) -> None:
        self.skipped[_layer_of(entity, outer), entity.dxftype()] += 1

    def _copies(self, originals: Iterable[Any], matrix: Matrix44, outer: Entity) -> Iterator[Any]:
        for entity in originals:
            try:
                yield entity.copy().transform(matrix)
            except (NotImplementedError, ArithmeticError, ezdxf.DXFError, ezdxf.math.TransformError):
                self._skip(entity, outer)

    def _add_insert(self, file: DxfFile, insert: Any, outer: Entity) -> None:
        self.blocks += 1
        outer = outer._replace(blocks=(*outer.blocks, Block(self.blocks, ezdxf.decode_dxf_unicode(insert.dxf.name))))
        if (written := file.reference_in(insert.dxf.name)) is None:
            if file.document.blocks.get(insert.dxf.name) is None:
                self.skipped[outer.layer, "INSERT of an undefined block"] += 1
            else:
                parts = insert.virtual_entities(skipped_entity_callback=lambda entity, _: self._skip(entity, outer))
                self.add(file, parts, outer)
        elif other := file.referred_to(written):
            matrix = Matrix44.translate(*-Vec3(other.document.header.get("$INSBASE", (0, 0, 0)))) @ insert.matrix44()
            self.add(other, self._copies(other.document.modelspace(), matrix, outer), outer)
        elif not outer.is_hidden:
            self.missing[written] = outer.layer

    def add(self, file: DxfFile, entities: Iterable[Any], outer: Entity) -> None:
        for source in entities:
            kind, layer = source.dxftype(), _layer_of(source, outer)
            is_invisible = source.dxf.is_supported("invisible") and source.dxf.invisible
            is_hidden = bool(outer.is_hidden or is_invisible or layer.lower() in file.frozen_layers)
            if kind == "INSERT":  # A block on a layer that is only switched off still shows its other layers.
                for insert in source.multi_insert() if source.mcount > 1 else [source]:
                    self._add_insert(file, insert, Entity(layer, None, outer.blocks, is_hidden))
            elif kind in CURVES | FILLS and not (kind == "POLYLINE" and source.get_mode().endswith("Mesh")):
                is_off = layer.lower() in file.layers_off
                self.entities.append(Entity(layer, source, outer.blocks, is_hidden or is_off))
            elif not is_hidden:
                self.skipped[layer, "POLYLINE mesh" if kind == "POLYLINE" else kind] += 1


def _layer_of(source: Any, outer: Entity) -> str:
    """Return an entity's layer. On layer 0, an entity takes the layer of its block."""
    if source.dxf.is_supported("layer"):
        layer = source.dxf.layer
    else:  # ezdxf does not know this type, which may be a wall from AutoCAD Architecture.
        layer = source.graphic_properties().get("layer", "0") if hasattr(source, "graphic_properties") else "0"
    return outer.layer if layer == "0" else str(ezdxf.decode_dxf_unicode(layer))


def contents_of(file: DxfFile) -> Contents:
    contents = Contents()
    try:
        contents.add(file, file.document.modelspace(), Entity("0", None, (), False))
    except InputError:
        raise
    except Exception as error:  # ezdxf raises many kinds of error on a damaged file.
        raise problem_at(file.path, None, f"a block cannot be placed: {excerpt(error, 150)}.") from error
    return contents
