"""Derive a claim's verdict from numbers."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd
import scipy  # It loads `stats` at first use, which saves most jobs half a second.
from numpy.typing import ArrayLike

from pedca.research.claims.readings import Choices
from pedca.studies.design.schema import StudySettings
from pedca.studies.statistics.intervals import Estimate, mean_of

Evidence = dict[str, pd.DataFrame]
"""A paper's claims and figures are made from these tables."""
TEST_LEVEL = 0.05
SCENARIO = ("site", "model", "groups", "gates", "duration", "fit", "measure.lines", "measure.areas")


class Basis(NamedTuple):
    """A basis names the settings that a claim rests on. If the study changes one, it no longer tests the claim."""

    variants: tuple[str, ...] = ()
    keys: tuple[str, ...] = SCENARIO
    """These keys of the variants' scenarios count, with all that lies under them."""
    has_readings: bool = True
    """If false, the claim is judged in the first reading alone."""
    may_run_longer: bool = False
    """If true, a longer `duration` cannot change the claim's figure."""


class Claim(NamedTuple):
    id: str
    label: str
    """These few words name the claim in a figure."""
    text: str
    published: float | str
    figure: str
    basis: Basis
    kind: str = "result"
    """A `result` is a finding of the paper. A `check` only tests our code against its own definition."""


@dataclass(frozen=True)
class Finding:
    """A finding is the result of a claim in one reading."""

    claim: Claim
    ours: Estimate
    verdict: str
    reason: str
    why_not: str = ""
    """This is added to the reason unless the claim holds in every reading."""
    reading: Choices = field(default_factory=dict)
    is_nearest: bool = False
    """True if the reading was chosen as the nearest to the paper."""

    @property
    def holds(self) -> bool:
        return self.verdict in ("reproduced", "fitted")


def passes_often_enough(p_values: ArrayLike) -> bool:
    """A sound 5% test fails one seed in twenty. More failures than chance explains (p < 0.001) reject the claim."""
    failed = pd.Series(p_values) < TEST_LEVEL
    test = scipy.stats.binomtest(int(failed.sum()), len(failed), TEST_LEVEL, alternative="greater")
    return bool(test.pvalue >= 0.001)


def above(limit: float) -> Callable[[Estimate], bool]:
    """Return a test of whether the whole interval is above the limit."""
    return lambda estimate: estimate.low > limit


def below(limit: float) -> Callable[[Estimate], bool]:
    return lambda estimate: estimate.high < limit


def exactly(value: float) -> Callable[[Estimate], bool]:
    return lambda estimate: estimate.value == value


def between_seeds(values: pd.Series) -> Estimate:
    """Compare a case with itself on other seeds, as the control for a paired difference."""
    return mean_of(values.diff().iloc[1::2])


@dataclass
class Judge:
    settings: StudySettings
    findings: list[Finding] = field(default_factory=list)
    reading: Choices = field(default_factory=dict)
    nearest: Choices = field(default_factory=dict)
    """This reading was chosen as the nearest to the paper, if any was."""

    def under(self, reading: Choices) -> "Judge":
        """Return a judge for this reading. A claim's first finding gives its figure on the scorecard."""
        return replace(self, reading=reading)

    def tolerance(self, claim: Claim) -> float:
        stated = self.settings.tolerances.get(claim.id)
        return stated.share if stated else self.settings.tolerance

    def is_near(self, claim: Claim, ours: float, published: float) -> bool:
        return abs(ours - published) <= self.tolerance(claim) * abs(published)

    def rule(
        self, claim: Claim, ours: Estimate, holds: bool, reason: str, *, why_not: str = "", fitted: bool = False
    ) -> None:
        """Record a finding. `reason` states what was found, and `why_not` is added if the claim does not hold."""
        verdict = ("fitted" if fitted else "reproduced") if holds else "differs"
        if stated := self.settings.tolerances.get(claim.id):
            reason += f" The tolerance is {stated.share:.0%}: {stated.reason}"
        elif self.settings.tolerance != StudySettings.model_fields["tolerance"].default:
            reason += f" The study's tolerance is {self.settings.tolerance:.0%}."
        self._record(claim, ours, verdict, reason, why_not)

    def _record(self, claim: Claim, ours: Estimate, verdict: str, reason: str, why_not: str = "") -> None:
        is_nearest = bool(self.reading) and self.reading.items() <= self.nearest.items()
        self.findings.append(Finding(claim, ours, verdict, reason, why_not, self.reading, is_nearest))

    def number(
        self, claim: Claim, ours: Estimate, reason: str, *, why_not: str = "", fitted: bool = False, also: bool = True
    ) -> None:
        """Judge a number. The mean must be within the tolerance of the published one, and `also` must be true."""
        holds = also and self.is_near(claim, ours.value, float(claim.published))
        self.rule(claim, ours, holds, reason, why_not=why_not, fitted=fitted)

    def in_words(
        self,
        claim: Claim,
        ours: Estimate,
        test: Callable[[Estimate], bool],
        control: tuple[str, Estimate],
        reason: str,
        *,
        why_not: str = "",
        also: bool = True,
    ) -> None:
        """Judge a claim in words. Our measure must pass the test and the control fail it, or a pass shows nothing."""
        name, controlled = control
        holds = also and test(ours)
        if ours.seeds < 2 and not test(ours) and test(Estimate(ours.value, ours.value, ours.value, 1)):
            return self.untestable(claim, ours, f"{reason} One seed gives no interval to judge it by.")
        if test(controlled) or math.isnan(controlled.value):
            reason += f" The control ({name}) does not fail the measure."
            if holds:
                return self.untestable(claim, ours, f"{reason} So passing it shows nothing.")
        else:
            reason += f" The control ({name}) gives {controlled.text(2)}, and fails."
        return self.rule(claim, ours, holds, reason, why_not=why_not)

    def untestable(self, claim: Claim, ours: Estimate, reason: str) -> None:
        self._record(claim, ours, "untestable", reason)
