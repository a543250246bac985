from pedca.research.claims.verdicts import Evidence, Judge


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    """There are none: the scorecard is for published claims, and this study's errors are in the tables of its page."""
