import json
from pathlib import Path

import numpy as np
import pandas as pd
import pedpy
import pytest
import shapely
import xarray as xr
import yaml
from sites import ROOT, SHARED, needs_shared

import pedca
from pedca.errors import InputError
from pedca.measures.lines import steady_flow
from pedca.store.trajectories import read_trajectories

RUNS = {
    "uo-050-180-180": (16, "cm"),
    "uo-145-180-180": (16, "cm"),
    "uo-180-180-070": (16, "cm"),
    "ao-300-400": (16, "m"),
    "040_c_56_h-": (25, "m"),
}
WALK = "".join(f"7 {frame} {100 + 25 * (frame - 40)}.5 300\n" for frame in range(40, 72))


@needs_shared
@pytest.mark.parametrize("name", RUNS)
def test_real_crowds_measure_as_in_pedpy_and_in_the_table(name, pedca_command):
    row, (fps, unit) = pd.read_csv(ROOT / "data/raw/measured/experiments.csv").set_index("run").loc[name], RUNS[name]
    is_corridor, path = row["kind"] == "corridor", SHARED / f"crowd/trajectories/{name}.txt.gz"
    line = shapely.from_wkt("LINESTRING (0 -1, 1.8 -1)" if is_corridor else row["measure"])
    area = shapely.from_wkt(row["measure"]) if is_corridor else shapely.box(-0.5, 0.6, 0.5, 1.6)
    measure = {"lines": {"line": line.wkt}, "areas": {"box": area.wkt}}
    Path("real.yaml").write_text(yaml.dump({"site": {"walkable": row["walkable"]}, "measure": measure}))
    options = ["--fps", fps, "--unit", unit] if is_corridor else []
    digest = json.loads(pedca_command("measure", path, "real.yaml", *options, "--json", "--out", "real.nc").out)
    ours, flow = digest["areas"]["box"], digest["lines"]["line"]["flow"]
    assert flow == pytest.approx(row["flow"], rel=0.01)
    if is_corridor:
        assert (ours["density"], -ours["velocity_y"]) == pytest.approx((row["density"], row["speed"]), rel=0.01)

    table = pd.read_csv(path, sep=r"\s+", comment="#", names=["id", "frame", "x", "y", "z"])
    table[["x", "y"]] /= 100 if unit == "cm" else 1
    crowd, box = pedpy.TrajectoryData(table.drop(columns="z"), fps), pedpy.MeasurementArea(area)
    speeds = pedpy.compute_individual_speed(
        traj_data=crowd, frame_step=fps // 2, speed_calculation=pedpy.SpeedCalculation.BORDER_SINGLE_SIDED
    )
    frames = (
        pedpy.compute_classic_density(traj_data=crowd, measurement_area=box)
        .reset_index(drop=True)
        .merge(
            pedpy.compute_mean_speed_per_frame(
                traj_data=crowd, individual_speed=speeds, measurement_area=box
            ).reset_index(drop=True)
        )
    )
    frames = frames[(frames["frame"] / fps).between(*digest["window"])]
    crossed = pedpy.compute_n_t(traj_data=crowd, measurement_line=pedpy.MeasurementLine(line))[1]
    theirs = (
        frames["density"].mean(),
        np.average(frames["speed"], weights=frames["density"]),
        steady_flow(crossed["frame"].to_numpy() / fps),
    )
    assert (ours["density"], ours["speed"], flow) == pytest.approx(theirs, rel=0.01)


def test_a_simulated_crowd_measures_the_same_when_exported(pedca_command):
    pedca_command("run", "room.yaml", "--set", "model.name=crowd", "--trajectories", "--out", "run.nc")
    pedca_command("export", "run.nc", "run.txt")
    assert pedca_command("measure", "run.txt", "room.yaml", "--out", "again.nc").code == 0
    names = [
        "density",
        "speed",
        "flow",
        "crossing_time",
        "mean_density",
        "level_of_service",
        "clear_time",
        "time_in_congestion",
    ]
    xr.testing.assert_allclose(pedca.open_run("again.nc")[names], pedca.open_run("run.nc")[names])


@pytest.mark.parametrize(
    "text",
    [
        WALK,
        "ID,FR,X,Y\n" + WALK.replace(" ", ","),
        "Tuesday\n\nid;frame;x;y\n" + WALK.replace(" ", ";").replace(".", ","),
        "".join(WALK.splitlines(True)[::-2]),
        "".join(line for number, line in enumerate(WALK.splitlines(True)) if number not in (14, 15, 16)),
        "frame id y x\n" + "".join("{1} {0} {3} {2}\n".format(*line.split()) for line in WALK.splitlines()),
    ],
    ids=["plain", "csv", "semicolons", "every other frame, backward", "skipped frames", "other order"],
)
def test_trajectories_as_people_save_them(text, pedca_command):
    Path("walk.txt").write_text(text, encoding="utf-16")
    assert pedca_command("measure", "walk.txt", "room.yaml", "--fps", 4, "--unit", "cm", "--out", "walk.nc").code == 0
    walk = pedca.open_run("walk.nc")
    assert walk["crossing_time"].sel(person=7).item() == pytest.approx(13.995)
    np.testing.assert_allclose(walk["speed"].dropna("time"), 1)


def test_a_missing_unit_or_frame_rate_is_never_guessed(pedca_command):
    Path("walk.txt").write_text(WALK)
    assert "--fps" in pedca_command("measure", "walk.txt", "room.yaml").err
    assert "0% of its positions lie on the site" in pedca_command("measure", "walk.txt", "room.yaml", "--fps", 4).err


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("7 99 1 2 1.8", "walk.txt:33: has 5 values, but the first row has 4"),
        ("7 99 1", "walk.txt:33: should be"),
        ("7 99 nan 1", "walk.txt:33"),
        ("7 41 0 0", "two places in frame 41"),
    ],
)
def test_a_bad_row_is_named(row, message, tmp_path):
    (tmp_path / "walk.txt").write_text(WALK + row)
    with pytest.raises(InputError, match=message):
        read_trajectories(tmp_path / "walk.txt")
