"""Extract the floors and named areas of a site, which figures and replays both draw."""

from typing import Any

import shapely

from pedca.site.shapes import Shape, polygons

SiteDescription = dict[str, Any]
"""A site is described as `site_description` returns it."""


def floors_of(site: SiteDescription) -> dict[str, SiteDescription]:
    """Return a building's floors, each in the form of a site. A site without floors comes under an empty name."""
    bounds = shapely.from_wkt(site["walkable"]).bounds
    return {name: floor | {"bounds": bounds} for name, floor in site.get("floors", {"": site}).items()}


def areas_of(site: SiteDescription) -> dict[str, Shape]:
    """Clip the named areas to the walkable ground, so that no obstacle looks like floor. An area off it stays whole."""
    walkable = shapely.union_all(polygons(shapely.from_wkt(site["walkable"])))
    whole = {name: shapely.from_wkt(text) for name, text in site["areas"].items()}
    cut = {
        name: shapely.MultiPolygon(polygons(shapely.union_all(polygons(area)) & walkable))
        for name, area in whole.items()
    }
    return {name: cut[name] if cut[name].area > area.area / 10 else area for name, area in whole.items()}
