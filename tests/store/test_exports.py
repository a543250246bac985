import sqlite3
from pathlib import Path

import numpy as np
import pandas as pd
import pedpy
import pytest
import xarray as xr
from sites import DATA

import pedca
from pedca.store import exports
from pedca.survey.network_file import read_network


def test_pedpy_reads_the_sqlite_file_with_its_floor(pedca_command, monkeypatch):
    monkeypatch.setattr(exports, "ROWS_AT_ONCE", 33)
    pedca_command(
        "run", "room.yaml", "--set", "site.obstacles=LINESTRING (5 0, 5 4)", "--trajectories", "--out", "run.nc"
    )
    assert pedca_command("export", "run.nc", "run.sqlite").code == 0
    crowd, run = (
        pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=Path("run.sqlite")),
        pedca.open_run("run.nc"),
    )
    floor = pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=Path("run.sqlite"))
    assert (len(crowd.data), crowd.frame_rate, floor.area) == (run.sizes["sample"], 1, pytest.approx(60, abs=0.01))
    assert pedpy.is_trajectory_valid(traj_data=crowd, walkable_area=floor)
    rows = pd.read_sql("SELECT * FROM trajectory_data ORDER BY id, frame", sqlite3.connect("run.sqlite"))
    moves = rows.groupby("id")[["pos_x", "pos_y"]].diff().query("pos_x ** 2 + pos_y ** 2 > 0")
    np.testing.assert_allclose(
        np.arctan2(rows["ori_y"], rows["ori_x"])[moves.index], np.arctan2(moves["pos_y"], moves["pos_x"])
    )


def test_the_csv_has_a_row_a_person_and_no_formulas(pedca_command):
    pedca_command("run", "room.yaml", "--set", "groups.0.name='=1+1'", "--out", "run.nc")
    assert pedca_command("export", "run.nc", "people.csv").code == 0
    people = pd.read_csv("people.csv")
    assert set(people["group"]) == {"'=1+1"}
    assert people["exit_time"].tolist() == pedca.open_run("run.nc")["exit_time"].values.tolist()
    assert (people["crossing_time_middle"] < people["exit_time"]).all()


def test_files_of_format_1_open_whole(tmp_path):
    run = pedca.open_run(DATA / "formats/run_1.nc")
    assert (run.sizes["person"], run["status"], run["exit_time"].max()) == (20, "complete", run["egress_time"])
    for suffix in ("txt", "sqlite", "csv"):
        exports.export_run(DATA / "formats/run_1.nc", tmp_path / f"run.{suffix}")
    assert len(np.loadtxt(tmp_path / "run.txt")) == run["person_steps"] + 20
    network, synthetic = read_network(DATA / "formats/network_1.nc")
    assert (network.sizes.tolist(), synthetic, network.choices(np.zeros((1, 9))).tolist()) == ([9, 12, 3], True, [1])
    study = xr.load_datatree(DATA / "formats/study_1.nc")
    assert (study["egress_time"].sizes, study["maps_0/mean_density"].shape) == ({"variant": 1, "seed": 2}, (6, 10))


def test_a_building_run_of_format_1_opens_whole(tmp_path):
    run = pedca.open_run(DATA / "formats/building_run_1.nc")
    assert (run["floor"].values.tolist(), run["arrived"], run["track_z"].max()) == (["ground", "first"], 5, 3)
    assert set(run["track_floor"].values) == {0, 1}
    exports.export_run(DATA / "formats/building_run_1.nc", tmp_path / "run.txt")
    assert len(np.loadtxt(tmp_path / "run.txt")) == run.sizes["sample"]
