"""One number of a run, by the name that a study gives it: `egress_time`, or `flow.main`."""

from collections.abc import Mapping
from dataclasses import dataclass

from pedca.errors import InputError, suggestion
from pedca.store.records import Record
from pedca.studies.statistics.totals import TOTALS, totals_of

# A run that stops at its `duration` still gives these. Any other total would be cut short, and so too hopeful.
KNOWN_AT_THE_TIME_LIMIT = ("people", "arrived", "flow", "gate_people", "gate_flow")
WITH_KNOWN_ERROR = ("egress_time", "half_out_time", "most_out_time", "person_seconds", "person_steps", "steps", "flow")
WORDS = {
    "egress_time": "the egress time",
    "half_out_time": "the time until half are out",
    "most_out_time": "the time until 95% are out",
    "arrived": "the number who arrive",
    "people": "the number of people",
    "steps": "the number of steps",
    "person_steps": "the number of person-steps",
    "person_seconds": "everyone's time on the site",
    "mean_waiting_fraction": "the share of the time spent standing",
    "mean_time_in_congestion": "a person's time in congestion",
    "queued_at_goal": "the number who queue at their goal",
    "longest_queue_time": "the longest time in a queue",
    "queued_too_long": "the number who queue too long",
    "crushes": "the number of crushes",
    "longest_crush": "the longest crush",
    "flow": "the flow through",
    "highest_density": "the highest density in",
    "gate_people": "the number who enter",
    "gate_flow": "the flow through",
    "gate_mean_wait": "the mean wait for",
    "gate_longest_wait": "the longest wait for",
    "gate_longest_queue": "the longest queue for",
}


@dataclass(frozen=True)
class Target:
    name: str
    place: str
    """Where the study names it."""

    @property
    def total(self) -> str:
        return self.name.partition(".")[0]

    @property
    def label(self) -> str:
        return self.name.partition(".")[2]

    @property
    def dimension(self) -> str | None:
        """What its label names: a line, an area or a gate."""
        return next(iter(TOTALS[self.total].dimensions), None)

    @property
    def units(self) -> str:
        return TOTALS[self.total].units

    @property
    def words(self) -> str:
        return WORDS[self.total] + (f' "{self.label}"' if self.label else "")

    @property
    def has_known_error(self) -> bool:
        """Whether it is of the kind on which the models were checked."""
        return self.total in WITH_KNOWN_ERROR

    def is_given_by(self, status: str) -> bool:
        """Whether a run that ends so has a value."""
        return status == "complete" or (status == "time_limit" and self.total in KNOWN_AT_THE_TIME_LIMIT)

    def check_label(self, labels: Mapping[str, list[str]]) -> None:
        """Against those of a scenario, by dimension."""
        if (kind := self.dimension) and self.label not in labels[kind]:
            what = kind if kind == "gate" else f"measured {kind}"
            raise InputError(f'{self.place}: there is no {what} "{self.label}". {suggestion(self.label, labels[kind])}')


def target_named(name: str, place: str) -> Target:
    target = Target(name, place)
    if target.total not in TOTALS:
        known = [total + "".join(f".<{kind}>" for kind in each.dimensions) for total, each in TOTALS.items()]
        near = [each for each in known if target.total in each]
        hint = f"Choose from: {', '.join(near)}." if near else suggestion(target.total, known)
        raise InputError(f'{place}: there is no target "{name}". {hint}')
    if target.dimension and not target.label:
        raise InputError(f'{place}: say which {target.dimension} is meant, as "{target.total}.<its name>".')
    if name != target.total and not target.dimension:
        raise InputError(f'{place}: there is no target "{name}". Did you mean "{target.total}"?')
    return target


def values_by_target(record: Record) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, total in totals_of(record).items():
        if dimensions := TOTALS[name].dimensions:
            labels = record.arrays[dimensions[0]].tolist()
            values |= {f"{name}.{label}": float(value) for label, value in zip(labels, total, strict=True)}
        else:
            values[name] = float(total)
    return values
