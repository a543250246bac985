import pandas as pd

from pedca.research.claims.readings import in_reading
from pedca.research.claims.verdicts import Claim, Evidence, Judge, above, below, between_seeds
from pedca.research.papers.belt_runs import CALIBRATED_PAIR, Pair, best_first, pairs_in, without_belts
from pedca.research.papers.casualties import judge_casualties
from pedca.research.papers.crush import STEP_SECONDS
from pedca.research.papers.hall.evidence import BELTS_CURVES, DOOR_WIDTH, OPEN_CURVES
from pedca.research.papers.hall.fit import CASUALTIES
from pedca.studies.statistics.intervals import mean_of

DENSITY = Claim(
    "hall.density", "Density at the exit rises from 0.67 to about this, per m²", OPEN_CURVES["density"], "series"
)
SPEED = Claim(
    "hall.speed", "Speed at the exit falls from about 1.41 to about this, in m/s", OPEN_CURVES["speed"], "series"
)
ARCHING = Claim("hall.arching", "An arch forms at the exit, with belts too (roundness)", "an arch", "crowd")
EXPOSURE = Claim("hall.casualties", "Casualties by step 200, after 28 and 71 (steps above 6 per m²)", 122, "exposure")
BELTS_DENSITY = Claim(
    "hall.belts_density", "With belts, density stays near this, per m²", BELTS_CURVES["density"], "series"
)
BELTS_SPEED = Claim("hall.belts_speed", "With belts, speed stays near this, in m/s", BELTS_CURVES["speed"], "series")
BELTS_EXPOSURE = Claim(
    "hall.belts_casualties", "Casualties fall sharply with belts (change in people exposed)", "a sharp fall", "belts"
)
BELTS_FASTER = Claim("hall.belts_faster", "With belts fewer are left at step 200 (change in people)", "fewer", "belts")
BELTS_EMPTY = Claim("hall.belts_empty", "With belts most are out by step 180 (share)", "over 0.5", "belts")
LEAST_REDUCTION = 0.01  # This is a share of the crowd. With no margin, one reading in forty would pass by chance.
MISSING = "Five of the paper's equations and all their constants are missing from our copy."


def _span(values: list[float], digits: int = 0, joint: str = "to") -> str:
    return f"{min(values):.{digits}f} {joint} {max(values):.{digits}f}"


def _measured_flow(evidence: Evidence) -> float:
    """Return the measured specific flow of the doors that are nearest in width to the hall's."""
    return evidence["measured"].query("kind == 'bottleneck' and 2.5 <= width <= 3.6")["specific_flow"].mean()


def _flows(runs: pd.DataFrame, evidence: Evidence) -> str:
    return (
        f"The door passes {runs['specific_flow'].mean():.1f} people per metre and second; measured doors of 2.5 to "
        f"3.6 m pass {_measured_flow(evidence):.1f}."
    )


def _by_calibrated_model(evidence: Evidence) -> str:
    if not (pairs := pairs_in(evidence["runs"], CALIBRATED_PAIR)):
        return ""
    plain = pairs[0].plain
    return (
        f" Our calibrated model empties the hall in {plain['egress_time'].mean():.0f} s, and the same belts change "
        f"that by {_span([pair.effect('egress_time').mean() for pair in pairs])} s. They take its density at the exit "
        f"from {plain['plateau_density'].mean():.1f} to between "
        f"{_span([pair.belted['plateau_density'].mean() for pair in pairs], 1, 'and')} per m²."
    )


def _open_hall(judge: Judge, hall: pd.DataFrame, evidence: Evidence) -> None:
    fitted = "The unknowns were fitted to this, on other seeds."
    reasons = {
        DENSITY: ("density", f"It starts at {hall['first_density'].mean():.2f}. {fitted}"),
        SPEED: ("speed", f"It starts at {hall['first_speed'].mean():.2f} m/s. {fitted} {_flows(hall, evidence)}"),
    }
    for claim, (quantity, reason) in reasons.items():
        judge.number(claim, mean_of(hall[quantity]), reason, why_not=MISSING, fitted=True)


