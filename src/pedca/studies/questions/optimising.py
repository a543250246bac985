"""Search in stages for the design with the best mean.

The whole range is scanned, CMA-ES starts from the best of it, and the most promising designs are raced. Near the best
all designs look alike through the noise, so a quadratic is then fitted to the runs round the winner.

Designs are ranked first by the share of their runs that have a fault, and then by their mean.
"""

import math
import warnings
from dataclasses import dataclass, field

import numpy as np
from scipy import optimize, stats

from pedca.arrays import Floats
from pedca.studies.questions.outcomes import UNBUILT, RunOutcome, Simulate
from pedca.studies.questions.question import Design

# Each stage gets this share of the runs. The rest decide between the winner and the best design of the fit.
SCAN, FIRST_RACE, EVOLUTION, LAST_RACE, FIT = 0.2, 0.08, 0.27, 0.15, 0.2
RACED, MOST_GENERATIONS = 8, 15
NEAR_AN_END, FITTED_WITHIN = 0.1, 0.2  # These are shares of a range.
RUNS_PER_TERM = 10  # With fewer runs, no quadratic is fitted.
Rank = tuple[float, float]


def rank_of(outcomes: list[RunOutcome], sign: float) -> Rank:
    """Return the share of runs with a fault, and the signed mean. The lowest rank is the best."""
    if all(outcome.fault == UNBUILT for outcome in outcomes):
        return math.inf, math.inf
    values = [sign * outcome.values[0] for outcome in outcomes if math.isfinite(outcome.values[0])]
    faults = sum(bool(outcome.fault) or math.isnan(outcome.values[0]) for outcome in outcomes)
    # An infinite margin has no size to average. The finite ones are the worse runs, so they decide if there are any.
    is_unbounded = any(sign * outcome.values[0] == -math.inf for outcome in outcomes)
    without_values = -math.inf if is_unbounded else math.inf
    return faults / len(outcomes), math.fsum(values) / len(values) if values else without_values


def _quadratic_terms(points: Floats) -> Floats:
    with_one = np.column_stack([np.ones(len(points)), points])
    first, second = np.triu_indices(with_one.shape[1])
    return with_one[:, first] * with_one[:, second]


