"""The floors and named areas in a site's description, which figures and replays both draw."""

from typing import Any

import shapely

from pedca.site.shapes import Shape, polygons

SiteDescription = dict[str, Any]
"""A site as `site_description` returns it."""


def floors_of(site: SiteDescription) -> dict[str, SiteDescription]:
    """A building's floors, each in the form of a site; or else the site itself, under an empty name."""
    bounds = shapely.from_wkt(site["walkable"]).bounds
    return {name: floor | {"bounds": bounds} for name, floor in site.get("floors", {"": site}).items()}


def areas_of(site: SiteDescription) -> dict[str, Shape]:
    """Cut to the walkable ground, so that no obstacle looks like floor. One that lies off it stays whole."""
    walkable = shapely.union_all(polygons(shapely.from_wkt(site["walkable"])))
    whole = {name: shapely.from_wkt(text) for name, text in site["areas"].items()}
    cut = {
        name: shapely.MultiPolygon(polygons(shapely.union_all(polygons(area)) & walkable))
        for name, area in whole.items()
    }
    return {name: cut[name] if cut[name].area > area.area / 10 else area for name, area in whole.items()}
