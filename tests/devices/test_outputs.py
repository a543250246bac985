"""Gates and lifts in the commands, the exports and a study."""

import json
import sqlite3

import numpy as np
import pandas as pd
import pytest
import yaml
from sites import ROOT
from venues import gate_line, tower

import pedca


def test_a_run_prints_and_exports_its_gates_and_riders(pedca_command, tmp_path):
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(tower(count=12, group={"together": 2})))
    assert "a full round trip takes 56 s" in pedca_command("check", "a.yaml").out
    assert "lift lift    12 people" in pedca_command("run", "a.yaml").out
    summary = json.loads(pedca_command("run", "a.yaml", "--json", "--trajectories", "--out", "a.nc").out)
    for out in ("a.csv", "a.txt", "a.sqlite"):
        assert pedca_command("export", "a.nc", out).code == 0
    people, tracks = pd.read_csv("a.csv"), np.loadtxt("a.txt")
    assert people["gate_wait_lift"].max() == pytest.approx(summary["gates"]["lift"]["longest_wait"])
    assert people["family"].tolist() == np.repeat(np.arange(0, 12, 2), 2).tolist()
    assert len(set(tracks[(tracks[:, 4] > 1) & (tracks[:, 4] < 9), 0])) == 12
    count = "SELECT count(*) FROM trajectory_data"
    assert sum(sqlite3.connect(path).execute(count).fetchone()[0] for path in tmp_path.glob("a.*.sqlite")) == len(
        tracks
    )


def test_a_stored_scenario_gives_the_same_run(tmp_path):
    data = gate_line(2, group={"delay": "theatre", "together": 2}, count=6, service={"weibull": [3, 2]}, toward=[16, 4])
    run = pedca.simulate(pedca.load_scenario(data))
    assert pedca.simulate(pedca.load_scenario(yaml.safe_load(run.attrs["scenario"]))).exit_time.equals(run.exit_time)


def test_the_station_is_short():
    files = [ROOT / "config" / kind / "station.yaml" for kind in ("scenarios", "studies")]
    assert sum(len(path.read_text().splitlines()) for path in files) < 80
