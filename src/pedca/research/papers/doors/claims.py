import numpy as np
import pandas as pd

from pedca.research.claims.readings import Choices, in_reading, readings_in
from pedca.research.claims.verdicts import Claim, Evidence, Judge, above, below, exactly
from pedca.research.papers.doors.evidence import FAR_DOOR, MIXED, NEAR_DOOR, QUEUE_REACH, TABLE_1, TABLE_2
from pedca.research.papers.doors.navigation_trials import CORRIDOR_CELLS, STRENGTHS, SWEEP_TOLERANCE
from pedca.studies.statistics.intervals import mean_of, share_of

TABLES = Claim("doors.tables", "Tables 1 and 2 are the case alpha = beta = 1 (largest difference)", 0, "laws", "check")
STATIC = Claim("doors.static", "With all doors open, nobody goes A to D or B to C (share who do)", 0, "rooms")
UNINFORMED = Claim(
    "doors.uninformed", "At gamma 0 people queue at closed doors, and nobody takes D (share who do)", 0, "stages"
)
INFORMED = Claim(
    "doors.informed", "At gamma 1 people gather mid-room, then all go through A and D (share who do)", 1, "stages"
)
MIXED_CROWD = Claim(
    "doors.mixed",
    "At gamma 0.7 to 0.85 some queue while others find the way (the smaller share)",
    "some of each",
    "arrivals",
)
BEHAVIOURS = Claim(
    "doors.behaviours",
    "At such a gamma people queue, switch to a near door but not a far one, and enter a dead end (how many of the "
    "four)",
    4,
    "switching",
)
STRENGTH = Claim(
    "doors.strength",
    "A weak goal leaves people circling, and past a critical strength nothing changes (gain in the share who arrive)",
    "a critical strength",
    "strength",
)
COMPLETE = Claim("doors.complete", "A way is found whenever there is one (share of sites)", 1, "")
MICROSCOPIC = Claim("doors.microscopic", "A capacity of 1 never puts two in a cell (the fullest cell)", 1, "", "check")
MOST, SOME, NONE = 0.5, 0.1, 0.01  # We take these words to mean these shares of the crowd.
NOBODY_NOTE = f"Nobody is taken as under {NONE:.0%}."


def at_gamma(evidence: Evidence, reading: Choices, gamma: float, variant: str = "changing") -> pd.DataFrame:
    """Return the variant's runs at this gamma, indexed by seed."""
    runs = in_reading(evidence["runs"], variant, reading)
    return runs[runs["gamma"] == gamma].set_index("seed")


def _extremes(judge: Judge, evidence: Evidence) -> None:
    static = at_gamma(evidence, judge.reading, 1, "static")
    blind, informed = (at_gamma(evidence, judge.reading, gamma) for gamma in (0, 1))
    judge.in_words(
        STATIC,
        mean_of(static["crosswise"]),
        below(NONE),
        ("gamma 1 with the doors changing", mean_of(informed["crosswise"])),
        f"{static['straight'].mean():.0%} go A to C or B to D, and {static['took_A'].mean():.0%} take A.",
        why_not=f"{NOBODY_NOTE} People turn aside from fuller cells, and some so come nearer to the other door.",
        also=SOME < static["took_A"].mean() < 1 - SOME,
    )
    judge.in_words(
        UNINFORMED,
        mean_of(blind["took_D"]),
        below(NONE),
        ("gamma 1", mean_of(informed["took_D"])),
        f"{blind['first_queue'].mean():.0%} queue within {QUEUE_REACH:g} m of the first closed doors; once A opens, "
        f"{blind['queue_at_c'].mean():.0%} queue at C, of the {blind['dead_end'].mean():.0%} who get that far.",
        why_not=(
            f"{NOBODY_NOTE} With every door open, Q leads to D as much as to C, so whoever strays past the middle line "
            "takes it."
        ),
        also=blind["first_queue"].mean() > MOST and blind["queue_at_c"].mean() > MOST * blind["dead_end"].mean(),
    )
    judge.in_words(
        INFORMED,
        mean_of(informed["through_a_and_d"]),
        above(1 - NONE),
        ("gamma 0", mean_of(blind["through_a_and_d"])),
        f"While all is closed, {informed['mid_room'].mean():.0%} are mid-room and "
        f"{informed['first_queue'].mean():.0%} near a door. That rests on our reading of Q in a sealed room, as the "
        "shape that it fades to.",
        why_not="It needs most people mid-room, under a tenth near a door, and all to arrive.",
        also=informed["mid_room"].mean() > MOST and informed["first_queue"].mean() < SOME,
    )


