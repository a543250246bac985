"""Find what kind of number a scenario's key takes. The scenario's own checks decide, so every key is covered."""

from dataclasses import dataclass
from typing import Any

from pedca.errors import InputError, KeyPath
from pedca.files.documents import Document
from pedca.quantities import BASE_UNITS, kind_of, netcdf_units, written_with_unit
from pedca.scenario.reading import ScenarioSpec
from pedca.studies.design.cases import Case
from pedca.studies.design.study import Study


def is_number(value: Any) -> bool:
    """Return whether the value is a number, with or without a unit."""
    return (isinstance(value, int | float) and not isinstance(value, bool)) or kind_of(value) is not None


@dataclass(frozen=True)
class NumberKey:
    study: Study
    case: Case
    key: str
    place: KeyPath

    def spec_with(self, value: Any) -> ScenarioSpec:
        """Check the scenario with this value for the key, and raise InputError if it is refused."""
        return self.study.spec(self.case.with_changes([(self.key, value, self.place)]))

    def accepts(self, value: Any) -> bool:
        try:
            self.spec_with(value)
        except InputError:
            return False
        return True

    def understood(self, value: Any) -> Any:
        """Return the value as the checked scenario has it."""
        spec = self.spec_with(value)
        data = spec.settings.model_dump(mode="json") | {"model": spec.parameters.model_dump(mode="json")}
        return Document(spec.document.path, data).get(self.key)

    def kind(self, value: float) -> str | None:
        """Return the kind of quantity that this plain number measures, or None if that is not known."""
        spec = self.spec_with(value)
        is_in_metres = not spec.files() and spec.settings.site.unit in (None, "m") and not spec.settings.site.crs
        for kind in BASE_UNITS:
            if self.accepts(written := written_with_unit(value, kind)):
                # A coordinate keeps its unit as text. Without a unit, it is in the unit of the plan.
                is_same = self.understood(written) == self.understood(value)
                return kind if is_same or (is_in_metres and kind == "length" and not self.accepts("1 s")) else None
        return None


def swept_units(study: Study) -> dict[str, str]:
    """Return the netCDF units of each dimension that sweeps a number."""
    units = {}
    for key, values in study.settings.sweep.items():
        if isinstance(values, list) and not isinstance(next(iter(study.sweep[key])), str):
            written = next(filter(None, map(kind_of, values)), None)
            units[key] = netcdf_units(written or NumberKey(study, study.cases[0], key, ()).kind(values[0]))
    return units
