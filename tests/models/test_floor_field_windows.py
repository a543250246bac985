import numpy as np
import pytest

import pedca
from pedca.models.floor_field import bitmaps
from pedca.models.floor_field.bitmaps import IRREGULAR

SITE = {
    "walkable": {"box": [0, 0, 30, 14]},
    "obstacles": [{"box": [8, 3, 9, 9]}, "LINESTRING (15 2, 17 11)", {"box": [22, 0, 23, 5]}, {"box": [22, 7, 23, 12]}],
    "areas": {"west": {"box": [0, 0, 7, 14]}, "east": {"box": [28, 0, 30, 14]}, "door": {"box": [22, 5, 23, 7]}},
}
SCENARIO = {
    "site": SITE,
    "groups": [
        {"count": 250, "start": "west", "goal": "east", "delay": {"mean": 4, "sd": 3}},
        {"count": 40, "source": "east", "goal": "west"},
    ],
    "duration": 80,
}
GATES = [[], [{"area": "door", "cycle": {"open": 6, "closed": 9}}], [{"area": "door", "open": [[0, 12], [40, None]]}]]


@pytest.mark.parametrize("gates", GATES)
@pytest.mark.parametrize("rules", [{}, {"straight_moves": False, "swap": True}, {"exclusion": False}])
def test_windows_of_bits_give_the_same_run_as_the_search_along_links(monkeypatch, rules, gates):
    data = SCENARIO | {"model": {"name": "floor_field"} | rules, "gates": gates}
    with_windows = pedca.Simulation(pedca.load_scenario(data), seed=3, trajectories=True)
    monkeypatch.setattr(bitmaps, "SPARSEST", 0)
    without = pedca.Simulation(pedca.load_scenario(data), seed=3, trajectories=True)
    maps, none = with_windows._clock.state.bitmaps, without._clock.state.bitmaps
    irregular = np.unpackbits(maps.bytes[1 + IRREGULAR]).sum() / len(maps.layout.corner)
    assert 0 < irregular < 0.1 and not len(none.layout.corner)
    assert with_windows.finish().equals(without.finish())
