import pandas as pd

from pedca.papers.verdicts import Claim, Evidence, Judge, above, exactly
from pedca.papers.walkway.trials import EXAMPLE
from pedca.studies.intervals import Estimate, mean_of

TABLE = Claim("walkway.example", "The worked example follows from its draws (entries that match)", 9, "example")
RATES = Claim("walkway.rates", "10% halt, 5% follow and 10% slow down, so a lone walker's mean V is this", 2.6, "")
FINER = Claim(
    "walkway.finer",
    "Finer speeds than on a plain hexagonal lattice, and partial overlaps (speed levels)",
    "more levels",
    "space_time",
)
PUBLISHED_RATES = {"halt": 0.1, "follow": 0.05, "slow": 0.1}
PLAIN_LEVELS = 3


def _matches(table: pd.DataFrame) -> Estimate:
    outputs = ["v_25", "x_26", "v_26"]
    return mean_of([(table[outputs] == EXAMPLE[outputs]).sum().sum()])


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
    fineness = evidence["fineness"]
    ours, plain = (fineness[fineness["lattice"] == name] for name in ("triangular", "plain"))
    judge.in_words(
        FINER,
        mean_of(ours["levels"]),
        above(PLAIN_LEVELS),
        ("at most two moves a step and no overlap, as with whole bodies", mean_of(plain["levels"])),
        f"On a ring at 0.5 people per m², {ours['overlaps'].mean():.2g} pairs overlap in part in an average step, and "
        f"{ours['collisions'].mean():.2%} of the steps end in a collision.",
        also=above(0)(mean_of(ours["overlaps"])),
    )
