import pandas as pd

from pedca.papers.crush import ROUND_ENOUGH, belts_effect, of_variant
from pedca.papers.underpass.evidence import CASUALTIES, LIMIT, STILL
from pedca.papers.verdicts import Claim, Evidence, Judge, above, below, between_seeds
from pedca.studies.intervals import mean_of

DENSITY = Claim("underpass.density", "From step 110 the density stays at this, per m²", 6.2, "series")
ARCHING = Claim("underpass.arching", "Arches form at both entrances by step 50 (roundness)", "arches", "crowd")
BLOCKING = Claim("underpass.blocking", "The streams lock, at zero speed, in this many layers", 3, "crowd")
EXPOSURE = Claim(
    "underpass.casualties", "Casualties by step 150, after 0 and 3 (steps above 4.5 per m²)", 4, "exposure"
)
BELTS = Claim(
    "underpass.belts",
    "A belt lowers the density, ends the blocking and lets more through (more out by step 300)",
    "many more",
    "belts",
)
GUESSED = "The paper gives no size for the open areas; ours are 30 x 20 m."


def _locked_layers(runs: pd.DataFrame) -> pd.Series:
    return runs["layers"].where(runs["speed"] < STILL, 0)


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    runs = evidence["runs"]
    plain, belted = of_variant(runs, "open"), of_variant(runs, "belts")
    judge.number(
        DENSITY,
        mean_of(plain["density"]),
        "A prediction, with the hall's unknowns, over steps 110 to 200.",
        why_not=GUESSED,
    )
    judge.in_words(
        ARCHING,
        mean_of(plain["arches"]),
        above(ROUND_ENOUGH),
        ("the crowd at step 0", mean_of(plain["first_arches"])),
        f"Ours is the less round of the two; an arch has over {ROUND_ENOUGH}. At step 150 it is "
        f"{plain['later_arches'].mean():.2f}.",
        why_not=GUESSED,
    )
    counts = _locked_layers(plain).value_counts().sort_index()
    judge.in_words(
        BLOCKING,
        mean_of(_locked_layers(plain)),
        lambda layers: judge.is_near(BLOCKING, layers.value, 3),
        ("with the belt", mean_of(_locked_layers(belted))),
        f"Runs by their layers: {', '.join(f'{count} with {layers}' for layers, count in counts.items())}. "
        "A layer is a band across the axis in which one stream is the larger, at step 150; a run that moves at over "
        f"{STILL} m/s counts none. {1 - plain['finished'].mean():.0%} of the runs never finish, and the speed over "
        f"steps 110 to 200 is {plain['speed'].mean():.3f} m/s.",
        why_not=(
            "Most runs would have to have three or more. Extra layers form only where part of one stream gets "
            "through the other."
        ),
        also=(_locked_layers(plain) >= 3).mean() > 0.5,
    )
    steps, people = (plain[[f"{kind}_{step}" for step in CASUALTIES]].mean() for kind in ("steps_above", "exposed"))
    judge.number(
        EXPOSURE,
        mean_of(plain["steps_above_150"]),
        f"By steps 50, 100 and 150, the steps above {LIMIT} per m² are "
        f"{', '.join(f'{count:.0f}' for count in steps)}, and the people exposed "
        f"{', '.join(f'{count:.0f}' for count in people)}. This is exposure, not deaths.",
        why_not=(
            "The paper's own 6.2 per m² from step 110 is at least 40 steps above its limit, and some 500 people. "
            "Neither count can give 4."
        ),
    )
    thinner, moved = (
        mean_of(belts_effect(runs, "density")),
        belts_effect(evidence["sensitivity"], "out_at_300").groupby("unknowns").mean(),
    )
    judge.in_words(
        BELTS,
        mean_of(belts_effect(runs, "out_at_300")),
        above(0.5 * plain["out_at_300"].mean() + 1),
        ("the open underpass on other seeds", between_seeds(plain["out_at_300"])),
        f"Many is taken as half as many again as the {plain['out_at_300'].mean():.0f} without. The density changes by "
        f"{thinner.text(2)} per m², and {belted['finished'].mean():.0%} of the runs finish. With other unknowns the "
        f"gain is {moved.min():.0f} to {moved.max():.0f} people.",
        why_not="It needs all three: more through, a lower density, and every run finishing.",
        also=below(0)(thinner) and bool(belted["finished"].all()),
    )
