"""The elements of an IFC file, as triangles in metres."""

import os
import re
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pedca import limits
from pedca.arrays import Floats
from pedca.errors import InputError, excerpt, problem_at
from pedca.files.packed import unpacked

SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'")
KINDS = {
    "IfcWall": "wall",
    "IfcCurtainWall": "wall",
    "IfcColumn": "wall",
    "IfcPlate": "wall",
    "IfcChimney": "wall",
    "IfcRailing": "railing",
    "IfcWindow": "window",
    "IfcDoor": "door",
    "IfcSlab": "slab",
    "IfcRoof": "roof",
    "IfcSpace": "space",
    "IfcStair": "stair",
    "IfcStairFlight": "stair",
    "IfcRamp": "stair",
    "IfcRampFlight": "stair",
}
IN_NOBODYS_WAY = (
    *("IfcSpatialStructureElement", "IfcFeatureElement", "IfcAnnotation", "IfcGrid", "IfcVirtualElement", "IfcPort"),
    *("IfcFooting", "IfcPile", "IfcCovering", "IfcReinforcingElement", "IfcFastener", "IfcStructuralItem"),
)
STAIR_WORDS = re.compile("stair|trepp|escali|escaler|trap|scala", re.IGNORECASE)
MOST_PROXIES = 500
SMALLER = "Export only the architectural model, or only some storeys."


@dataclass
class Element:
    kind: str
    name: str
    triangles: Floats
    """By triangle, corner and axis."""
    whole: int
    """The number of the stair or wall that it is a part of, or else its own."""
    long_name: str = ""
    is_external: bool = False
    along: Floats | None = None
    """For a door: the direction of its wall."""
    width: float | None = None
    opening: Floats | None = None
    """For a door: the triangles of the opening that it fills."""

    def __post_init__(self) -> None:
        self.low, self.high = self.triangles.min(axis=(0, 1)), self.triangles.max(axis=(0, 1))


@dataclass
class IfcModel:
    elements: list[Element]
    storeys: list[tuple[str, float, float]]
    """Each one's name, its height in the model, and its height above the building's own zero."""
    unused: Counter[str] = field(default_factory=Counter)
    without_shape: Counter[str] = field(default_factory=Counter)

    def of_kind(self, *kinds: str) -> list[Element]:
        return [element for element in self.elements if element.kind in kinds]


def _open(path: Path) -> Any:
    try:
        data = unpacked(path, limits.IFC_BYTES, ".ifc")
    except InputError as error:
        raise InputError(f"{error} {SMALLER}" if "limit" in str(error) else str(error)) from error
    try:
        import ifcopenshell
    except ImportError as error:
        raise problem_at(path, None, "reading IFC needs ifcopenshell. Install it: pip install 'pedca[ifc]'") from error
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", errors="replace").encode()
    data = data.removeprefix(b"\xef\xbb\xbf").strip()
    if not data.startswith(b"ISO-10303-21") or not (schema := SCHEMA.search(data)):
        raise problem_at(path, None, "is not an IFC file in STEP text. Export the model as .ifc, and not as XML.")
    if b"END-ISO-10303-21" not in data[-1000:]:
        raise problem_at(path, None, "ends too early, so parts of the building are missing. Export it again.")
    if (name := schema[1].decode(errors="replace").upper()) != "IFC2X3" and not name.startswith("IFC4"):
        cause = f"has the schema {excerpt(name)}, which cannot be read. Export it again as IFC2X3 or IFC4."
        raise problem_at(path, None, cause)
    with tempfile.TemporaryDirectory() as folder:
        (plain := Path(folder) / "model.ifc").write_bytes(data + b"\n")
        try:
            return ifcopenshell.open(plain)
        except (ifcopenshell.Error, OSError, RuntimeError) as error:
            cause = f"cannot be read as IFC: {excerpt(error, 150)}. Export it again as IFC2X3 or IFC4."
            raise problem_at(path, None, cause) from error


def _whole_of(product: Any) -> Any:
    from ifcopenshell.util.element import get_aggregate

    for _ in range(limits.SHAPE_DEPTH):
        if (parent := get_aggregate(product)) is None or not parent.is_a("IfcElement"):
            break
        product = parent
    return product


def _kind_of(product: Any) -> str | None:
    """A part is what its whole is: a stair's landing, a curtain wall's mullion, a roof's slab, a wall's layer."""
    own, whole = (next((KINDS[key] for key in KINDS if each.is_a(key)), None) for each in (product, _whole_of(product)))
    style = getattr(product, "PredefinedType", None)
    if own == "slab" and (whole == "roof" or style == "ROOF"):
        return "roof"
    if whole == "stair" or (own == "slab" and style == "LANDING"):
        return "stair" if own in ("stair", "slab") else own if own == "railing" else None
    if product.is_a("IfcCovering") and style == "FLOORING":
        return "slab"
    return own or (whole if whole in ("wall", "slab") else None)


