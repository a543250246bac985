"""Extract the floors and named areas of a site, which figures and replays both draw."""

from typing import Any

import numpy as np
import shapely

from pedca.site.shapes import Shape, polygons

SiteDescription = dict[str, Any]
"""A site is described as `site_description` returns it."""


def floors_of(site: SiteDescription) -> dict[str, SiteDescription]:
    """Return a building's floors, each in the form of a site. A site without floors comes under an empty name."""
    shared = {"bounds": shapely.from_wkt(site["walkable"]).bounds, "gates": site.get("gates", [])}
    return {name: floor | shared for name, floor in site.get("floors", {"": site}).items()}


def shut_areas(site: SiteDescription) -> set[str]:
    """Return the areas and doors whose gate never opens."""
    gates = [gate for gate in site.get("gates", ()) if "timetable" in gate and not gate["timetable"]["changes"]]
    return {name for gate in gates for name in gate["areas"]}


def is_passage(site: SiteDescription, name: str) -> bool:
    """Tell whether an area is a door, a gate or a goal, whose name a plan must show."""
    return site["roles"].get(name) in ("gate", "goal") or name in site.get("doors", ())


def named_flights(site: SiteDescription) -> dict[str, Shape]:
    """Return the part of each flight on this floor's map. An escalator on another's map is marked by its foot."""
    flights = {}
    for name, stair in site.get("stairs", {}).items():
        edges = np.array(stair["edges"])
        if stair["mapped"]:
            low, high = edges[0] + np.reshape(stair["mapped"], (2, 1, 1)) * (edges[1] - edges[0])
            flights[name] = shapely.MultiPoint([*low, *high]).convex_hull
        elif "escalator" in stair:
            flights[name] = shapely.Point(edges[0].mean(axis=0))
    return {name: shape for name, shape in flights.items() if name not in site["areas"]}


def areas_of(site: SiteDescription) -> dict[str, Shape]:
    """Clip the named areas to the walkable ground, so that no obstacle looks like floor. An area off it stays whole."""
    walkable = shapely.union_all(polygons(shapely.from_wkt(site["walkable"])))
    whole = {name: shapely.from_wkt(text) for name, text in site["areas"].items()}
    cut = {
        name: shapely.MultiPolygon(polygons(shapely.union_all(polygons(area)) & walkable))
        for name, area in whole.items()
    }
    return {name: cut[name] if cut[name].area > area.area / 10 else area for name, area in whole.items()}
