import shutil
from pathlib import Path

import numpy as np
import pytest
import shapely
import xarray as xr
from matplotlib.figure import Figure
from sites import DATA, ROOM

import pedca


@pytest.mark.slow
def test_a_study_from_a_mapping_gives_the_runs_of_simulate_and_is_never_stale(tmp_path, monkeypatch):
    (tmp_path / "my work").mkdir()
    monkeypatch.chdir(tmp_path / "my work")
    shutil.copy(DATA / "streets.map", "streets.map")
    group = {"name": "1e3", "count": 5, "source": "source_200", "goal": "goal_100"}
    scenario = {"site": {"file": "streets.map"}, "model": "floor_field", "groups": [group]}
    given = {"scenario": scenario, "sweep": {"groups.0.count": np.array([5, 9])}, "seeds": range(2)}
    study = pedca.run_study(given, cores=2)
    alone = pedca.simulate(pedca.load_scenario(scenario, {"groups.0.count": 9}), 1)
    assert study["egress_time"].sel({"groups.0.count": 9, "seed": 1}).item() == alone["egress_time"]
    assert sorted(path.name for path in Path().iterdir()) == ["reports", "results", "streets.map"]
    assert [line.get_ydata()[-1] for line in pedca.plot.egress(study, Figure().add_subplot()).lines] == [5, 9]

    written = Path("reports/study/index.html").stat().st_mtime_ns
    xr.testing.assert_identical(pedca.run_study(given), study)
    assert Path("reports/study/index.html").stat().st_mtime_ns == written

    shutil.rmtree("results/.workflow")  # as if another workflow had made the results
    group["delay"] = 100
    assert pedca.run_study(given)["egress_time"].min() > 100


def test_the_command_reports_a_mistake_in_the_keys_or_in_the_geometry(pedca_command, tmp_path):
    (tmp_path / "doors.yaml").write_text("scenario: room.yaml\nseds: 3\n")
    result = pedca_command("study", "doors.yaml")
    assert (result.code, result.err) == (2, 'doors.yaml:2: unknown key "seds". Did you mean "seeds"?\n')
    assert not (tmp_path / "results").exists()
    (tmp_path / "doors.yaml").write_text("scenario: room.yaml\nseeds: 3\n")
    (tmp_path / "room.yaml").write_text(ROOM.replace("goal: out", "goal: outside"))
    result = pedca_command("study", "doors.yaml", "--results", "my data")
    assert result.code == 2 and result.err.count("\n") == 1 and 'room.yaml:11: the goal "outside"' in result.err


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ({"scenario": "absent.yaml"}, {}, "absent.yaml"),
        ({"scenario": "room.yaml", "seeds": 0}, {}, "^study: seeds should be"),
        ({"scenario": {"site": {"walkabel": shapely.box(0, 0, 1, 1)}}}, {}, 'unknown key "site.walkabel"'),
        ({"scenario": "room.yaml"}, {"cores": 0}, "cores should be"),
        ({"scenario": "room.yaml"}, {"reports": "room.yaml"}, "is a file"),
    ],
)
def test_bad_input_is_refused_before_any_job(pedca_command, given, options, message):
    with pytest.raises(ValueError, match=message):
        pedca.run_study(given, **options)
