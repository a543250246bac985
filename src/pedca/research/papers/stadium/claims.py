import pandas as pd

from pedca.research.claims.readings import in_reading, readings_in
from pedca.research.claims.verdicts import TEST_LEVEL, Claim, Evidence, Judge, passes_often_enough
from pedca.research.papers.stadium.crowds import AUTHORS_RUNS, FULL_HOUSE, MEAN_SPEED, SPEED_SD
from pedca.research.papers.stadium.evidence import LOGGED_FULLEST, MINUTES, SIDEWALK, coded_runs, sidewalk_flows
from pedca.studies.statistics.intervals import mean_of

EGRESS = Claim(
    "stadium.egress", "55,000 people leave in this many minutes, by the author's program", MINUTES, "authors_runs"
)
AS_WRITTEN = Claim("stadium.egress_as_written", "The same, by the rules that his report states", MINUTES, "sidewalk")
SPEEDS = Claim(
    "stadium.speeds", "Speeds are normal, with sd 0.265 and this mean in m/s", MEAN_SPEED, "histograms", "check"
)
GOALS = Claim("stadium.goals", "Each of the four goals is drawn with this chance", 0.25, "histograms", "check")
GENERATORS = Claim(
    "stadium.rng", "The generators are sound: chi-squared in 27 bins (limit 38.885)", 27, "generators", "check"
)
RUNTIME = Claim("stadium.runtime", "A run takes this many hours", 4.63, "")


def _minutes_of(evidence: Evidence, variant: str, sentence: str) -> str:
    minutes = in_reading(evidence["runs"], variant)["minutes"].dropna()
    return f" {sentence} {minutes.min():.0f} to {minutes.max():.0f} min ({len(minutes)} runs)." if len(minutes) else ""


def _by_calibrated_model(evidence: Evidence) -> str:
    if not len(runs := in_reading(evidence["runs"], "crowd")):
        return ""
    return (
        f" In our calibrated model, {runs['arrived'].mean():,.0f} have arrived after "
        f"{runs['simulated_minutes'].mean():.0f} min, and {(runs['crushes'] > 0).sum()} of {len(runs)} runs have a "
        "crush."
    )


def _as_coded(judge: Judge, evidence: Evidence) -> None:
    runs, flows = coded_runs(evidence), sidewalk_flows(evidence)
    seconds = {name: 60 * by_seed["minutes"].mean(skipna=False) for name, by_seed in runs.items()}
    full = [name for name, his in AUTHORS_RUNS.items() if his.people == FULL_HOUSE]
    pooled = pd.concat([runs[name] for name in full])
    judge.number(
        EGRESS,
        mean_of([seconds[name] / 60 for name in full]),
        "By the rules of his program, on his three crowds, with nothing fitted. His four runs took "
        f"{', '.join(f'{his.egress_time:.0f}' for his in AUTHORS_RUNS.values())} s, and ours take "
        f"{', '.join(f'{each:.0f}' for each in seconds.values())} s. But this time needs people to pass through each "
        f"other: our fullest cell of 0.25 m² holds {pooled['fullest_cell'].max():.0f} people, and "
        f"{pooled['fullest_in_snapshots'].mean():.0f} at the report's steps 1, 100 and 300 (his log of a few early "
        f"steps has {LOGGED_FULLEST}). One {SIDEWALK} m sidewalk passes "
        f"{pooled['busiest_minute'].mean():.1f} people a second, where measured crowds manage "
        f"{flows['measured'].mean():.1f}. It is no time for a real stadium."
        + _minutes_of(evidence, "as_coded", "Other crowds take"),
        why_not="Each of his four runs must agree too.",
        also=all(judge.is_near(EGRESS, seconds[name], his.egress_time) for name, his in AUTHORS_RUNS.items()),
    )


