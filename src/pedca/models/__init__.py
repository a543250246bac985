"""One package a model: `parameters.py`, `kernel.py` and `model.py`."""
