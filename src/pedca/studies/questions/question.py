"""Check a study's question against the scenario of one of its cases."""

import math
from dataclasses import dataclass, field

from pedca.quantities import kind_in, shown_unit
from pedca.studies.design.cases import Case, PlacedChanges
from pedca.studies.design.question_schema import FindSettings, LimitSettings, OptimiseSettings, SensitivitySettings
from pedca.studies.design.study import Study
from pedca.studies.questions.variables import DesignVariable, key_range, quantity, variable_from, variables_in
from pedca.studies.statistics.targets import Target, target_named

FEWEST_SAMPLES = 32  # Sobol indices need this many samples.
Design = tuple[int, ...]
"""A design has a position among the values of each variable."""


@dataclass(frozen=True)
class Limit:
    over: float
    under: float
    chance: float

    def holds_for(self, value: float) -> bool:
        # A margin that is later than the data is infinite, and meets a limit that has no upper end.
        return self.over < value and (value < self.under or self.under == math.inf)

    def text(self, units: str) -> str:
        over, under = (f"{end:,.10g}{shown_unit(units)}" for end in (self.over, self.under))
        if math.isfinite(self.over) and math.isfinite(self.under):
            return f"between {over} and {under}"
        return f"under {under}" if math.isfinite(self.under) else f"over {over}"


@dataclass(frozen=True)
class Question:
    settings: FindSettings | OptimiseSettings | SensitivitySettings
    variables: list[DesignVariable]
    targets: list[Target]
    """For `optimise`, the first target is the one to improve."""
    limits: list[Limit] = field(default_factory=list)
    """For `find`, each target has a limit."""

    @property
    def counts(self) -> list[int]:
        return [variable.count for variable in self.variables]

    def changes(self, design: Design) -> PlacedChanges:
        return [change for each, at in zip(self.variables, design, strict=True) for change in each.changes(at)]

    def values(self, design: Design) -> dict[str, float]:
        by_variable = (each.values(at) for each, at in zip(self.variables, design, strict=True))
        return {key: value for values in by_variable for key, value in values.items()}

    def text(self, values: dict[str, float]) -> str:
        """Word a design for use in a sentence."""
        return ", ".join(f"{each.words} at {each.range.text(values[each.range.key])}" for each in self.variables)


def _limit(study: Study, target: Target, settings: LimitSettings) -> Limit:
    place = ("find", "so_that", target.name)
    over, under = (
        default if end is None else quantity(study, end, kind_in(target.units), (*place, key))
        for key, end, default in (("over", settings.over, -math.inf), ("under", settings.under, math.inf))
    )
    if over >= under:
        raise study.document.problem(place, f"nothing is both over {settings.over} and under {settings.under}.")
    return Limit(over, under, settings.chance)


def _find(study: Study, case: Case, settings: FindSettings) -> Question:
    names, place = settings.least or settings.most or [], ("find", "between")
    keys = [key_range(study, case, key, settings.between, place) for key in dict.fromkeys(names)]
    variable = variable_from(study, " and ".join(names), keys, settings.step, ("find", "step"))
    targets = [target_named(name, study.document.place("find", "so_that", name)) for name in settings.so_that]
    limits = [_limit(study, target, settings.so_that[target.name]) for target in targets]
    return Question(settings, [variable], targets, limits)


def _optimise(study: Study, case: Case, settings: OptimiseSettings) -> Question:
    keys = {str(settings.minimise or settings.maximise): "minimise" if settings.minimise else "maximise"}
    keys |= {name: "also" for name in ("egress_time", *(settings.also or ())) if name not in keys}
    targets = [target_named(name, study.document.place("optimise", key)) for name, key in keys.items()]
    return Question(settings, variables_in(study, case, settings.over, ("optimise", "over")), targets)


def _sensitivity(study: Study, case: Case, settings: SensitivitySettings) -> Question:
    if settings.runs < (fewest := FEWEST_SAMPLES * (len(settings.to) + 3)):
        cause = f"{len(settings.to)} keys need at least {fewest} runs, but runs is {settings.runs}."
        raise study.document.problem(("sensitivity", "runs"), cause)
    target = target_named(settings.of, study.document.place("sensitivity", "of"))
    return Question(settings, variables_in(study, case, settings.to, ("sensitivity", "to")), [target])


def _asked(study: Study, case: Case) -> Question:
    settings = study.settings
    if settings.find:
        return _find(study, case, settings.find)
    if settings.optimise:
        return _optimise(study, case, settings.optimise)
    assert settings.sensitivity is not None
    return _sensitivity(study, case, settings.sensitivity)


def question_for(study: Study, case: Case) -> Question:
    """Return the case's question. Raise InputError for every problem that shows without the site's geometry."""
    question = _asked(study, case)
    for target in (target for target in question.targets if target.needs_fire):
        target.check_fire(study.spec(case).settings.fire is not None)
    return question
