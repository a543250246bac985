"""This module starts all of a scenario's measures, and collects their results."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pedca.arrays import Array, Flags, Floats, padded
from pedca.measures.areas import Samples, area_results, start_samples
from pedca.measures.clearance import Zones, ZoneWatch, start_zone_watch
from pedca.measures.crushes import CrushWatch, Squares, start_crush_watch
from pedca.measures.distances import Distances, Inclines
from pedca.measures.lines import Crossings, line_results, start_crossings
from pedca.measures.maps import TileCounts, map_results, start_tile_counts
from pedca.measures.service import service_results
from pedca.measures.tiling import Tiling
from pedca.site.building import Surface
from pedca.site.lattice.cells import NO_CELL
from pedca.site.shapes import Shape


class Recorders(NamedTuple):
    crossings: Crossings
    samples: Samples
    tile_counts: TileCounts
    crushes: CrushWatch
    distances: Distances
    zones: ZoneWatch

    def with_people(self, everyone: int) -> "Recorders":
        """Return a copy with room for more people, who have not been seen yet."""
        crossings, samples, counts, crushes, distances, zones = self
        sampled = everyone if len(samples.size) else 0
        return Recorders(
            crossings._replace(
                frame=padded(crossings.frame, everyone, np.nan, axis=1),
                came_from=padded(crossings.came_from, everyone, axis=1),
            ),
            samples._replace(
                recent=padded(samples.recent, sampled, axis=1),
                first_frame=padded(samples.first_frame, sampled, -1),
                exposed_from=padded(samples.exposed_from, everyone, -1, axis=1),
            ),
            counts._replace(
                tile_of=padded(counts.tile_of, everyone, NO_CELL),
                crowded_frames=padded(counts.crowded_frames, everyone),
            ),
            crushes._replace(opposed_until=padded(crushes.opposed_until, everyone)),
            distances._replace(metres=padded(distances.metres, everyone)),
            zones,
        )


def _planes(surfaces: list[Surface]) -> Floats:
    return np.array([surface.plane() for surface in surfaces if surface.name]).reshape(-1, 3)


@dataclass(frozen=True)
class Measures:
    """This says what to measure, in metres and seconds."""

    lines: dict[str, Shape]
    areas: dict[str, Shape]
    tiling: Tiling
    speed_window: float
    crowded_above: float
    interval: float
    line_surfaces: list[Surface]
    area_surfaces: list[Surface]
    """Each line and each area lies on one of these surfaces."""
    squares: Squares
    crushed_above: float
    inclines: Inclines
    zones: Zones
    stair_tiles: Flags

    def interval_frames(self, seconds: float) -> int:
        return max(1, round(self.interval / seconds))

    def start(self, people: int, frames: int, seconds: float, densest: float = np.inf) -> Recorders:
        window = max(1, round(self.speed_window / seconds))
        window -= window % 2 if window > 4 else 0  # Centre it on its frame, if that changes its length little.
        return Recorders(
            start_crossings(list(self.lines.values()), _planes(self.line_surfaces), people),
            start_samples(
                list(self.areas.values()), _planes(self.area_surfaces), people, frames, window, self.crowded_above
            ),
            start_tile_counts(self.tiling, people, self.crowded_above),
            start_crush_watch(self.squares, people, self.crushed_above, seconds, densest),
            Distances(np.zeros(people), self.inclines),
            start_zone_watch(self.zones),
        )

    def results(self, recorders: Recorders, last_frame: int, seconds: float) -> dict[str, Array]:
        results = map_results(recorders.tile_counts, self.tiling, last_frame, self.interval_frames(seconds), seconds)
        busiest = results["busiest_density"]
        results |= service_results(recorders.tile_counts, self.tiling, self.stair_tiles, busiest, seconds)
        if self.lines:
            results |= {"line": np.array(list(self.lines))} | line_results(recorders.crossings, last_frame + 1, seconds)
        if self.areas:
            results |= {"area": np.array(list(self.areas))} | area_results(recorders.samples, last_frame + 1, seconds)
        return results
