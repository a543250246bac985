"""The features of a GeoJSON file."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from pedca import limits
from pedca.errors import excerpt, problem_at
from pedca.files.packed import unpacked_members
from pedca.files.text import decode
from pedca.site.readers.roles import placed
from pedca.site.shapes import Shape, ShapeError, checked

NUMBER = "Number"  # This key holds a feature's number. It cannot clash, since its properties' keys are in lower case.
LONGITUDE_LATITUDE = "EPSG:4326"
MALFORMED = (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError, ShapelyError)


def load_geojson(path: Path) -> tuple[dict[str, Any], str | None]:
    """Return the document, and the coordinate system that it names, if any."""
    texts = [decode(data, path) for data in unpacked_members(path, limits.FILE_BYTES, ".geojson").values()]
    if len(texts) != 1:  # IMDF is an archive with a file for each type of feature.
        merged = [feature for text in texts for feature in _parsed(text, path)[0].get("features") or []]
        return {"type": "FeatureCollection", "features": merged}, None
    return _parsed(texts[0], path)


def _parsed(text: str, path: Path) -> tuple[dict[str, Any], str | None]:
    if text.count("[") > limits.CORNERS:
        raise problem_at(path, None, f"has more than {limits.CORNERS:,} corners, which is the limit.")
    try:
        document = json.loads(text)
        named = document.get("crs") and document["crs"]["properties"]
        return document, str(named.get("name") or f"EPSG:{named['code']}") if named else None
    except json.JSONDecodeError as error:
        raise problem_at(path, error.lineno, f"is not valid JSON: {error.msg.lower()}.") from error
    except MALFORMED as error:
        raise problem_at(path, None, "is JSON, but not a GeoJSON object with a readable `crs`.") from error


def _geometry_of(feature: Any) -> Any:
    if not isinstance(feature, dict) or not isinstance(feature.get("type"), str):
        raise ShapeError('its "type" is missing or null. It should be "Feature", or that of a geometry')
    geometry = feature["geometry"] if feature["type"] == "Feature" else feature
    if isinstance(geometry, dict) and not isinstance(geometry.get("type"), str):
        raise ShapeError('the "type" of its geometry is missing or null. It should be one such as "Polygon"')
    return geometry


def features(document: dict[str, Any], path: Path) -> Iterator[tuple[dict[str, Any], Shape]]:
    """Yield each feature's properties, with keys in lower case, and its shape."""
    if not isinstance(document.get("type"), str):
        raise problem_at(path, None, 'its "type" is missing or null. It should be "FeatureCollection".')
    members = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(members, list):
        raise problem_at(path, None, 'its "features" should be a list.')
    for number, feature in enumerate(members, 1):
        with placed(path, subject=f"feature {number}"):
            try:
                geometry = _geometry_of(feature)
                properties = {str(key).lower(): value for key, value in (feature.get("properties") or {}).items()}
                with np.errstate(all="ignore"):
                    shape = shapely.geometry.shape(geometry) if geometry else None
            except ShapeError:
                raise
            except MALFORMED as error:
                raise ShapeError(f"it is not a GeoJSON geometry: {excerpt(error)}") from error
            if shape is not None and not shape.is_empty:
                identity = {key: feature[key] for key in ("feature_type", "id") if key in feature}
                yield identity | properties | {NUMBER: number}, checked(shape)