def _behaviours(evidence: Evidence, reading: Choices, gamma: float) -> pd.DataFrame:
    runs = at_gamma(evidence, reading, gamma)
    switching = evidence["switching"].set_index(["gamma", "distance", "seed"])["switched"].sort_index()
    seen = {
        "queue": runs["first_queue"] > MOST,
        "near": switching[gamma, NEAR_DOOR] > MOST,
        "not far": switching[gamma, FAR_DOOR] < SOME,
        "dead end": runs["dead_end"] > SOME,
    }
    return pd.DataFrame(seen).dropna().astype(bool)


def _mixed(judge: Judge, evidence: Evidence) -> None:
    runs = {gamma: at_gamma(evidence, judge.reading, gamma) for gamma in (*MIXED, 1)}

    def smaller(gamma: float) -> pd.Series:
        return runs[gamma][["last_queue", "arrived"]].min(axis=1)

    shares = "; ".join(
        f"at {gamma}, {runs[gamma]['arrived'].mean():.0%} arrive and {runs[gamma]['last_queue'].mean():.0%} still queue"
        for gamma in MIXED
    )
    judge.in_words(
        MIXED_CROWD,
        mean_of(np.minimum(*map(smaller, MIXED))),
        above(SOME),
        ("gamma 1", mean_of(smaller(1))),
        f"Some is taken as a tenth, at both ends of the range: {shares}.",
        why_not="The paper says that each layout needs its own gamma, and gives no sizes.",
    )
    seen = pd.concat([_behaviours(evidence, judge.reading, gamma) for gamma in MIXED]).groupby("seed").all()
    judge.in_words(
        BEHAVIOURS,
        mean_of(seen.sum(axis=1)),
        above(3.5),
        ("gamma 1", mean_of(_behaviours(evidence, judge.reading, 1).sum(axis=1))),
        "Seeds that show each at both 0.7 and 0.85: "
        f"{', '.join(f'{name} {share:.0%}' for name, share in seen.mean().items())}. Near is {NEAR_DOOR} m along the "
        f"wall, and far is {FAR_DOOR} m.",
        why_not="How high a gamma it takes to leave a closed door depends on the sizes.",
    )


def _navigation(judge: Judge, evidence: Evidence) -> None:
    trials = evidence["strength"].set_index(["solver", "strength", "seed"]).sort_index()
    gain = {
        solver: trials["arrived"][solver, STRENGTHS[-1]] - trials["arrived"][solver, STRENGTHS[0]]
        for solver in ("sweeps", "exact")
    }
    times = trials["egress_time"]["sweeps"].groupby("strength").mean(skipna=False)
    settled = (times / times.iloc[-1] - 1).abs()[::-1].le(judge.tolerance(STRENGTH)).cummin()
    judge.in_words(
        STRENGTH,
        mean_of(gain["sweeps"]),
        above(MOST),
        ("the exact Q", mean_of(gain["exact"])),
        f"With plain sweeps that stop at a change of {SWEEP_TOLERANCE}, the egress time settles from a strength of "
        f"{settled[settled].index.min():g}. Q is linear in the strength, so the effect comes from stopping early, not "
        "from the model.",
        also=settled.sum() >= 2,
    )
    sites = evidence["completeness"]
    ours, unscaled = (sites[(sites["site"] == "unscaled corridor") == wanted]["arrives"] for wanted in (False, True))
    judge.in_words(
        COMPLETE,
        share_of(ours),
        exactly(1),
        ("the corridor with Q in plain floating point", mean_of(unscaled)),
        f"{len(ours) - 1:,} random mazes, and a corridor of {CORRIDOR_CELLS:,} cells, with Q kept in logarithms.",
    )


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    tables = evidence["tables"].groupby("variant")[["entry", "speed"]]
    misses = tables.apply(lambda law: np.abs(law.to_numpy() - np.column_stack([TABLE_1, TABLE_2])).max())
    judge.in_words(
        TABLES,
        mean_of([round(misses["changing"], 12)]),
        exactly(0),
        ("alpha 2", mean_of([misses["late_fall"]])),
        "The tables that the kernel is given, against the paper's twelve entries.",
    )
    for reading in readings_in(evidence["runs"], "changing"):
        _extremes(judge.under(reading), evidence)
        _mixed(judge.under(reading), evidence)
    _navigation(judge, evidence)
    fullest = evidence["fullest"].groupby("variant")["fullest"]
    judge.in_words(
        MICROSCOPIC,
        mean_of(fullest.get_group("microscopic")),
        exactly(1),
        ("cells of 1 m with capacity 5", mean_of(fullest.get_group("changing"))),
        "Counted in every frame of the trajectories, in queues at closed doors.",
    )