@dataclass
class Optimiser:
    counts: list[int]
    sign: float
    """The sign is 1 to minimise, and -1 to maximise."""
    runs: int
    simulate: Simulate
    random: np.random.Generator
    _seeds_used: int = 0
    _made: list[tuple[Design, RunOutcome]] = field(default_factory=list)

    @property
    def _can_fit(self) -> bool:
        """The earlier stages leave about as many runs near the winner as the fit makes itself."""
        return 2 * FIT * self.runs >= RUNS_PER_TERM * math.comb(len(self.counts) + 2, 2)

    def _runs_for(self, share: float) -> int:
        return int(self.runs * share / (1 if self._can_fit else SCAN + FIRST_RACE + EVOLUTION + LAST_RACE))

    def _design_at(self, shares: Floats) -> Design:
        steps = np.array(self.counts) - 1
        return tuple(np.rint(np.clip(shares[: len(steps)], 0, 1) * steps).astype(int).tolist())

    def _shares_of(self, design: Design) -> Floats:
        return np.array(design) / (np.array(self.counts) - 1)

    def _try(self, designs: list[Design], seeds: int) -> dict[Design, list[RunOutcome]]:
        """Run all the designs on the same new seeds."""
        designs, numbers = list(dict.fromkeys(designs)), range(self._seeds_used, self._seeds_used + max(seeds, 1))
        runs = [(design, number) for design in designs for number in numbers]
        outcomes = self.simulate(runs)
        self._seeds_used = numbers.stop
        self._made += [(design, outcome) for (design, _), outcome in zip(runs, outcomes, strict=True)]
        return {design: outcomes[at * len(numbers) : (at + 1) * len(numbers)] for at, design in enumerate(designs)}

    def _in_order(self, outcomes: dict[Design, list[RunOutcome]]) -> list[Design]:
        """Return the designs that can be built, with the best first."""
        ranks = {design: rank_of(by_seed, self.sign) for design, by_seed in outcomes.items()}
        return sorted((design for design in ranks if ranks[design][0] <= 1), key=ranks.__getitem__)

    def _scan(self) -> list[Design]:
        runs = self._runs_for(SCAN)
        wanted = min(runs, 32 * 2 ** len(self.counts), 4 * math.prod(self.counts))
        points = stats.qmc.Sobol(len(self.counts), seed=self.random).random_base2(int(math.log2(wanted)))
        designs = list(dict.fromkeys(map(self._design_at, points)))
        return self._in_order(self._try(designs, runs // len(designs)))

    def _race(self, designs: list[Design], runs: int) -> list[Design]:
        """Rank the designs by successive halving, in which each round drops the worse half. The winner comes first."""
        outcomes: dict[Design, list[RunOutcome]] = {design: [] for design in designs}
        rounds, order = math.ceil(math.log2(len(outcomes))), list(outcomes)
        for number in range(rounds):
            left = order[: math.ceil(len(outcomes) / 2**number)]
            for design, more in self._try(left, runs // rounds // len(left)).items():
                outcomes[design] += more
            order[: len(left)] = sorted(left, key=lambda design: rank_of(outcomes[design], self.sign))
        return order

    def _evolve(self, start: Design) -> list[Design]:
        """Run CMA-ES from this design, and return its most promising designs."""
        with warnings.catch_warnings(action="ignore"):
            import cma

        runs, size = self._runs_for(EVOLUTION), 8 + 2 * int(math.log2(len(self.counts)))
        generations = min(runs // size, MOST_GENERATIONS * len(self.counts))
        options = {"bounds": [0, 1], "popsize": size, "verbose": -9, "seed": math.nan, "maxstd": 0.25}
        options["randn"] = lambda *shape: self.random.standard_normal(shape)
        # CMA-ES needs two dimensions, so a single variable gets a second that has no effect.
        first = np.clip(np.append(self._shares_of(start), [0.5] * (len(self.counts) == 1)), 0.01, 0.99)
        search = cma.CMAEvolutionStrategy(first, min(0.04 * len(self.counts), 0.2), options)
        means, leaders = [], []
        for _ in range(generations):
            points = search.ask()
            designs = list(map(self._design_at, points))
            order = self._in_order(self._try(designs, runs // generations // size))
            search.tell(points, [order.index(design) if design in order else size for design in designs])
            means.append(search.result.xfavorite)
            leaders += order[:1]
        # The mean wanders with each generation's seeds, so its later half is averaged.
        centre = np.mean(means[len(means) // 2 :], axis=0)
        at_ends = np.where(np.abs(centre - 0.5) > 0.5 - NEAR_AN_END, centre.round(), centre)
        return [*map(self._design_at, (centre, means[-1], at_ends)), *leaders[-2:]]

    def _best_of_fit(self, winner: Design) -> Design:
        middle, runs = self._shares_of(winner), self._runs_for(FIT)
        low, high = np.clip([middle - FITTED_WITHIN, middle + FITTED_WITHIN], 0, 1)
        points = stats.qmc.LatinHypercube(len(middle), seed=self.random).random(min(runs, 40 * len(middle)))
        self._try(list(map(self._design_at, low + points * (high - low))), runs // len(points))
        points = np.array([self._shares_of(design) for design, _ in self._made])
        values = np.array([self.sign * outcome.values[0] for _, outcome in self._made])
        is_near = ((points >= low) & (points <= high)).all(axis=1) & np.isfinite(values)
        terms = _quadratic_terms(points[is_near])
        if len(terms) < RUNS_PER_TERM * terms.shape[1] or not np.ptp(values[is_near]):
            return winner
        weights = np.linalg.lstsq(terms, stats.zscore(values[is_near]))[0]
        bounds = optimize.Bounds(low, high)
        return self._design_at(
            optimize.minimize(lambda at: _quadratic_terms(at[None])[0] @ weights, middle, bounds=bounds).x
        )

    def _decide(self, fitted: Design, winner: Design) -> Design:
        """Choose the fitted design, which rests on more runs, unless it does worse by over a standard error."""
        if fitted == winner or (seeds := (self.runs - len(self._made)) // 2) < 2:
            return winner
        outcomes = self._try([fitted, winner], seeds)
        (faults, mean), (winners_faults, winners_mean) = (rank_of(by_seed, self.sign) for by_seed in outcomes.values())
        if faults != winners_faults:
            return fitted if faults < winners_faults else winner
        values = [[outcome.values[0] for outcome in by_seed] for by_seed in outcomes.values()]
        if np.isinf(values).any():
            return fitted if mean <= winners_mean else winner
        differences = np.diff(values, axis=0)
        return fitted if mean - winners_mean <= differences.std(ddof=1) / math.sqrt(seeds) else winner

    def search(self) -> Design | None:
        """Return the best design, or None if no design can be built."""
        if not (scanned := self._scan()[:RACED]):
            return None
        promising = self._race(scanned, self._runs_for(FIRST_RACE))
        finalists = list(dict.fromkeys([*self._evolve(promising[0]), *promising]))[:RACED]
        winner = self._race(finalists, self._runs_for(LAST_RACE))[0]
        return self._decide(self._best_of_fit(winner), winner) if self._can_fit else winner
