"""Each model is a package with `parameters.py`, `kernel.py` and `model.py`."""
