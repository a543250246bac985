"""Define targets. A target is one number of a run, under a name such as `egress_time` or `flow.main`."""

from collections.abc import Mapping
from dataclasses import dataclass

from pedca.errors import InputError, Problem, suggestion
from pedca.measures import fire
from pedca.measures.registry import TOTALS, Record, totals_of


def _noun(dimension: str) -> str:
    return dimension.removesuffix("_name")


@dataclass(frozen=True)
class Target:
    name: str
    place: str
    """The study names the target at this place."""

    @property
    def total(self) -> str:
        return self.name.partition(".")[0]

    @property
    def label(self) -> str:
        return self.name.partition(".")[2]

    @property
    def dimension(self) -> str | None:
        """The dimension says whether the label names a line, an area, a gate, a floor, a stair or a group."""
        return next(iter(TOTALS[self.total].variable.dimensions), None)

    @property
    def units(self) -> str:
        return TOTALS[self.total].variable.units

    @property
    def words(self) -> str:
        return TOTALS[self.total].words + (f' "{self.label}"' if self.label else "")

    @property
    def has_known_error(self) -> bool:
        """The error is known if the models were checked against measured crowds on this kind of quantity."""
        return TOTALS[self.total].has_known_error

    @property
    def needs_fire(self) -> bool:
        return self.total in fire.MEASURE.totals

    def check_fire(self, has_fire: bool) -> None:
        if self.needs_fire and not has_fire:
            raise self.problem(f'"{self.name}" needs a fire, but the scenario has none. Add `fire` to it.')

    def is_given_by(self, status: str) -> bool:
        """Return whether a run that ends with this status has a value."""
        if status == "incapacitated":
            return self.needs_fire
        return status == "complete" or (status == "time_limit" and TOTALS[self.total].is_known_at_time_limit)

    def problem(self, cause: str) -> InputError:
        return InputError(Problem.of(cause, self.place))

    def check_label(self, labels: Mapping[str, list[str]]) -> None:
        """Raise InputError unless the label is among a scenario's labels, which are given by dimension."""
        if (kind := self.dimension) and self.label not in labels[kind]:
            what = f"measured {kind}" if kind in ("line", "area") else _noun(kind)
            raise self.problem(f'there is no {what} "{self.label}". {suggestion(self.label, labels[kind])}')


def target_named(name: str, place: str) -> Target:
    target = Target(name, place)
    if target.total not in TOTALS:
        known = [
            total + "".join(f".<{_noun(kind)}>" for kind in each.variable.dimensions) for total, each in TOTALS.items()
        ]
        near = [each for each in known if target.total in each]
        hint = f"Choose from: {', '.join(near)}." if near else suggestion(target.total, known)
        raise target.problem(f'there is no target "{name}". {hint}')
    if target.dimension and not target.label:
        raise target.problem(f'say which {_noun(target.dimension)} is meant, as "{target.total}.<its name>".')
    if name != target.total and not target.dimension:
        raise target.problem(f'there is no target "{name}". Did you mean "{target.total}"?')
    return target


def values_by_target(record: Record) -> dict[str, float]:
    values: dict[str, float] = {}
    for name, total in totals_of(record).items():
        if dimensions := TOTALS[name].variable.dimensions:
            labels = record.arrays[dimensions[0]].tolist()
            values |= {f"{name}.{label}": float(value) for label, value in zip(labels, total, strict=True)}
        else:
            values[name] = float(total)
    return values
