"""State how far each model is from real crowds, in flows and egress times. `docs/validation.md` has the method."""

from collections.abc import Mapping
from typing import Any

# No measurement supports `design`, so it takes the error of `drill`, from which it was made.
BY_PACE = {"laboratory": 0.077, "drill": 0.22, "design": 0.22}
BY_MODEL = {"meso": 0.29, "terrain": 0.30, "greedy": 0.31, "floor_field": 0.34, "hex": 0.71, "force": 0.98}


def model_error(provenance: Mapping[str, Any]) -> float | None:
    """Return the model's error as a share of the value, or None for a plug-in."""
    return BY_PACE[provenance["pace"]] if "pace" in provenance else BY_MODEL.get(provenance["model"])
