"""What a slice's quantity says about the air, and the conversion of its values."""

import re
from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats
from pedca.errors import excerpt, problem_at
from pedca.hazards.readers.fds.constants import InputConstants
from pedca.hazards.readers.units import FACTORS, plain_unit
from pedca.site.readers.smv.index import Index, Slice

OPTICAL_DENSITY_FACTOR = 2.3  # FDS divides by this, and not by ln 10.
AIR_DENSITY = 1.2  # kg/m³. Hot air is lighter, so this overstates smoke.
AIR_MOLAR_MASS = 28.85  # g/mol
LEAST_VISIBILITY = 1e-3  # metres
GASES = {
    "CARBON MONOXIDE": ("co", 28.01),
    "CARBON DIOXIDE": ("co2", 44.01),
    "OXYGEN": ("o2", 32.0),
    "HYDROGEN CYANIDE": ("hcn", 27.03),
}


class Meaning(NamedTuple):
    quantity: str
    form: str
    factors: dict[str, float]
    """A value is multiplied by the factor of its unit."""
    penalty: float = 0.0
    """A slice in this form counts as this many metres farther from the wanted height."""


MEANINGS = {
    "TEMPERATURE": Meaning("temperature", "direct", FACTORS["temperature"]),
    "EXTINCTION COEFFICIENT": Meaning("extinction", "direct", FACTORS["extinction"]),
    "OPTICAL DENSITY": Meaning("extinction", "direct", {"1/m": OPTICAL_DENSITY_FACTOR}, 0.001),
    "SOOT DENSITY": Meaning("extinction", "soot density", {"kg/m3": 1.0, "mg/m3": 1e-6}, 0.01),
    "SOOT MASS FRACTION": Meaning("extinction", "soot fraction", {"kg/kg": 1.0}, 0.05),
    "VISIBILITY": Meaning("extinction", "visibility", {"m": 1.0}, 0.25),
    **{f"{name} VOLUME FRACTION": Meaning(gas, "direct", FACTORS[gas]) for name, (gas, _) in GASES.items()},
    **{
        f"{name} MASS FRACTION": Meaning(
            gas, "gas fraction", {"kg/kg": FACTORS[gas]["mol/mol"] * AIR_MOLAR_MASS / molar_mass}, 0.05
        )
        for name, (gas, molar_mass) in GASES.items()
    },
}
OPTICAL = re.compile(r"(.*) (EXTINCTION COEFFICIENT|OPTICAL DENSITY|VISIBILITY)")
OTHER_SPECIES = 0.5  # metres. A species other than soot may be the smoke, but may also be a mist.


def meaning_of(name: str) -> Meaning | None:
    if match := OPTICAL.fullmatch(name.upper()):
        meaning = MEANINGS[match[2]]
        return meaning._replace(penalty=meaning.penalty + OTHER_SPECIES * (match[1] != "SOOT"))
    return MEANINGS.get(name.upper())


def density_beside(index: Index, soot: Slice) -> Slice | None:
    """Return the slice of the air's density that has the same cells or nodes."""
    return next((each for each in index.slices if each[:3] == soot[:3] and each.name.upper() == "DENSITY"), None)


def unit_factor(index: Index, source: Slice, factors: dict[str, float]) -> float:
    if (unit := plain_unit(source.unit)) not in factors:
        cause = f'{source.name} is in "{excerpt(source.unit)}", but should be in one of {", ".join(factors)}.'
        raise problem_at(index.path, source.line, cause)
    return factors[unit]


def converted(values: Floats, form: str, constants: InputConstants) -> Floats:
    """Convert values in SI units. A mass fraction of soot has been multiplied by the air's density."""
    if form == "visibility":
        extinction = constants.visibility_factor / np.maximum(values, LEAST_VISIBILITY)
        return np.where(abs(values / constants.visibility_cap - 1) < 1e-5, 0, extinction)
    return values * constants.soot_coefficient if form.startswith("soot") else values
