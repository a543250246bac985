"""A scenario's fire is read, placed on the site's cells, and checked against the site."""

import math
import os
from pathlib import Path

import numpy as np

from pedca.arrays import Ints, union
from pedca.errors import listed, nearest_name, point_text, suggestion
from pedca.hazards.fire import NEEDS, NO_POINT, Fire, Sampling, SiteFire
from pedca.hazards.formulas import LIT_SIGNS, REFLECTING_SIGNS
from pedca.hazards.history import History, Limits
from pedca.hazards.placing import points_of_planes, points_of_zones, spread_to_neighbours
from pedca.scenario.diagnostics import Diagnostics
from pedca.scenario.fire_schema import FireSettings
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.reading import ScenarioSpec
from pedca.site.building import Building

FILE = ("fire", "file")
FAR_OFF = 0.5  # metres
WORTH_NAMING = 2.0  # m². Less of a floor than this may lie outside the fire's data without a warning.
NAMES = {"co": "CO", "co2": "CO2", "o2": "O2", "hcn": "HCN"}


def limits_of(settings: FireSettings) -> Limits:
    written, factor = settings.limits, LIT_SIGNS if settings.lit_signs else REFLECTING_SIGNS
    return Limits(written.visibility, written.temperature or math.inf, written.gas_dose, written.heat_dose, factor)


def sampling_for(settings: FireSettings, plan: Building) -> Sampling:
    levels = {round(surface.level - settings.shift[2], 6) for surface in plan.surfaces if not surface.flight}
    return Sampling(tuple(sorted(levels)), settings.height, limits_of(settings))


def fire_inputs(spec: ScenarioSpec) -> list[Path]:
    """Return the fire's file and the files that it names, or nothing without a fire."""
    if (path := spec.files().get(FILE)) is None:
        return []
    from pedca.hazards.reading import fire_files

    return [Path(os.path.normpath(each)) for each in (path, *fire_files(path))]


def read_fire_of(spec: ScenarioSpec, plan: Building) -> Fire:
    """Read the scenario's fire at the site's levels. Raises InputError."""
    from pedca.hazards.reading import read_fire  # A job that is handed its fire needs no reader.

    assert spec.settings.fire is not None
    return read_fire(spec.files()[FILE], sampling_for(spec.settings.fire, plan))


def _area_names(plan: Building) -> list[str]:
    return [*plan.area_groups, *plan.areas, *filter(None, plan.surface_numbers), "everywhere"]


def areas_of_rooms(fire: Fire, settings: FireSettings, named_areas: NamedAreas) -> dict[str, list[str]]:
    """Return the areas or floors that each zone fills: those that `rooms` names, or else its namesake."""
    names, rooms, filled = _area_names(named_areas.plan), settings.rooms or {}, {}
    by_lower_case = {name.lower(): name for name in names}
    for room in fire.zones:
        if room in rooms:
            filled[room] = list(rooms[room])
        elif room in names or room.lower() in by_lower_case or named_areas.floors_named(room):
            filled[room] = [room if room in names else by_lower_case.get(room.lower(), room)]
    return filled


def _zones(fire: Fire, settings: FireSettings, named_areas: NamedAreas) -> list[tuple[int, Ints]]:
    """Return each zone's point and cells."""
    diagnostics, rooms, zones = named_areas.diagnostics, settings.rooms or {}, []
    names, word = _area_names(named_areas.plan), "area" if fire.kind == "table" else "room"
    for room in rooms:
        if room not in fire.zones:
            diagnostics.refuse(
                ("fire", "rooms", room), f'the fire has no {word} "{room}". {suggestion(room, fire.zones)}'
            )
    for room, areas in (filled := areas_of_rooms(fire, settings, named_areas)).items():
        key = ("fire", "rooms", room) if room in rooms else FILE
        zones.append((fire.zones[room], union(_cells_named(area, key, named_areas) for area in areas)))
    if unmatched := [room for room in fire.zones if room not in filled]:
        hint = f' Did you mean "{near}"?' if (near := nearest_name(unmatched[0], names)) else ""
        quoted = listed([f'"{room}"' for room in unmatched])
        cause = f"the site has no area for the fire's {word}{'s' * (len(unmatched) > 1)} {quoted}.{hint}"
        # A zone model may have rooms that nobody enters, such as a shaft, but a table is written for its site.
        report = diagnostics.warn if zones and fire.kind != "table" else diagnostics.refuse
        report(FILE, f"{cause} Match them with fire.rooms.")
    return zones


def _cells_named(name: str, key: tuple[str, ...], named_areas: NamedAreas) -> Ints:
    if floors := named_areas.floors_named(name):
        return union(map(named_areas.indoor_cells, floors))
    return named_areas.cells([name], key, "room")


def _points(fire: Fire, settings: FireSettings, named_areas: NamedAreas) -> tuple[Ints, History]:
    lattice, history = named_areas.lattice, fire.history
    if fire.kind == "fds":
        of_a_stair = [bool(surface.flight) or surface.is_between_flights for surface in named_areas.plan.surfaces]
        is_on_a_stair = np.repeat(of_a_stair, np.diff(lattice.first_cell))
        points = points_of_planes(fire.planes, lattice, np.array(settings.shift), is_on_a_stair)
    else:
        points, history = points_of_zones(_zones(fire, settings, named_areas), len(lattice), history)
    if fire.kind != "table":
        spread_to_neighbours(points, lattice)
    return points, history


