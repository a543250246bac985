"""The formulas for doses and for visibility. `docs/fire.md` gives their sources."""

from dataclasses import dataclass

import numpy as np

from pedca.arrays import Floats

SOOT_COEFFICIENT = 8700.0  # m²/kg
REFLECTING_SIGNS, LIT_SIGNS = 3.0, 8.0  # The visibility is this factor divided by the extinction coefficient.
HYPOXIA_BELOW = 20.0  # percent of oxygen
FRESH_OXYGEN = 20.9  # percent


@dataclass(frozen=True)
class Air:
    """The air at one time, with a value for each point. A quantity that the fire's file lacks is None."""

    extinction: Floats | None = None
    """The extinction coefficient is in 1/m."""
    temperature: Floats | None = None
    """The temperature is in °C."""
    co: Floats | None = None
    hcn: Floats | None = None
    """These two are in ppm by volume."""
    co2: Floats | None = None
    o2: Floats | None = None
    """These two are in percent by volume."""


def gas_dose_rate(air: Air) -> Floats | float:
    """Return the fractional effective dose of asphyxiant gases that a person takes in a second, as FDS reckons it."""
    poison: Floats | float = 0.0
    if air.co is not None:
        poison = poison + 2.7641667e-5 * np.maximum(air.co, 0) ** 1.036
    if air.hcn is not None:  # The clip only prevents an overflow, since such air incapacitates at once.
        poison = poison + np.expm1(np.clip(air.hcn, 0, 1000) / 43) / 220
    if air.co2 is not None:  # Carbon dioxide makes people breathe faster.
        poison = poison * np.where(air.co2 > 0, np.exp(0.1903 * air.co2 + 2.0004) / 7.1, 1)
    if air.o2 is not None:
        poison = poison + np.where(air.o2 < HYPOXIA_BELOW, np.exp(0.54 * (FRESH_OXYGEN - air.o2) - 8.13), 0)
    return poison / 60


def heat_dose_rate(air: Air) -> Floats | float:
    """Return the fractional effective dose of convected heat in a second, for light clothing by ISO 13571."""
    return 0.0 if air.temperature is None else np.maximum(air.temperature, 0) ** 3.4 / 5e7 / 60
