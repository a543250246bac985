"""With NUMBA_DISABLE_JIT=1 every model runs as plain Python, where a debugger can follow it."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
from sites import box, random_site, room, two_floors

import pedca
from pedca.models.registry import MODELS

pytestmark = pytest.mark.slow
PROGRAM = """
import json, sys, warnings
import pedca, pedca.jit
assert not pedca.jit.IS_COMPILING
warnings.simplefilter("error", RuntimeWarning)
runs = {name: pedca.simulate(pedca.load_scenario(data), 0, True) for name, data in json.load(sys.stdin).items()}
print(json.dumps({name: [run[axis].values.tolist() for axis in ("track_x", "track_y")] for name, run in runs.items()}))
"""
MEASURE = {"lines": {"line": "LINESTRING (4 0, 4 8)"}, "areas": {"left": "left"}}


def small(model):
    data = random_site(model, 0) | {"duration": 4, "measure": MEASURE}
    data["groups"][0]["count"], data["site"]["cell"] = 8, {"crowd": 0.4}.get(model if isinstance(model, str) else "")
    return data


CASES = {name: small(name) for name in MODELS} | {
    "as_coded": small({"name": "floor_field", "as_coded": True}),
    "diagonals": small({"name": "floor_field", "neighbours": 8, "swap": True}),
    "falls": small({"name": "force", "fall_area": "left", "fall_density": 0.1}),
    "stairs": two_floors({"count": 5}, duration=6),
    "queues": room(
        "crowd",
        site={"cell": 0.4},
        areas={"left": box(0, 0, 2, 2), "desk": box(2, 0, 3, 1)},
        group={"count": 15, "choose": "quickest", "via": [{"area": "desk", "wait": 2}]},
        duration=7,
    ),
}


@pytest.fixture(scope="module")
def uncompiled():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(
        [sys.executable, "-c", PROGRAM], input=json.dumps(CASES), env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", CASES)
def test_people_walk_as_they_do_compiled(uncompiled, name):
    run = pedca.simulate(pedca.load_scenario(CASES[name]), 0, True)
    tolerance = 0.01 if run.attrs["model"] == "crowd" else 0  # numpy rounds single precision at other places
    np.testing.assert_allclose(uncompiled[name], [run["track_x"], run["track_y"]], atol=tolerance)