def _extent(x: list[float], y: list[float]) -> str:
    return f"from {point_text((min(x), min(y)))} to {point_text((max(x), max(y)))}"


def _check_cover(fire: SiteFire, settings: FireSettings, named_areas: NamedAreas) -> None:
    diagnostics, lattice, planes = named_areas.diagnostics, named_areas.lattice, fire.source.planes
    if fire.source.kind == "fds" and (fire.point_of_cell == NO_POINT).all():
        x = [edge + settings.shift[0] for plane in planes for edge in plane.x[[0, -1]]]
        y = [edge + settings.shift[1] for plane in planes for edge in plane.y[[0, -1]]]
        west, south, east, north = named_areas.plan.free.bounds
        where = f"Its slices reach {_extent(x, y)}, and the site {_extent([west, east], [south, north])}. " * bool(x)
        diagnostics.refuse(FILE, f"the fire misses the site. {where}Move it with fire.shift.")
        return
    lacking, first = [], []
    for number, surface in enumerate(named_areas.plan.surfaces if fire.source.kind != "table" else ()):
        cells = named_areas.indoor_cells(number)
        cells = cells[fire.point_of_cell[cells] == NO_POINT]
        if (size := len(cells) * lattice.cell**2) >= WORTH_NAMING:
            first.append(lattice.points[cells[len(cells) // 2]])
            lacking.append(f"{size:,.0f} m²" + f' of "{surface.name}"' * bool(surface.name))
    if lacking:
        cause = f"the fire has no data for {listed(lacking, 5)}, as at {point_text(first[0])}."
        diagnostics.warn(FILE, f"{cause} The air there is taken to stay clear.", *first)


def _cautions(fire: SiteFire, spec: ScenarioSpec, plan: Building) -> list[str]:
    """Return the reasons why results with this fire may be too hopeful."""
    source, cautions, shift = fire.source, list(fire.source.warnings), spec.settings.fire.shift[2]  # type: ignore[union-attr]
    floors = {round(each.level - shift, 6) for each in plan.surfaces if not (each.flight or each.is_between_flights)}
    if far := [taken for taken in source.slices if taken.level in floors and taken.off_by > FAR_OFF]:
        worst = max(far, key=lambda taken: taken.off_by)
        cautions.append(
            f'the nearest slice of "{worst.name}" lies {worst.z - worst.level:.2f} m above the floor at '
            f"{worst.level + shift:g} m, which is {worst.off_by:.2f} m from fire.height."
        )
    gases = [name for quantity, name in NAMES.items() if quantity not in source.quantities]
    if source.kind != "table" and "gas_dose" in fire.unknown:
        cautions.append("the fire has no CO, HCN or O2, so nobody's gas dose is known.")
    elif source.kind != "table" and gases:
        hcn = " HCN can multiply it many times." * ("HCN" in gases)
        cautions.append(f"the fire has no {' or '.join(gases)}, so the gas dose may be too low.{hcn}")
    if "heat_dose" in fire.unknown:
        cautions.append("the fire has no temperature, so nobody's heat dose is known, and heat limits nothing.")
    if source.kind == "table" and (
        left_out := [name for name, needs in NEEDS.items() if needs.isdisjoint(source.quantities)]
    ):
        cautions.append(f"the table has no values from which to find {' or '.join(left_out)}, so pedca gives 0.")
    if source.span[0] > 0:
        cautions.append(f"the fire's data begin at {source.span[0]:g} s. Until then the air is taken to be clear.")
    if (kept_apart := np.diff(fire.history.times[1:]).max(initial=0)) > 1.5 * source.frame_gap > 0:
        cautions.append(
            f"the fire is so large that only a frame every {kept_apart:.3g} s is kept, so people meet smoke up to that "
            "much too late. The available times use every frame."
        )
    if any(group.source for group in spec.settings.groups):
        cautions.append("people who wait outside a source meet no smoke, and take no dose, until they enter.")
    return cautions


def place_fire(spec: ScenarioSpec, named_areas: NamedAreas, fire: Fire | None) -> SiteFire | None:
    """Place the scenario's fire, which is read unless it is given. Problems go to the diagnostics."""
    if (settings := spec.settings.fire) is None:
        return None
    diagnostics: Diagnostics = named_areas.diagnostics
    with diagnostics.checking(FILE):
        fire = fire or read_fire_of(spec, named_areas.plan)
    if fire is None:
        return None
    if fire.kind == "fds" and settings.rooms:
        diagnostics.refuse(("fire", "rooms"), "rooms is for CFAST or a table. FDS has coordinates of its own.")
    points, history = _points(fire, settings, named_areas)
    limits = sampling_for(settings, named_areas.plan).limits
    effects = settings.model_dump(include={"speed_law", "avoids", "alerts", "incapacitates"})
    placed = SiteFire(fire, history, points, limits, **effects)
    _check_cover(placed, settings, named_areas)
    for caution in _cautions(placed, spec, named_areas.plan):
        diagnostics.warn(FILE, caution)
    if named_areas.landings:
        diagnostics.warn(FILE, "the lifts keep running in the fire, and people in them take no dose.")
    return placed
