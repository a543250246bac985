"""The kernels' running measures, against the same worked out afterwards from trajectories."""

import numpy as np
import pandas as pd
import pytest
from sites import alone, box, room, run, walk

from pedca.measures.lines import steady_flow


@pytest.fixture(scope="module")
def crowd():
    measure = {
        "areas": {"front": box(4, 2, 6, 6)},
        "lines": {"door": "LINESTRING (6 3, 6 5)"},
        "interval": 8 * 0.5 / 1.34,
    }
    walls = ["LINESTRING (6 0, 6 3)", "LINESTRING (6 5, 6 8)"]
    _, record, tracks = walk(room("greedy", obstacles=walls, group={"count": 120}, measure=measure))
    step = record.summary["step_seconds"]
    on_site = tracks[tracks["frame"] < np.round(record.arrays["exit_time"] / step)[tracks["person"]]]
    return record.arrays, tracks, on_site.assign(row=on_site["y"].astype(int), column=on_site["x"].astype(int)), step


def test_density_speed_and_exposure_in_an_area(crowd):
    arrays, tracks, _, step = crowd
    tracks = tracks.sort_values(["person", "frame"])
    by_person = tracks.groupby("person")[["frame", "x", "y"]]
    later, earlier = by_person.shift(-1).fillna(tracks), by_person.shift(2).fillna(by_person.transform("first"))
    moved = later - earlier
    inside = tracks.assign(speed=np.hypot(moved["x"], moved["y"]) / moved["frame"] / step).query(
        "4 < x < 6 and 2 < y < 6"
    )
    frames = inside.groupby("frame")["speed"].agg(["size", "mean"]).reindex(range(len(arrays["time"])))
    np.testing.assert_allclose(arrays["density"][:, 0], frames["size"].fillna(0) / 8, rtol=1e-4)
    np.testing.assert_allclose(arrays["speed"][:, 0], frames["mean"])
    exposed = inside[inside["frame"].isin(frames.index[frames["size"] / 8 > 2.15])]["person"]
    assert set(np.flatnonzero(np.isfinite(arrays["exposure_time"][0]))) == set(exposed) != set()


def test_maps(crowd):
    arrays, _, on_site, step = crowd
    heads = on_site.groupby(["row", "column", "frame"]).size().rename("heads").reset_index()
    tiles = heads.groupby(["row", "column"])
    busiest = heads.groupby(["row", "column", heads["frame"] // 8])["heads"].sum().groupby(["row", "column"]).max() / 8
    expected = {
        "mean_density": tiles["heads"].sum() / (len(arrays["time"]) - 1),
        "peak_density": tiles["heads"].max(),
        "congested_time": tiles["heads"].agg(lambda count: (count > 2.15).sum() * step),
        "clear_time": (tiles["frame"].max() + 1) * step,
        "busiest_density": busiest,
        "level_of_service": pd.cut(busiest, [0, 0.3075, 0.4306, 0.7176, 1.0764, 2.1528, 9], labels=False) + 1,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(
            arrays[name][tuple(np.array(values.index.tolist()).T)], values, rtol=1e-6, err_msg=name
        )
    congested = on_site.merge(heads).query("heads > 2.15")["person"]
    np.testing.assert_allclose(arrays["time_in_congestion"], np.bincount(congested, minlength=120) * step)


def test_a_crossing_is_timed_within_its_step():
    record = run(room(group=alone(0.25, 4.25, speed=1), measure={"lines": {"line": "LINESTRING (5 0, 5 8)"}}))
    assert record.arrays["crossing_time"][0, 0] == 4.75
    assert record.arrays["crossings"][4:6, 0].tolist() == [0, 1]


def test_flow_is_that_of_the_middle_60_percent():
    assert steady_flow(np.array([0, 1, 10, 10.5, 11, 11.5, 12, 12.5, 50, 99, np.nan])) == 2
    assert np.isnan(steady_flow(np.array([1.0, 2.0])))