def _arching(judge: Judge, pair: Pair) -> None:
    belted, needed = mean_of(pair.belted["roundness"]), pair.plain["roundness_needed"].mean()
    judge.in_words(
        ARCHING,
        mean_of(pair.plain["roundness"]),
        above(needed),
        ("the crowd at step 0", mean_of(pair.plain["first_roundness"])),
        "Roundness is the packed crowd's least depth over its greatest, in five sectors round the door at step 150. "
        f"An arch has over {needed:.2f}, half of what an even ring round the door would. With belts it is "
        f"{belted.text(2)}.",
        why_not="It must hold both without and with belts.",
        also=above(pair.belted["roundness_needed"].mean())(belted),
    )


def _thinning(judge: Judge, pair: Pair, evidence: Evidence) -> None:
    for claim, quantity in ((BELTS_DENSITY, "plateau_density"), (BELTS_SPEED, "plateau_speed")):
        judge.number(
            claim,
            mean_of(pair.belted[quantity]),
            f"Over steps 50 to 180, with the unknowns of the hall without belts. {_flows(pair.belted, evidence)}",
            why_not="The paper's 3 per m² at 1.3 m/s is 3.9 people per metre and second.",
        )
    exposed = pair.plain["exposed_200"]
    judge.in_words(
        BELTS_EXPOSURE,
        mean_of(pair.effect("exposed_200")),
        below(-0.5 * exposed.mean()),
        ("the open hall on other seeds", between_seeds(exposed)),
        f"Sharply is taken as by half of the {exposed.mean():.0f} exposed without belts by step 200. As in the "
        "paper, only the 4 m² at the exit count. At step 150 the fullest 4 m² anywhere in the hall hold "
        f"{pair.plain['densest_anywhere'].mean():.1f} people per m² without belts, and "
        f"{pair.belted['densest_anywhere'].mean():.1f} with them.",
        why_not="Belts thin the crowd at the door only where their gaps pass fewer people than the door does.",
    )


def _what_the_gain_rests_on(pairs: list[Pair], evidence: Evidence) -> str:
    changes = {
        words: [pair.effect("left_at_200").mean() for pair in pairs if pair.can_fall == can_fall]
        for words, can_fall in (("are only counted", False), ("fall and block", True))
    }
    text = " ".join(
        f"Where casualties {words}, belts change the number left by {_span(effects)}."
        for words, effects in changes.items()
        if effects
    )
    if len(changes["fall and block"]) and min(changes["are only counted"], default=-1) >= 0:
        text += " So any gain rests on falls, which happen only in the 4 m² at the exit, and not at the belts' gaps."
    return text + _by_calibrated_model(evidence)


def _emptying(judge: Judge, pair: Pair, evidence: Evidence, gain: str) -> None:
    hall, people = pair.plain, pair.plain["people"].mean()
    judge.in_words(
        BELTS_FASTER,
        mean_of(pair.effect("left_at_200")),
        below(-LEAST_REDUCTION * people),
        ("the open hall on other seeds", between_seeds(hall["left_at_200"])),
        f"Fewer is taken as by {LEAST_REDUCTION:.0%} of the crowd. Without belts {hall['left_at_200'].mean():.0f} are "
        "left.",
        why_not=gain,
    )
    calibrated = in_reading(evidence["runs"], CALIBRATED_PAIR[1], pair.reading)
    name, control = ("our calibrated model", calibrated) if len(calibrated) else ("the open hall", hall)
    judge.in_words(
        BELTS_EMPTY,
        mean_of(pair.belted["share_out_at_180"]),
        above(0.5),
        (name, mean_of(control["share_out_at_180"])),
        _flows(pair.belted, evidence),
        why_not=(
            f"It needs {people / 2:.0f} people out in {180 * STEP_SECONDS:.0f} s, which is "
            f"{people / 2 / (180 * STEP_SECONDS) / DOOR_WIDTH:.1f} per metre of door and second. Measured doors pass "
            f"{_measured_flow(evidence):.1f}."
        ),
    )


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    pairs = best_first(evidence)
    for reading, hall in without_belts(pairs):
        _open_hall(judge.under(reading), hall, evidence)
    for pair in pairs:
        _arching(judge.under(pair.reading), pair)
    for reading, hall in without_belts(pairs):
        why_not = "The paper's figures rise by one a step from about step 75, so they depend on when the crush begins."
        judge_casualties(judge.under(reading), EXPOSURE, hall, CASUALTIES, why_not, fitted=True)
    gain = _what_the_gain_rests_on(pairs, evidence)
    for pair in pairs:
        _thinning(judge.under(pair.reading), pair, evidence)
        _emptying(judge.under(pair.reading), pair, evidence, gain)
