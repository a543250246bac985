"""Each study with claims has a package, with `evidence.py`, `claims.py` and `figures.py`."""
