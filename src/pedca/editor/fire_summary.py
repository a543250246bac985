"""What the fire does in the runs of a design. Each figure is that of the worst seed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pedca.measures.fire import DOSES, MEASURE, TOTALS
from pedca.measures.registry import Record, totals_of


@dataclass(frozen=True)
class SeedInFire:
    totals: dict[str, float]
    margin: str
    """This is the least margin and its place, in words."""
    warnings: list[str]


def seed_in_fire(record: Record) -> SeedInFire | None:
    if "least_margin" not in record.arrays:
        return None
    totals, margin = totals_of(record), dict(MEASURE.rows(record.arrays))["least margin"]
    return SeedInFire({name: float(totals[name]) for name in TOTALS}, margin, MEASURE.warnings(record.arrays))


def fire_summary(seeds: list[SeedInFire], cautions: list[str]) -> dict[str, Any] | None:
    """Sum up the seeds. The cautions are the scenario's warnings about its fire."""
    if not seeds:
        return None
    # An unknown margin is worse than any that passes, and tells less than one that fails.
    ranked = sorted(seeds, key=lambda seed: np.nan_to_num(seed.totals["least_margin"], nan=-1e-9))
    highest = {name: np.max([seed.totals[name] for seed in seeds]) for name in TOTALS}
    gas, heat = ("unknown" if np.isnan(dose := highest[f"highest_{kind}_dose"]) else f"{dose:.3f}" for kind in DOSES)
    late = sum(seed.totals["least_margin"] < 0 for seed in seeds)
    lines = [("Least margin of any seed", ranked[0].margin), ("Highest dose", f"gas {gas}, heat {heat}")]
    lines += [("Runs with a margin below 0", f"{late} of {len(seeds)}")] * bool(late)
    if incapacitated := int(highest["people_incapacitated"]):
        lines.insert(0, ("Incapacitated", f"up to {incapacitated:,} in a run"))
    # Warnings of one kind share their first sentence, and the worst seed's is kept.
    by_kind = {text.partition(". ")[0]: text for seed in reversed(ranked) for text in seed.warnings}
    return {
        "lines": lines,
        "fails": bool(incapacitated) or not ranked[0].totals["least_margin"] >= 0,
        "incapacitates": bool(incapacitated),
        "warnings": [text[0].upper() + text[1:] for text in (*by_kind.values(), *cautions)],
    }
