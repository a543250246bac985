"""Judge the paper's casualty figures. It does not say how it counts, so each method of counting is tried."""

import pandas as pd

from pedca.research.claims.verdicts import Claim, Judge
from pedca.research.papers.crush import COUNTS
from pedca.studies.statistics.intervals import mean_of

ROUNDING = 0.5  # The paper's figures are whole numbers, and ours are means.


def judge_casualties(
    judge: Judge, claim: Claim, runs: pd.DataFrame, published: dict[int, int], why_not: str, *, fitted: bool = False
) -> None:
    counts = {kind: [runs[f"{kind}_{step}"].mean() for step in published] for kind in COUNTS}
    agreeing = [
        kind
        for kind, ours in counts.items()
        if all(
            judge.is_near(claim, count, theirs) or abs(count - theirs) < ROUNDING
            for count, theirs in zip(ours, published.values(), strict=True)
        )
    ]
    text = "; ".join(f"{COUNTS[kind]} {', '.join(f'{count:.0f}' for count in ours)}" for kind, ours in counts.items())
    judge.rule(
        claim,
        mean_of(runs[f"{(agreeing or list(COUNTS))[0]}_{max(published)}"]),
        bool(agreeing),
        f"By steps {', '.join(map(str, published))}: {text}. This is exposure, and predicts no injury.",
        why_not=f"One way of counting must give all three figures. {why_not}",
        fitted=fitted,
    )
