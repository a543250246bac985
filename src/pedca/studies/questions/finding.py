"""Find the first value in a range that is shown to meet all limits, by a scan and then bisection.

A value is judged by Wald's sequential test, on seeds of its own. By Ville's inequality, one that truly misses passes
with a chance of at most `RISK / most_tests`, however long it is tested. So the answer holds with 95% confidence.
Bisection moves on as soon as a value is likely to pass; only the one that it ends at is tested to the end.
"""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np
import scipy  # It loads `stats` at first use, which saves most jobs half a second.

from pedca.studies.questions.outcomes import UNBUILT, RunOutcome, Simulate
from pedca.studies.questions.question import Limit
from pedca.studies.statistics.intervals import RISK

SCANNED_VALUES, SCAN_SEEDS = 9, 20
# A value whose runs are MARGIN standard deviations better than needed is rejected with at most this chance.
MARGIN, FALSE_REJECTION = 0.4, 0.02
SEEDS_PER_VALUE = 1_000_000
LIKELY_FROM = 0.25  # A value is likely to pass once it has this share of the evidence that a pass needs.
MEETS, LIKELY, MISSES = "meets", "likely", "misses"


def meets(outcome: RunOutcome, limits: list[Limit]) -> list[bool]:
    return [not outcome.fault and limit.holds_for(value) for limit, value in zip(limits, outcome.values, strict=True)]


@dataclass
class SequentialTest:
    """This is Wald's test of one limit at one value."""

    chance: float
    risk: float
    evidence: float = 0.0
    """The evidence is the log of the likelihood ratio."""
    runs: int = 0

    def __post_init__(self) -> None:
        better = float(scipy.stats.norm.cdf(scipy.stats.norm.ppf(self.chance) + MARGIN))
        self._gain, self._loss = math.log(better / self.chance), math.log((1 - better) / (1 - self.chance))
        self._needed = -math.log(self.risk)
        self._most_runs = math.ceil(1.25 * self._needed / (better * self._gain + (1 - better) * self._loss))

    @property
    def has_failed(self) -> bool:
        return self.evidence < self._needed and (
            self.evidence <= math.log(FALSE_REJECTION) or self.runs >= self._most_runs
        )

    def fewest_more(self, share: float = 1) -> int:
        """Return the fewest further runs that could give this share of the evidence that a pass needs."""
        return max(math.ceil((share * self._needed - self.evidence) / self._gain), 0)

    def add(self, is_met: bool) -> None:
        if self.evidence < self._needed:
            self.evidence += self._gain if is_met else self._loss
            self.runs += 1


@dataclass
class Finder:
    count: int
    """The range has this many values, of which the first is preferred."""
    limits: list[Limit]
    simulate: Simulate
    outcomes: dict[int, list[RunOutcome]] = field(default_factory=dict)
    verdicts: dict[int, str] = field(default_factory=dict)

    @property
    def most_tests(self) -> int:
        """The number allows for bisection having to go round values that cannot be built."""
        return SCANNED_VALUES + 2 * math.ceil(math.log2(self.count))

    @property
    def scanned(self) -> list[int]:
        return np.unique(np.linspace(0, self.count - 1, SCANNED_VALUES).round().astype(int)).tolist()

    def _run_more(self, positions: list[int], more: int) -> None:
        known = {position: self.outcomes.setdefault(position, []) for position in positions}
        runs = [
            ((at,), at * SEEDS_PER_VALUE + len(done) + number) for at, done in known.items() for number in range(more)
        ]
        for ((position,), _), outcome in zip(runs, self.simulate(list(runs)), strict=True):
            known[position].append(outcome)

    def _judge(self, position: int, aim: str) -> None:
        """Test a value until it misses or has the verdict `aim`. Earlier runs are reused."""
        tests = [SequentialTest(limit.chance, RISK / self.most_tests) for limit in self.limits]
        outcomes, number = self.outcomes.setdefault(position, []), 0
        self.verdicts[position] = aim
        while more := max(test.fewest_more(1 if aim == MEETS else LIKELY_FROM) for test in tests):
            if number == len(outcomes):  # At most double the runs, since the test may fail at once.
                self._run_more([position], max(min(more, number), SCAN_SEEDS))
            for test, is_met in zip(tests, meets(outcomes[number], self.limits), strict=True):
                test.add(is_met)
            number += 1
            if any(test.has_failed for test in tests):
                self.verdicts[position] = UNBUILT if all(each.fault == UNBUILT for each in outcomes) else MISSES
                return

    @property
    def found(self) -> int | None:
        return min((at for at, verdict in self.verdicts.items() if verdict in (MEETS, LIKELY)), default=None)

    def _next_to_judge(self) -> int | None:
        """Return the middle of a gap that may hide a better value. A gap between two unbuildable values is skipped."""
        known = sorted(position for position in self.verdicts if self.found is None or position <= self.found)
        last_miss = max((position for position in known if self.verdicts[position] == MISSES), default=0)
        for lower, upper in reversed(list(itertools.pairwise(known))):
            if lower >= last_miss and upper - lower > 1 and {self.verdicts[lower], self.verdicts[upper]} != {UNBUILT}:
                return (lower + upper) // 2
        return None

    def search(self) -> int | None:
        self._run_more(self.scanned, SCAN_SEEDS)
        while True:
            unscanned = [position for position in self.scanned if position not in self.verdicts]
            has_room = len(self.verdicts) + len(unscanned) < self.most_tests
            if self.found is None and unscanned:
                self._judge(unscanned[0], LIKELY)
            elif has_room and (position := self._next_to_judge()) is not None:
                self._judge(position, LIKELY)
            elif self.found is not None and self.verdicts[self.found] == LIKELY:
                self._judge(self.found, MEETS)
            else:
                return self.found
