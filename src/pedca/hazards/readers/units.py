"""The units in which files give the air, and the values that air can have."""

import re
import unicodedata

import numpy as np

from pedca.arrays import Flags, Floats
from pedca.hazards.formulas import FRESH_OXYGEN

PPM_PER_UNIT = {
    "ppm": 1.0,
    "ppmv": 1.0,
    **dict.fromkeys(("%", "percent", "mol%", "vol%", "%vol"), 1e4),
    **dict.fromkeys(("mol/mol", "molfrac", "fraction"), 1e6),
}
PERCENT_PER_UNIT = {unit: ppm / 1e4 for unit, ppm in PPM_PER_UNIT.items()}
# A value times its unit's factor is in the unit of `Air`.
FACTORS = {
    "extinction": dict.fromkeys(("1/m", "/m", "m1", "perm"), 1.0),
    "temperature": dict.fromkeys(("c", "degc", "celsius"), 1.0),
    "co": PPM_PER_UNIT,
    "hcn": PPM_PER_UNIT,
    "co2": PERCENT_PER_UNIT,
    "o2": PERCENT_PER_UNIT,
}
# These values add to no dose. The heat dose has no threshold, so that is true of no temperature above 0.
CLEAR_AIR = {"extinction": 0.0, "temperature": 0.0, "co": 0.0, "hcn": 0.0, "co2": 0.0, "o2": FRESH_OXYGEN}
# A solver's values may overshoot a little.
POSSIBLE = {
    "extinction": (-1.0, 1e5),
    "temperature": (-274.0, 1e4),
    **dict.fromkeys(("co", "hcn"), (-1e3, 1.01e6)),
    **dict.fromkeys(("co2", "o2"), (-1.0, 101.0)),
}


def plain_unit(text: str) -> str:
    """Return one spelling for a unit, so that `m^-1` and `m⁻¹` are both `m1`."""
    return re.sub(r"[\s_^°º.\u2212-]", "", unicodedata.normalize("NFKC", text.replace("º", "")).lower())


def is_impossible(quantity: str, values: Floats) -> Flags:
    least, most = POSSIBLE[quantity]
    return ~np.logical_and(values >= least, values <= most)
