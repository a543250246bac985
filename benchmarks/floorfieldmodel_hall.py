"""Time FloorFieldModel at its defaults in the hall. It runs in an environment of its own."""

import contextlib
import io
import json
import os
import sys
import tempfile
import time
from importlib.metadata import version

import numpy as np
from FloorFieldModel import FloorFieldModel

FLOOR, WALL, EXIT = 0, 2, 3
task = json.load(sys.stdin)
with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
    os.chdir(folder)
    cells = np.full((77, 157), WALL, np.int8)  # A cell is 0.4 m wide.
    cells[1:76, 1:151] = cells[35:42, 151:156] = FLOOR
    cells[35:42, 154:156] = EXIT
    np.save("hall.npy", cells)
    began = time.perf_counter()
    model = FloorFieldModel("hall.npy")
    model.params(N=task["people"])
    if not task["saves"]:
        model.save_state = lambda: None
    set_up, updates, began = time.perf_counter() - began, 0, time.perf_counter()
    for _ in range(task["steps"]):
        updates += len(model.positions)
        model.update_step()
    rate = updates / (time.perf_counter() - began)
    os.chdir("/")
print(json.dumps({"version": version("FloorFieldModel"), "set_up": set_up, "rate": rate}))