def _meshes(file: Any, products: list[Any], path: Path) -> dict[int, Floats]:
    import ifcopenshell.geom

    settings, meshes, count = ifcopenshell.geom.settings(), {}, 0
    settings.set("use-world-coords", True)
    shapes = ifcopenshell.geom.iterator(settings, file, min(os.cpu_count() or 1, 4), include=products)
    has_more = bool(products) and shapes.initialize()
    while has_more:
        shape = shapes.get()
        triangles = np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3)).astype(int)]
        if len(triangles) and np.isfinite(triangles).all():
            meshes[shape.id] = triangles
        if (count := count + len(triangles)) > limits.IFC_TRIANGLES:
            raise problem_at(path, None, f"has over {limits.IFC_TRIANGLES:,} triangles, which is the limit. {SMALLER}")
        has_more = bool(shapes.next())
    return meshes


def _element(product: Any, kind: str, meshes: dict[int, Floats], scale: float) -> Element:
    from ifcopenshell.util.element import get_psets
    from ifcopenshell.util.placement import get_local_placement

    whole = _whole_of(product)
    name = (whole if kind == "stair" else product).Name
    element = Element(kind, " ".join(str(name or "").split()), meshes[product.id()], whole.id())
    if kind in ("door", "space"):
        element.is_external = any(own.get("IsExternal") is True for own in get_psets(product).values())
    if kind == "space":
        element.long_name = " ".join(str(product.LongName or "").split())
    if kind == "door":
        element.along = get_local_placement(product.ObjectPlacement)[:2, 0] if product.ObjectPlacement else None
        element.width = product.OverallWidth and product.OverallWidth * scale
        element.opening = next((meshes.get(each.RelatingOpeningElement.id()) for each in product.FillsVoids), None)
    return element


def _model_of(file: Any, path: Path) -> IfcModel:
    from ifcopenshell.util.placement import get_local_placement
    from ifcopenshell.util.unit import calculate_unit_scale

    scale, model = calculate_unit_scale(file), IfcModel([], [])
    kinds = {product: _kind_of(product) for product in file.by_type("IfcProduct")}
    used = [each for each, kind in kinds.items() if kind and (each.Representation or not each.IsDecomposedBy)]
    # Some programs export a stair with no class of its own.
    proxies = [
        each
        for each, kind in kinds.items()
        if not kind and each.is_a("IfcBuildingElementProxy") and each.Representation
    ]
    has_stairs = "stair" in kinds.values()
    proxies = [each for each in proxies if not has_stairs or STAIR_WORDS.search(f"{each.Name} {each.ObjectType}")]
    kinds |= dict.fromkeys(proxies[:MOST_PROXIES], "proxy")
    used += proxies[:MOST_PROXIES]
    if len(used) > limits.IFC_ELEMENTS:
        cause = f"has {len(used):,} walls, slabs, doors and the like, and the limit is {limits.IFC_ELEMENTS:,}."
        raise problem_at(path, None, f"{cause} {SMALLER}")
    openings = [each.RelatingOpeningElement for door in used if kinds[door] == "door" for each in door.FillsVoids]
    meshes = _meshes(file, [each for each in used + openings if each.Representation], path)
    model.elements = [_element(each, str(kinds[each]), meshes, scale) for each in used if each.id() in meshes]
    model.without_shape.update(each.is_a() for each in used if each.id() not in meshes and not each.IsDecomposedBy)
    model.unused.update(
        each.is_a()
        for each, kind in kinds.items()
        if not kind and each.Representation and not any(map(each.is_a, IN_NOBODYS_WAY))
    )
    for storey in file.by_type("IfcBuildingStorey"):
        stated = (storey.Elevation or 0.0) * scale
        placed = get_local_placement(storey.ObjectPlacement)[2, 3] * scale if storey.ObjectPlacement else stated
        model.storeys.append((" ".join(str(storey.Name or "").split()), float(placed), stated))
    return model


def read_model(path: Path) -> IfcModel:
    file = _open(path)
    try:
        model = _model_of(file, path)
    except (RuntimeError, AttributeError, TypeError, IndexError, KeyError) as error:  # a dangling reference, mostly
        raise problem_at(path, None, f"is damaged: {excerpt(error, 150)}. Export it again.") from error
    if not model.of_kind("wall", "slab", "space"):
        cause = "has no geometry for any wall, slab or space. Export it with its 3D bodies, as in the Reference View."
        raise problem_at(path, None, cause)
    return model
