"""A site: its floors, and the stairs that join them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.plan import Plan
from pedca.site.shapes import Shape, polygons
from pedca.site.stairs import HEADROOM, Flight

LARGEST_LANDING = 50.0  # m²; a smaller floor without named areas is drawn with the floor above it
OVERLAP = 1e-3  # in m and m²; less is rounding


@dataclass(frozen=True, eq=False)
class Surface:
    """A floor, or a flight of stairs."""

    name: str
    plan: Plan
    level: float
    """For a flight, that of its top."""
    portals: list[tuple[str, Shape]]
    """The parts of its outline that lead onto another surface, with that one's name."""
    flight: Flight | None = None
    shares: tuple[float, float] = (0.0, 1.0)
    """The part of the flight that it stands for."""
    repeated_from: str | None = None
    is_from_file: bool = False

    @property
    def is_part_of_a_stair(self) -> bool:
        return self.is_from_file or bool(self.plan.area_groups)

    @property
    def is_a_landing(self) -> bool:
        return not (self.flight or self.plan.areas or self.plan.free.area > LARGEST_LANDING)

    @property
    def is_between_flights(self) -> bool:
        """Whether this is a landing within a stair, where no lift stops."""
        return self.is_a_landing and len(self.portals) > 1

    def halves(self, floor_above: float) -> list["Surface"]:
        """A flight's part in the well of the floor at that level, and the rest."""
        assert self.flight is not None
        bottom, top = self.flight.levels
        cut = min(max(1 - (HEADROOM + top - floor_above) / (top - bottom), 0.0), 1.0)
        line = shapely.LineString((1 - cut) * self.flight.edges[0] + cut * self.flight.edges[1])
        return [
            replace(
                self,
                plan=replace(self.plan, free=self.flight.between(*shares)),
                portals=[*self.portals, ("", line)],
                shares=shares,
                level=level,
            )
            for shares, level in (((cut, 1.0), top), ((0.0, cut), bottom))
            if shares[0] < shares[1]
        ]

    def level_at(self, points: Floats) -> Floats:
        return self.flight.level_at(points) if self.flight else np.full(len(points), float(self.level))

    def plane(self) -> Floats:
        """The level at the origin, and its rise to the east and to the north."""
        if self.flight is None:
            return np.array([self.level, 0.0, 0.0])
        corners, middle = self.flight.edges.reshape(4, 2), self.flight.edges.mean(axis=(0, 1))
        level, *rise = np.linalg.lstsq(np.column_stack([np.ones(4), corners - middle]), self.level_at(corners))[0]
        return np.array([level - middle @ rise, *rise])

    def lacks_headroom_with(self, other: "Surface") -> Floats | None:
        """A point at which the two lie over each other too closely, if there is one."""
        for shared in polygons(self.plan.free.intersection(other.plan.free)):
            corners = shapely.get_coordinates(shared.buffer(-OVERLAP))
            gaps = self.level_at(corners) - other.level_at(corners)
            if len(gaps) and max(gaps.min(), -gaps.max()) < HEADROOM - 0.01:
                return corners[np.abs(gaps).argmin()]
        return None


@dataclass(frozen=True, eq=False)
class Building(Plan):
    """Every site is a building. As a plan, it is all its floors seen from above at once."""

    surfaces: tuple[Surface, ...] = ()

    @classmethod
    def of_one_floor(cls, plan: Plan) -> "Building":
        return cls(**vars(plan), surfaces=(Surface("", plan, 0.0, []),))

    @property
    def has_floors(self) -> bool:
        """False for a plain plan, whose one floor has no name, and whose results have no dimension for it."""
        return self.surfaces[0].name != ""

    def surface_with(self, area: str) -> Surface:
        return self.surfaces[self.surface_of_area[area]]

    @cached_property
    def surface_numbers(self) -> dict[str, int]:
        return {surface.name: number for number, surface in enumerate(self.surfaces)}

    @cached_property
    def surface_of_area(self) -> dict[str, int]:
        return {name: number for number, surface in enumerate(self.surfaces) for name in surface.plan.areas}

    @cached_property
    def sheets(self) -> dict[str, list[Surface]]:
        """The surfaces that are mapped together, from the lowest up: a floor, with the stairs and landings below it."""
        floors = [surface for surface in self.surfaces if not surface.flight]
        main = [surface for surface in floors if not surface.is_a_landing]
        sheets = [[surface] for surface in main]

        def sheet_for(surface: Surface) -> list[Surface] | None:
            reached = {name for name, _ in surface.portals}
            near = sorted(
                sheets, key=lambda sheet: (sheet[0].level < surface.level, abs(sheet[0].level - surface.level))
            )
            joined = [sheet for sheet in near if any(each.name in reached for each in sheet)] or near[:1]
            if surface.is_part_of_a_stair:  # the middle of a stair touches neither floor
                joined += [sheet for sheet in near if 0 <= surface.level - sheet[0].level < HEADROOM + 0.01]
            for sheet in joined:
                if all(each.plan.free.intersection(surface.plan.free).area < OVERLAP for each in sheet):
                    return sheet
            return None

        for surface in sorted(
            (surface for surface in self.surfaces if surface not in main), key=lambda surface: -surface.level
        ):
            above = surface.level
            if surface.is_part_of_a_stair:
                above = min((floor.level for floor in main if floor.level >= above), default=above)
            for part in surface.halves(above) if surface.flight and sheet_for(surface) is None else [surface]:
                if (sheet := sheet_for(part)) is None:
                    sheet = next((own for own in sheets if own[0].name == part.name), None)
                if sheet is None:
                    sheets.append([part])
                else:
                    sheet.append(part)
        return {sheet[0].name: sheet for sheet in sorted(sheets, key=lambda sheet: sheet[0].level)}
