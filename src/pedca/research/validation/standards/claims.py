from pedca.research.validation.rimea.claims import judge_claims

__all__ = ["judge_claims"]
