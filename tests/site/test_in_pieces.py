import pytest

import pedca
from pedca import arrays

SITE = {
    "walkable": "POLYGON ((0 0, 14 1, 13 9, 6 7, 1 10, 0 0))",
    "obstacles": [{"box": [5, 2, 6, 4]}, "LINESTRING (9 1, 10 5)"],
    "areas": {"in": "POLYGON ((1 1, 4 1, 5 6, 2 8, 1 1))", "out": {"box": [12, 3, 13, 6]}},
}


@pytest.mark.parametrize("model", ["crowd", "hex"])
def test_a_site_that_is_set_up_in_many_pieces_gives_the_same_run(monkeypatch, model):
    data = {"site": SITE, "model": model, "groups": [{"count": 25, "start": "in", "goal": "out"}]}
    whole = pedca.simulate(pedca.load_scenario(data), trajectories=True)
    monkeypatch.setattr(arrays, "CHUNK_SIZE", 7)
    assert whole.status == "complete" and whole.equals(pedca.simulate(pedca.load_scenario(data), trajectories=True))
