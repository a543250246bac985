"""A site: its floors, and the stairs that join them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely

from pedca.arrays import Floats
from pedca.site.plan import Plan
from pedca.site.seating import Aisle, stepped_aisles
from pedca.site.shapes import Shape, polygons
from pedca.site.stairs import HEADROOM, Flight

LARGEST_LANDING = 50.0  # A floor without named areas that is smaller than this, in m², is drawn with the one above.
OVERLAP = 1e-3  # A smaller overlap, in m or m², is a rounding error.


@dataclass(frozen=True, eq=False)
class Surface:
    """A floor, or a flight of stairs."""

    name: str
    plan: Plan
    level: float
    """A flight has the level of its top."""
    portals: list[tuple[str, Shape]]
    """Portals are the parts of the outline that lead onto another surface. Each comes with that surface's name."""
    flight: Flight | None = None
    shares: tuple[float, float] = (0.0, 1.0)
    """This is the part of the flight that the surface covers, from 0 at the bottom to 1 at the top."""
    repeated_from: str | None = None
    is_from_file: bool = False
    stair: str | None = None
    """A flight names the stair that it belongs to."""
    landings: dict[str, Shape] = field(default_factory=dict)
    """Each stairwell that has a door on this floor has this landing behind it."""

    @property
    def is_part_of_a_stair(self) -> bool:
        """Whether this may be one of several flights and landings of a stair."""
        return self.is_from_file or self.stair not in (None, self.name)

    @cached_property
    def stepped_aisles(self) -> list[Aisle]:
        return stepped_aisles(self.plan.seating, self.plan.free)

    @property
    def is_a_landing(self) -> bool:
        return not (self.flight or self.plan.areas or self.plan.free.area > LARGEST_LANDING)

    @property
    def is_between_flights(self) -> bool:
        """Whether this is a landing within a stair, where no lift stops."""
        return self.is_a_landing and len(self.portals) > 1

    def halves(self, floor_above: float) -> list["Surface"]:
        """Split a flight into the part that lies in the well of the floor at that level, and the rest."""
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
        """Return the surface's level at the origin, and its gradients to the east and to the north."""
        if self.flight is None:
            return np.array([self.level, 0.0, 0.0])
        corners, middle = self.flight.edges.reshape(4, 2), self.flight.edges.mean(axis=(0, 1))
        level, *rise = np.linalg.lstsq(np.column_stack([np.ones(4), corners - middle]), self.level_at(corners))[0]
        return np.array([level - middle @ rise, *rise])

    def lacks_headroom_with(self, other: "Surface") -> Floats | None:
        """Return a point at which one surface lies too closely over the other, or None."""
        for shared in polygons(self.plan.free.intersection(other.plan.free)):
            corners = shapely.get_coordinates(shared.buffer(-OVERLAP))
            gaps = self.level_at(corners) - other.level_at(corners)
            if len(gaps) and max(gaps.min(), -gaps.max()) < HEADROOM - 0.01:
                return corners[np.abs(gaps).argmin()]
        return None


@dataclass(frozen=True, eq=False)
class Building(Plan):
    """Every site is a building. Taken as a plan, it is all its floors seen from above."""

    surfaces: tuple[Surface, ...] = ()

    @classmethod
    def of_one_floor(cls, plan: Plan) -> "Building":
        return cls(**vars(plan), surfaces=(Surface("", plan, 0.0, []),))

    @property
    def has_floors(self) -> bool:
        """This is False for a plain plan, whose one floor has no name and whose results have no floor dimension."""
        return self.surfaces[0].name != ""

    def surface_with(self, area: str) -> Surface:
        return self.surfaces[self.surface_of_area[area]]

    def aisle_at(self, point: Shape, level: float) -> str:
        """Return the name of the stepped aisle at a point on the floor of this level, or an empty string."""
        aisles = (aisle for part in self.surfaces if abs(part.level - level) < OVERLAP for aisle in part.stepped_aisles)
        return next((aisle.name for aisle in aisles if shapely.intersects(aisle.treads, point).any()), "")

    @cached_property
    def surface_numbers(self) -> dict[str, int]:
        return {surface.name: number for number, surface in enumerate(self.surfaces)}

    @cached_property
    def surface_of_area(self) -> dict[str, int]:
        return {name: number for number, surface in enumerate(self.surfaces) for name in surface.plan.areas}

    @cached_property
    def sheets(self) -> dict[str, list[Surface]]:
        """Group the surfaces that share a map, from the lowest up: each floor with the stairs and landings below it."""
        floors = [surface for surface in self.surfaces if not surface.flight]
        main = [surface for surface in floors if not surface.is_a_landing]
        sheets = [[surface] for surface in main]

        def sheet_for(surface: Surface) -> list[Surface] | None:
            reached = {name for name, _ in surface.portals}
            near = sorted(
                sheets, key=lambda sheet: (sheet[0].level < surface.level, abs(sheet[0].level - surface.level))
            )
            joined = [sheet for sheet in near if any(member.name in reached for member in sheet)] or near[:1]
            if surface.is_part_of_a_stair:  # The middle of a stair touches neither floor.
                joined += [sheet for sheet in near if 0 <= surface.level - sheet[0].level < HEADROOM + 0.01]
            for sheet in joined:
                if all(member.plan.free.intersection(surface.plan.free).area < OVERLAP for member in sheet):
                    return sheet
            return None

        for surface in sorted((other for other in self.surfaces if other not in main), key=lambda other: -other.level):
            above = surface.level
            if surface.is_part_of_a_stair:
                above = min((floor.level for floor in main if floor.level >= above), default=above)
            for part in surface.halves(above) if surface.flight and sheet_for(surface) is None else [surface]:
                sheet = sheet_for(part) or next((sheet for sheet in sheets if sheet[0].name == part.name), None)
                if sheet is None:
                    sheets.append([part])
                else:
                    sheet.append(part)
        return {sheet[0].name: sheet for sheet in sorted(sheets, key=lambda sheet: sheet[0].level)}
