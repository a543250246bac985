"""Every model also runs as plain Python, for a debugger, and on plain `njit`, for an untried version of numba."""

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
UNCOMPILED = """
import pedca.jit
assert not pedca.jit.IS_COMPILING
"""
UNTRIED_NUMBA = """
import sys, numba, pytest
numba.version_info = numba.version_info._replace(short=(99, 0))
with pytest.warns(UserWarning, match="has not been tried with numba"):
    import pedca.jit.lanes
assert {name for name in sys.modules if name.startswith("pedca.jit.")} == {
    "pedca.jit.collecting", "pedca.jit.plain", "pedca.jit.lanes", "pedca.jit.llvm_lanes"
}
"""
PROGRAM = """
import json, sys, warnings
import pedca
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


def tracks_after(preamble, **environment):
    command = [sys.executable, "-c", preamble + PROGRAM]
    done = subprocess.run(
        command, input=json.dumps(CASES), env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.fixture(scope="module")
def uncompiled():
    return tracks_after(UNCOMPILED, NUMBA_DISABLE_JIT="1")


@pytest.fixture(scope="module")
def on_plain_njit():
    return tracks_after(UNTRIED_NUMBA)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", CASES)
def test_an_untried_version_of_numba_gives_the_same_run(on_plain_njit, name):
    run = pedca.simulate(pedca.load_scenario(CASES[name]), 0, True)
    np.testing.assert_array_equal(on_plain_njit[name], [run["track_x"], run["track_y"]])


def test_an_untried_version_of_numba_keeps_its_kernels_on_disk(tmp_path):
    program = UNTRIED_NUMBA + "from pedca.site import walls\nimport numpy as np\n"
    program += "walls.blocked(walls.bucket_walls(np.ones((1, 4)), 1), np.ones((1, 2)), np.zeros((1, 2)))\n"
    program += "print(bool(walls._mark_blocked.stats.cache_hits))"
    environment = os.environ | {"PEDCA_CACHE": str(tmp_path)}
    hits = [subprocess.check_output([sys.executable, "-c", program], env=environment).strip() for _ in range(2)]
    assert hits == [b"False", b"True"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", CASES)
def test_people_walk_as_they_do_compiled(uncompiled, name):
    run = pedca.simulate(pedca.load_scenario(CASES[name]), 0, True)
    tolerance = 0.01 if run.attrs["model"] == "crowd" else 0  # numpy rounds single precision at other places
    np.testing.assert_allclose(uncompiled[name], [run["track_x"], run["track_y"]], atol=tolerance)
