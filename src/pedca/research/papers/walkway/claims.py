import pandas as pd

from pedca.research.claims.verdicts import Claim, Evidence, Judge, above, exactly
from pedca.research.papers.walkway.evidence import JAMMED, WALKING
from pedca.research.papers.walkway.trials import EXAMPLE
from pedca.studies.statistics.intervals import Estimate, mean_of

TABLE = Claim(
    "walkway.example", "The worked example follows from its draws (entries that match)", 9, "example", "check"
)
RATES = Claim(
    "walkway.rates", "10% halt, 5% follow and 10% slow down, so a lone walker's mean V is this", 2.6, "", "check"
)
FINER = Claim(
    "walkway.finer",
    "Finer speeds than on a plain hexagonal lattice, and partial overlaps (speed levels)",
    "more levels",
    "speed_levels",
)
PUBLISHED_RATES = {"halt": 0.1, "follow": 0.05, "slow": 0.1}


def _matches(table: pd.DataFrame) -> Estimate:
    outputs = ["v_25", "x_26", "v_26"]
    return mean_of([(table[outputs] == EXAMPLE[outputs]).sum().sum()])


def _finer(judge: Judge, fineness: pd.DataFrame) -> None:
    def runs(lattice: str, density: float) -> pd.DataFrame:
        return fineness[(fineness["lattice"] == lattice) & (fineness["density"] == density)]

    ours, plain = runs("triangular", WALKING), runs("plain", WALKING)
    judge.in_words(
        FINER,
        mean_of(ours["levels"]),
        above(plain["levels"].mean()),
        (f"the same rules in a jam of {JAMMED} people per m²", mean_of(runs("triangular", JAMMED)["levels"])),
        f"On a ring at {WALKING} people per m², a plain hexagonal model with the same bodies, speed, step and draws "
        f"shows {plain['levels'].mean():.3g} levels. Ours has {ours['overlaps'].mean():.2g} pairs that overlap in part "
        f"in an average step, and {ours['collisions'].mean():.2%} of the steps end in a collision.",
        also=above(0)(mean_of(ours["overlaps"])),
    )


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    unhalted = evidence["example_unhalted"].set_index("person")["v_25"][13]
    judge.in_words(
        TABLE,
        _matches(evidence["example"]),
        exactly(9),
        ("the slow-down rule left on", _matches(evidence["example_slowing"])),
        f"From the real kernel. Without their halting draw, person 13 moves {unhalted}: they are free, as the text "
        "says, which needs the sideways gap counted in rows, and not in Y as equation 4 has it.",
        also=unhalted == 3,
    )
    rates = evidence["rates"]
    judge.number(
        RATES,
        mean_of(rates["speed"]),
        f"Shares of the steps: {', '.join(f'{rule} {rates[rule].mean():.1%}' for rule in PUBLISHED_RATES)}. Following "
        "does nothing to someone alone, so it is counted from the draws.",
        also=all(judge.is_near(RATES, rates[rule].mean(), share) for rule, share in PUBLISHED_RATES.items()),
    )
    _finer(judge, evidence["fineness"])
