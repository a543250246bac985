import pandas as pd

from pedca.papers.crush import ROUND_ENOUGH, belts_effect, of_variant
from pedca.papers.hall.evidence import CASUALTIES, DOOR_CELLS, LIMIT
from pedca.papers.verdicts import Claim, Evidence, Judge, above, below, between_seeds
from pedca.studies.intervals import mean_of

DENSITY = Claim("hall.density", "Density at the exit rises from 0.67 to about this, per m²", 7, "series")
SPEED = Claim("hall.speed", "Speed at the exit falls from about 1.41 to about this, in m/s", 0.2, "series")
ARCHING = Claim("hall.arching", "An arch forms at the exit, with belts too (roundness)", "an arch", "crowd")
EXPOSURE = Claim("hall.casualties", "Casualties by step 200, after 28 and 71 (steps above 6 per m²)", 122, "exposure")
BELTS_DENSITY = Claim("hall.belts_density", "With belts, density stays near this, per m²", 3, "series")
BELTS_SPEED = Claim("hall.belts_speed", "With belts, speed stays near this, in m/s", 1.3, "series")
BELTS_EXPOSURE = Claim(
    "hall.belts_casualties", "Casualties fall sharply with belts (change in people exposed)", "a sharp fall", "belts"
)
BELTS_FASTER = Claim("hall.belts_faster", "With belts fewer are left at step 200 (change in people)", "fewer", "belts")
BELTS_EMPTY = Claim("hall.belts_empty", "With belts most are out by step 180 (share)", "over 0.5", "belts")


def layouts(runs: pd.DataFrame) -> list[str]:
    return [name for name in runs.query("model == 'force'")["variant"].unique() if name.startswith("belts")]


def _family(runs: pd.DataFrame, quantity: str, paired: bool = False) -> str:
    means = [
        (belts_effect(runs, quantity, name) if paired else of_variant(runs, name)[quantity]).mean()
        for name in layouts(runs)
    ]
    return (
        f"The paper's figure is missing; over {len(means)} layouts that fit its words, it is {min(means):.3g} to "
        f"{max(means):.3g}."
    )


def _by_crowd_model(runs: pd.DataFrame) -> str:
    if "crowd_belts" not in set(runs["variant"]):
        return ""
    change = mean_of(belts_effect(runs, "egress_time", "crowd_belts", "crowd"))
    time = of_variant(runs, "crowd")["egress_time"].mean()
    return f" With our calibrated model the hall takes {time:.0f} s, and belts change that by {change.text(2)} s."


def _open_hall(judge: Judge, evidence: Evidence) -> None:
    runs, doors = evidence["runs"], evidence["measured"].query("kind == 'bottleneck' and 2 <= width <= 3.6")
    hall, belted = of_variant(runs, "open"), of_variant(runs, "belts")
    unknown = (
        "Five of the paper's equations and all their constants are missing from our copy, so the score is a reading."
    )
    judge.number(
        DENSITY,
        mean_of(hall["density"]),
        f"It starts at {hall['first_density'].mean():.2f}. The unknowns were fitted to this, on other seeds.",
        why_not=unknown,
        fitted=True,
    )
    judge.number(
        SPEED,
        mean_of(hall["speed"]),
        f"It starts at {hall['first_speed'].mean():.2f} m/s. The unknowns were fitted to this, on other seeds. The "
        f"door then passes {hall['specific_flow'].mean():.2f} people per metre and second; measured doors of 2 to 3.6 "
        f"m pass {doors['specific_flow'].mean():.2f}.",
        why_not=unknown,
        fitted=True,
    )
    judge.in_words(
        ARCHING,
        mean_of(hall["roundness"]),
        above(ROUND_ENOUGH),
        ("the crowd at step 0", mean_of(hall["first_roundness"])),
        "Roundness is the packed crowd's least depth over its greatest, in five sectors round the door at step 150; "
        f"an arch has over {ROUND_ENOUGH}. With belts it is {mean_of(belted['roundness']).text(2)}.",
        why_not="It must hold both without and with belts.",
        also=above(ROUND_ENOUGH)(mean_of(belted["roundness"])),
    )
    steps, people = (hall[[f"{kind}_{step}" for step in CASUALTIES]].mean() for kind in ("steps_above", "exposed"))
    judge.number(
        EXPOSURE,
        mean_of(hall["steps_above_200"]),
        f"By steps 100, 150 and 200, the steps above {LIMIT:g} per m² are "
        f"{', '.join(f'{count:.0f}' for count in steps)}, and the people exposed "
        f"{', '.join(f'{count:.0f}' for count in people)}. This is exposure, not deaths.",
        why_not=(
            "All three counts must agree. The paper does not say how it counts. Its figures rise by one a step from "
            "about step 75, so they depend on when the crush begins."
        ),
        fitted=True,
        also=all(
            judge.is_near(EXPOSURE, ours, theirs) for ours, theirs in zip(steps, CASUALTIES.values(), strict=True)
        ),
    )


def _belts(judge: Judge, evidence: Evidence) -> None:
    runs = evidence["runs"]
    hall, belted = of_variant(runs, "open"), of_variant(runs, "belts")
    both = (
        "3 per m² at 1.3 m/s is 3.9 people per metre and second; this door passes "
        f"{belted['specific_flow'].mean():.2f}."
    )
    for claim, quantity in ((BELTS_DENSITY, "plateau_density"), (BELTS_SPEED, "plateau_speed")):
        judge.number(
            claim,
            mean_of(belted[quantity]),
            f"A prediction, over steps 50 to 180. {_family(runs, quantity)}",
            why_not=both,
        )
    judge.in_words(
        BELTS_EXPOSURE,
        mean_of(belts_effect(runs, "exposed_200")),
        below(-0.5 * hall["exposed_200"].mean()),
        ("the open hall on other seeds", between_seeds(hall["exposed_200"])),
        f"Sharply is taken as by half of the {hall['exposed_200'].mean():.0f} exposed without belts by step 200. "
        f"{_family(runs, 'exposed_200', True)}",
        why_not="Belts meter the crowd only where their gaps pass fewer than the door does.",
    )
    moved = belts_effect(evidence["sensitivity"], "left_at_200").groupby("unknowns").mean()
    judge.in_words(
        BELTS_FASTER,
        mean_of(belts_effect(runs, "left_at_200")),
        below(0),
        ("the open hall on other seeds", between_seeds(hall["left_at_200"])),
        f"The whole egress takes {hall['egress_time'].mean():.0f} s without belts, and changes by "
        f"{mean_of(belts_effect(runs, 'egress_time')).text(2)} s with them. {_family(runs, 'left_at_200', True)} With "
        f"other unknowns it is {moved.min():.0f} to {moved.max():.0f}.",
        why_not=f"Belts are not faster here.{_by_crowd_model(runs)}",
    )
    judge.in_words(
        BELTS_EMPTY,
        mean_of(belted["share_out_at_180"]),
        above(0.5),
        ("the open hall", mean_of(hall["share_out_at_180"])),
        _family(runs, "share_out_at_180"),
        why_not=(
            f"Each of the door's {DOOR_CELLS} cells must fall empty between people, so no unknowns could pass more "
            f"than {DOOR_CELLS * 180 // 2} of 1,200 by then; and that is {DOOR_CELLS / 2 * 3 / 2.7:.1f} per metre and "
            "second, twice the measured flow."
        ),
    )


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    _open_hall(judge, evidence)
    _belts(judge, evidence)