def _as_written(judge: Judge, claim: Claim, literal: pd.DataFrame, evidence: Evidence) -> None:
    flows = {name: values.mean() for name, values in sidewalk_flows(evidence).items() if len(values)}
    finished = literal[literal["status"] == "complete"]
    ours, jammed = mean_of(finished["minutes"] if len(finished) else literal["minutes"]), len(literal) - len(finished)
    judge.number(
        claim,
        ours,
        f"The stated rules take {ours.text()} min"
        + (f" in the {len(finished)} runs that finish; the other {jammed} lock for good." if jammed else "."),
        also=not jammed,
        why_not=(
            f"{(finished['on_sidewalk'] / finished['people']).mean():.0%} of the crowd takes one {SIDEWALK} m "
            f"sidewalk, where {MINUTES} min needs {flows['needed']:.1f} people a second. With one person a cell the "
            f"rules pass at most {flows['literal']:.1f} there, and {flows['straight']:.1f} on a straight, full "
            f"sidewalk. Measured crowds manage {flows['measured']:.1f}."
            + _minutes_of(evidence, "no_exclusion", "If people may walk through each other, it takes")
            + _by_calibrated_model(evidence)
        ),
    )


def _egress(judge: Judge, evidence: Evidence) -> None:
    """Judge the egress time. A study without the author's crowds is judged by the stated rules alone."""
    claim = AS_WRITTEN._replace(id=EGRESS.id, text="55,000 people leave in this many minutes, by the stated rules")
    if coded_runs(evidence):
        claim = AS_WRITTEN
        _as_coded(judge, evidence)
    for reading in readings_in(evidence["runs"], "literal"):
        _as_written(judge.under(reading), claim, in_reading(evidence["runs"], "literal", reading), evidence)


def _draws(judge: Judge, evidence: Evidence) -> None:
    crowds = evidence["crowds"]
    speeds_pass, goals_pass = ((crowds[test] >= TEST_LEVEL).mean() for test in ("speeds_p", "goals_p"))
    judge.number(
        SPEEDS,
        mean_of(crowds["mean"]),
        f"The sd is {crowds['sd'].mean():.3f} m/s. A Kolmogorov-Smirnov test at 5% passes for {speeds_pass:.1%} of "
        "the seeds.",
        also=passes_often_enough(crowds["speeds_p"]) and judge.is_near(SPEEDS, crowds["sd"].mean(), SPEED_SD),
    )
    judge.number(
        GOALS,
        mean_of(crowds["first_goal_share"]),
        f"Ours is the first goal's share. A chi-squared test of all four at 5% passes for {goals_pass:.1%} of the "
        "seeds.",
        also=passes_often_enough(crowds["goals_p"]),
    )


def _generators(judge: Judge, evidence: Evidence) -> None:
    forms = dict(list(evidence["generators"].groupby("form", sort=False)))
    rates = "; ".join(
        f"{form}: {(tests['uniform_p'] >= TEST_LEVEL).mean():.1%} and {(tests['normal_p'] >= TEST_LEVEL).mean():.1%}"
        for form, tests in forms.items()
    )
    judge.rule(
        GENERATORS,
        mean_of(forms["the report's masked form"]["chi_squared"]),
        all(passes_often_enough(tests[test]) for tests in forms.values() for test in ("uniform_p", "normal_p")),
        f"Seeds that pass the uniform test and the normal test at 5% ({rates}). Equation A.1 is taken with its square.",
    )


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    _egress(judge, evidence)
    _draws(judge, evidence)
    _generators(judge, evidence)
    variant = "as_coded" if len(in_reading(evidence["runs"], "as_coded")) else "literal"
    seconds = in_reading(evidence["runs"], variant)["simulate_seconds"]
    judge.untestable(
        RUNTIME,
        mean_of(seconds / 3600),
        f"It needs the author's program and laptop (a 2.4 GHz Core 2 Duo). Our {variant} steps for "
        f"{seconds.mean():.1f} s, on one core of this machine: {evidence['machine']['processor'].iloc[0]}.",
    )
