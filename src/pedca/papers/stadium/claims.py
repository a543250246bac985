import pandas as pd

from pedca.papers.stadium.evidence import MEAN_SPEED, MINUTES, SIDEWALK, SPEED_SD, sidewalk_flows
from pedca.papers.verdicts import TEST_LEVEL, Claim, Evidence, Judge, passes_often_enough
from pedca.studies.intervals import mean_of

EGRESS = Claim("stadium.egress", "55,000 people leave in this many minutes", MINUTES, "sidewalk")
SPEEDS = Claim("stadium.speeds", "Speeds are normal, with sd 0.265 and this mean in m/s", MEAN_SPEED, "histograms")
GOALS = Claim("stadium.goals", "Each of the four goals is drawn with this chance", 0.25, "histograms")
GENERATORS = Claim("stadium.rng", "The generators are sound: chi-squared in 27 bins (limit 38.885)", 27, "generators")
RUNTIME = Claim("stadium.runtime", "A run takes this many hours", 4.63, "")


def _by_crowd_model(runs: pd.DataFrame) -> str:
    minutes = runs[runs["variant"] == "crowd"]["minutes"]
    if not len(minutes):
        return ""
    return f" Our calibrated model takes {' and '.join(f'{each:.0f}' for each in minutes[:5])} min, by seed."


def _egress(judge: Judge, evidence: Evidence) -> None:
    runs = evidence["runs"]
    literal, free = (runs[runs["variant"] == variant] for variant in ("literal", "no_exclusion"))
    needed, there, straight, measured = (flows.mean() for flows in sidewalk_flows(evidence).values())
    finished = literal[literal["status"] == "complete"]
    ours, jammed = mean_of(finished["minutes"] if len(finished) else literal["minutes"]), len(literal) - len(finished)
    judge.number(
        EGRESS,
        ours,
        f"The stated rules take {ours.text()} min"
        + (
            f" in the {len(finished)} runs that finish; the other {jammed} of {len(literal)} never do."
            if jammed
            else "."
        ),
        also=not jammed,
        why_not=(
            f"{(literal['on_sidewalk'] / literal['people']).mean():.0%} of the crowd takes one {SIDEWALK} m sidewalk, "
            f"where {MINUTES} min needs {needed:.1f} people a second. The rules pass at most {there:.1f} there, as "
            f"people file past the inside of its corner, and {straight:.1f} on a straight sidewalk. Measured crowds "
            f"manage {measured:.1f}. If people may walk through each other, the median is "
            f"{free['minutes'].median():.0f} min ({free['minutes'].min():.0f} to {free['minutes'].max():.0f} over the "
            f"seeds).{_by_crowd_model(runs)}"
        ),
    )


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
    seconds = evidence["runs"].query("variant == 'literal'")["simulate_seconds"]
    judge.untestable(
        RUNTIME,
        mean_of(seconds / 3600),
        f"It needs the author's program and laptop (a 2.4 GHz Core 2 Duo). Ours steps for {seconds.mean():.1f} s, on "
        f"one core of this machine: {evidence['machine']['processor'].iloc[0]}.",
    )
