import math

import pandas as pd

from pedca.papers.terrain.evidence import survey_name
from pedca.papers.verdicts import Claim, Evidence, Judge, above, below, between_seeds
from pedca.studies.intervals import Estimate, mean_of, share_of

TRAINING = Claim("terrain.train_accuracy", "Percent right on 78 training answers", 94.8, "accuracy")
TEST = Claim("terrain.test_accuracy", "Percent right on 23 test answers", 91.3, "accuracy")
ERROR = Claim("terrain.training_error", "Percent mean squared error, reached after 27 epochs", 0.919, "epochs")
EXAMPLE = Claim("terrain.example", "Blocked between two slopes, a person stops (share of networks)", "stop", "")
DETOUR = Claim(
    "terrain.detour", "A walker goes round the hill (climb, over that of the straight way)", "under 1", "contours"
)
WAIT_BASIC = Claim("terrain.wait_basic", "Mean T-bar in the basic model (sd 0.0629)", 0.1454, "t_bar")
WAIT_NETWORK = Claim("terrain.wait_network", "Mean T-bar with the network (sd 0.0644)", 0.3356, "t_bar")
WAIT_ORDER = Claim("terrain.wait_order", "People wait longer with the network (difference in T-bar)", "over 0", "t_bar")
PUBLISHED_SD = {"basic": 0.0629, "network": 0.0644}


def _network(judge: Judge, evidence: Evidence) -> None:
    stand_in = (
        f"The paper's answers are not published. Ours is on the {survey_name(evidence)}, and is no evidence for or "
        "against it."
    )
    scores = evidence["accuracy"].set_index("score")
    others = ", ".join(f"{name} {scores['accuracy'][name]:.0%}" for name in scores.index[2:])
    for claim, part, more in ((TRAINING, "training", ""), (TEST, "test", f" Beside it: {others}.")):
        value, low, high = 100 * scores.loc[part, ["accuracy", "low", "high"]]
        judge.untestable(claim, Estimate(value, low, high, 1), stand_in + more)
    errors = evidence["epochs"]["error"]
    judge.untestable(
        ERROR, Estimate(100 * errors.iloc[-1], math.nan, math.nan, 1), f"{stand_in} It took {len(errors)} epochs."
    )
    answers = evidence["walks"].query("ground == 'walker' and rule == 'network'")["example"]
    judge.untestable(
        EXAMPLE,
        share_of(answers == "stop"),
        f"{stand_in} The example is not among the training rows. The study's network says {answers.iloc[0]}.",
    )


def _detour(judge: Judge, evidence: Evidence) -> None:
    walks = evidence["walks"].query("ground == 'walker'")
    basic, network = (walks[walks["rule"] == rule] for rule in ("basic", "network"))
    straight = basic["climb"].mean()
    judge.in_words(
        DETOUR,
        mean_of(network["climb"] / straight),
        below(1 - judge.tolerance(DETOUR)),
        ("the basic model", mean_of(basic["climb"] / straight)),
        f"On synthetic hills, with networks trained on the {survey_name(evidence)} from {len(network)} seeds, the "
        f"walker climbs {network['climb'].mean():.1f} m against {straight:.1f} m, and goes "
        f"{network['aside'].mean():.1f} m aside. {(network['overruled'] / network['steps']).mean():.0%} of their "
        "steps are our rule against pacing. This shows that the method can do it, not that the paper's network did.",
        why_not=f"It needs a climb at least {judge.tolerance(DETOUR):.0%} less, and every walker to arrive.",
        also=bool(network["arrived"].all()),
    )


def _by_seed(waiting: pd.DataFrame, variant: str) -> pd.DataFrame:
    return (
        waiting[waiting["variant"] == variant]
        .groupby("seed")
        .agg(mean=("t_bar", "mean"), sd=("t_bar", "std"), standing=("standing", "mean"))
    )


def _readings(waiting: pd.DataFrame, rule: str) -> str:
    stay, leave = (_by_seed(waiting, f"{rule}_{reading}").mean() for reading in ("stay", "leave"))
    return (
        f"Scored with those who arrive staying, since no rule of the paper removes them: sd {stay['sd']:.3f}, and "
        f"{stay['standing']:.3f} of the steps spent standing. If they leave, T-bar is {leave['mean']:.3f} and "
        f"standing {leave['standing']:.3f}."
    )


def _waiting(judge: Judge, evidence: Evidence) -> None:
    waiting = evidence["waiting"]
    basic, network = (_by_seed(waiting, f"{rule}_stay") for rule in ("basic", "network"))
    judge.number(
        WAIT_BASIC,
        mean_of(basic["mean"]),
        _readings(waiting, "basic"),
        why_not=(
            "The basic rule stops only someone whose four neighbours are all taken, so T-bar depends on where people "
            "start and how large the goal is. The paper gives neither."
        ),
        also=judge.is_near(WAIT_BASIC, basic["sd"].mean(), PUBLISHED_SD["basic"]),
    )
    stand_in = (
        f"It rests on the paper's answers and terrain; ours is from the {survey_name(evidence)} and synthetic hills."
    )
    judge.untestable(WAIT_NETWORK, mean_of(network["mean"]), f"{stand_in} {_readings(waiting, 'network')}")
    if_leaving = mean_of(_by_seed(waiting, "network_leave")["mean"] - _by_seed(waiting, "basic_leave")["mean"])
    judge.in_words(
        WAIT_ORDER,
        mean_of(network["mean"] - basic["mean"]),
        above(0),
        (
            "the basic model against itself on other seeds",
            between_seeds(basic["mean"]),
        ),
        f"Paired by seed, with the {survey_name(evidence)}. If those who arrive leave, it is {if_leaving.text(2)}.",
    )


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    _network(judge, evidence)
    _detour(judge, evidence)
    _waiting(judge, evidence)
