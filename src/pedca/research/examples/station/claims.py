from pedca.research.claims.verdicts import Evidence, Judge


def judge_claims(judge: Judge, evidence: Evidence) -> None:
    """There are none: the scorecard is for published claims, and the answers are on this study's page."""
