"""One package a study with claims: `evidence.py`, `claims.py` and `figures.py`."""
