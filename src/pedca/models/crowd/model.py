import math

import numpy as np

from pedca.arrays import Floats, Ints
from pedca.engine.gates import gate_tolls, link_tolls
from pedca.engine.model import Cast, Model, Surroundings
from pedca.engine.state import Run, records
from pedca.fields.eikonal import eikonal_field
from pedca.fields.headings import STEPS, heading_field
from pedca.jit.lanes import LANES
from pedca.models.crowd.kernel import COSINES, WALKER, Rules, advance
from pedca.models.crowd.neighbours import BODY, BUCKET_WIDTH, BUCKETS_A_PERSON, FEWEST_BUCKETS, Neighbours
from pedca.models.crowd.parameters import Parameters
from pedca.models.crowd.sight import PITCH, sight_table
from pedca.site.lattice import NO_CELL
from pedca.site.walls import clearances

SHY_WITHIN, SHYNESS = 0.3, 3.0  # ways count up to 1 + SHYNESS times as long within this many metres of a wall
SEEN_WITHIN = 1.5  # metres; clearances are kept up to here
STANDING_APART = 0.4  # metres
STEEPEST = 1.0  # rise over run; Tobler's function is held at this beyond it
BORDER = 50.0  # metres round the site, so that no bucket's number is negative


def tobler(gradient: Floats) -> Floats:
    """Tobler's (1993) walking speed on a slope, as a share of that on the flat."""
    return np.exp(-3.5 * (np.abs(gradient + 0.05) - 0.05))


class Crowd(Model):
    advance = advance

    def __init__(self, parameters: Parameters, surroundings: Surroundings) -> None:
        super().__init__(parameters, surroundings)
        self.clearance = clearances(self.lattice.walls, self.lattice.points, SEEN_WITHIN).astype(np.float32)
        self.gradient = self._gradient() if np.ptp(self.lattice.heights) else np.empty((0, 2), np.float32)
        is_plain = not (surroundings.gates or len(self.gradient) or any(map(len, surroundings.avoided)))
        self.rows = np.ascontiguousarray(self.lattice.links[:, 1:4:2].T[: 2 * is_plain])
        self._headings: tuple[tuple[float, ...], Floats] | None = None

    def _gradient(self) -> Floats:
        sides, rise = self.lattice.links[:, :4], self.lattice.rises()
        spans = np.maximum((sides[:, :2] != NO_CELL).astype(int) + (sides[:, 2:] != NO_CELL), 1) * self.lattice.cell
        gradient = (rise[:, :2] - rise[:, 2:]) / spans
        return (gradient / np.maximum(np.hypot(*gradient.T) / STEEPEST, 1)[:, None]).astype(np.float32)

    def floor_field(self, goal: Ints, tolls: Floats | None) -> Floats:
        slowness = 1 + SHYNESS * np.maximum(1 - self.clearance / SHY_WITHIN, 0)[:, None] ** 2
        if len(self.gradient):
            slowness = slowness / tobler(self.gradient @ (STEPS / np.hypot(*STEPS.T)[:, None]).T.astype(np.float32))
        return eikonal_field(self.lattice.links, goal, tolls, slowness)

    def standing_cells(self, cells: Ints) -> Ints:
        """Staggered rows: 6.25 people a square metre at the default cell."""
        apart = math.ceil(STANDING_APART / self.lattice.cell - 1e-9)
        row, column = np.divmod(self.lattice.numbers[cells], self.lattice.grid.columns)
        spots = cells[(row % apart == 0) & ((column + row // apart * (apart // 2)) % apart == 0)]
        return spots if len(spots) else cells[:1]

    def _headings_at(self, fields: Floats, time: float) -> Floats:
        tolls = gate_tolls(self.surroundings.gates, time)
        if self._headings is None or self._headings[0] != tolls:
            by_link = link_tolls(self.surroundings.gates, tolls)
            self._headings = (tolls, np.stack([heading_field(self.lattice.links, field, by_link) for field in fields]))
        return self._headings[1]

    def rules(self, run: Run, cast: Cast) -> Rules:
        given: Parameters = self.parameters
        grid, people = self.lattice.grid, len(cast.speed)
        walkers = records(people, WALKER)
        walkers.free_speed = walkers.speed = cast.speed
        columns = (
            int(grid.columns * grid.cell / BUCKET_WIDTH) // 128 * 128 + 192
        )  # an odd multiple of 64: see FEWEST_BUCKETS
        first = np.zeros(2 * max(BUCKETS_A_PERSON * people, FEWEST_BUCKETS) + 1, np.int32)
        headings = self._headings_at(run.ground.field, 0)
        streams_meet, for_oncoming = len(headings) > 1, max(given.depth, given.oncoming_width)
        return Rules(
            time_gap=float(given.time_gap),
            acceleration=float(given.acceleration),
            wall_gap=float(given.wall_gap),
            keep_right=float(given.keep_right),
            veering=float(given.veering),
            body=max(given.depth, given.width, given.squeeze, for_oncoming * streams_meet) + PITCH,
            foresight=float(given.closing) if streams_meet else 1.0,
            cell_size=float(grid.cell),
            entry_room=round(STANDING_APART / grid.cell),
            merit=np.ceil(1000 * COSINES**given.straightness).astype(np.int64),
            sight=sight_table(given),
            headings=headings.copy() if self.surroundings.gates else headings,
            gradient=self.gradient,
            clearance=self.clearance,
            links=self.lattice.links,
            rows=self.rows,
            walls=self.lattice.walls,
            near=Neighbours(
                grid.west - BORDER,
                grid.south - BORDER,
                columns,
                first,
                np.zeros(people, np.int32),
                records(people, BODY),
            ),
            walkers=walkers,
            free=records(LANES, np.dtype(np.int16)).view(np.ndarray),
        )

    def reroute(self, run: Run, rules: Rules, time: float) -> None:
        if self.surroundings.gates:
            rules.headings[:] = self._headings_at(run.ground.field, time)


MODEL = Crowd
