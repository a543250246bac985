"""The addition of a floor to a site."""

from typing import Any

import shapely

from pedca.editor.floors import EditedFloor
from pedca.editor.nested import mapping_at, value_at
from pedca.errors import InputError
from pedca.files.yaml_editing import moved_under
from pedca.quantities import METRES_PER_UNIT, unit_called
from pedca.scenario.site_schema import PlanSettings
from pedca.site.shapes import polygons

GROUND_FLOOR = "ground"
SMOOTHED_BY = 0.02  # metres


def floor_like(data: dict[str, Any], floor: EditedFloor) -> dict[str, Any]:
    """Return the keys of an empty floor with this one's outline, in the same coordinates."""
    if not floor.drawing:
        raise InputError("Mend this floor's plan first, or draw it with the tool Floor outline.")
    if floor.ground.drawing and floor.ground.drawing.floors:
        raise InputError("The floors are those of the file.")
    frame, site = floor.ground.frame, mapping_at(data, ("site",))
    if unit_called(frame.scale) not in METRES_PER_UNIT:
        raise InputError("This drawing has a scale of its own. Add the floor in the scenario's text, in metres.")
    unit = {"unit": unit_called(frame.scale)} if unit_called(frame.scale) != (site.get("unit") or "m") else {}
    crs = {"crs": frame.file_crs} if frame.file_crs and not frame.placement and not site.get("crs") else {}
    outline = max(polygons(floor.drawing.footprint()), key=shapely.area).simplify(SMOOTHED_BY)
    corners = floor.in_file(floor.on_page(shapely.get_coordinates(outline)[:-1]))
    return (crs or unit) | {"walkable": value_at(data, (*floor.key, "walkable")) or corners}


def make_ground_floor(data: dict[str, Any], text: str) -> str:
    """Turn a site's single plan into a floor. Return the text with the plan's lines moved, so that comments stay."""
    site = data["site"]
    moved = [name for name in site if name in PlanSettings.model_fields and name not in ("unit", "crs")]
    site["floors"] = {GROUND_FLOOR: {name: site.pop(name) for name in moved} | {"level": 0}}
    for section in ("lines", "areas"):
        measured = mapping_at(data, ("measure", section))
        for name, shape in measured.items():
            measured[name] = {"floor": GROUND_FLOOR} | (shape if isinstance(shape, dict) else {"shape": shape})
    return moved_under(text, ("site",), moved, ["floors", GROUND_FLOOR])
