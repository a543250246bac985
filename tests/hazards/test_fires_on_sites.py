"""FDS and CFAST fires are placed on sites, and people take the doses that the solvers' own devices do."""

import numpy as np
import pandas as pd
import pytest
from fds_files import Run
from sites import DATA, ROOT
from venues import box, flight, two_levels

import pedca
from pedca.errors import InputError
from pedca.studies.execution.trials import scenario_from

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ONE_STOREY = str(ROOT / "data/fire/one_storey/one_storey.smv")
DEVICES = {"fireroom": (6.6, 4.25, 1.2804), "west": (1.4, 7.75, 0.18889), "mid": (15.25, 7.5, 0.10001)}
DEVICES |= {"east": (28.75, 7.5, 0.14281), "hall": (20.25, 13.5, 0.015661)}


def one_storey(**fire):
    site = {"file": ONE_STOREY, "doors": {"west": {"at": [0, 7.75], "width": 1.5}}}
    group = {"positions": [place[:2] for place in DEVICES.values()], "goal": "west", "delay": 1000}
    fire = {"file": ONE_STOREY, "height": 1.75, "alerts": False, "incapacitates": False} | fire
    return {"site": site, "groups": [group], "duration": 300, "fire": fire}


def cautions(scenario):
    return " ".join(scenario.warnings)


def test_people_who_stand_at_the_devices_take_their_doses():
    scenario = scenario_from(one_storey())
    run = pedca.simulate(scenario)
    assert run.gas_dose.values == pytest.approx([place[2] for place in DEVICES.values()], rel=0.05)
    assert run.available_time.sel(x=28.25, y=13.5, method="nearest") == np.inf
    assert run.available_time.sel(x=20.25, y=13.5, method="nearest") == pytest.approx(190, abs=6)
    assert "no HCN" in cautions(scenario) and "no data" not in cautions(scenario)


def test_a_run_that_outlasts_the_fire_says_so():
    assert "The data end at 300 s" in pedca.simulate(scenario_from(one_storey() | {"duration": 310})).attrs["warnings"]


def test_a_fire_that_misses_the_site_is_refused_and_a_partial_one_is_doubted():
    with pytest.raises(InputError, match=r"misses the site. Its slices reach from \(100.0, 0.0\) to \(130.0, 16.0\)"):
        scenario_from(one_storey(shift=[100, 0, 0]))
    assert "no data for 1" in cautions(scenario_from(one_storey(shift=[10, 0, 0])))


def test_what_a_fire_has_no_data_for_is_not_called_safe():
    site = {"walkable": box(0, 0, 10, 10), "areas": {"out": box(9, 0, 10, 10)}}
    fire = {"file": str(DATA / "fire/iso19_room/iso19_room.smv")}
    run = pedca.simulate(scenario_from(site=site, groups=[{"positions": [[2, 2]], "goal": "out"}], fire=fire))
    assert run.gas_dose > 0 and np.isnan(run.heat_dose) and np.isnan(run.time_in_smoke)
    assert run.least_margin > 0 and "smoke" not in run


def test_each_storey_and_the_stair_between_have_their_own_air(tmp_path):
    """The fire's origin is at (-100, 50, -20) on the site, and its smoke is a tenth of the height above that floor."""
    fds = Run(tmp_path)
    mesh = fds.mesh(
        (100, 134, -50, -38, 20, 29), 0.5, [(122.5, 134, -50, -38, 25.5, 26), (103, 122.5, -41, -38, 25.5, 26)]
    )
    for z in (21.9, 27.9):
        fds.slice(mesh, z, lambda t, x, y, z: (z - 20) / 10 / 8700, "SOOT DENSITY", "kg/m3")
    scenario = scenario_from(
        two_levels(flight("stair", 2, 4), count=1), fire={"file": str(fds.path), "shift": [-100, 50, -20]}
    )
    fire, lattice = scenario.setup.model.environment.fire, scenario.setup.model.lattice
    by_level = pd.Series(fire.history.extinction[0, fire.point_of_cell]).groupby(lattice.levels > 3).agg(["min", "max"])
    assert fire.point_of_cell.min() >= 0 and by_level.to_numpy().ravel() == pytest.approx([0.175, 0.175, 0.775, 0.775])


def test_cfasts_rooms_fill_the_areas_that_they_are_matched_to():
    areas = {"Corridor": box(0, 0, 20, 3), "lounge": box(0, 3, 10, 8), "out": box(19, 0, 20, 3)}
    data = {"site": {"walkable": box(0, 0, 20, 8), "areas": areas}, "groups": [{"positions": [[5, 5]], "goal": "out"}]}
    fire = {"file": str(DATA / "fire/zones_compartments.csv"), "height": 1.75, "rooms": {"fire room": "lounge"}}
    scenario = scenario_from(data, fire=fire)
    available = pedca.simulate(scenario).available_time
    assert [available.sel(x=x, y=y) for x, y in ((5.5, 5.5), (5.5, 0.5), (17.5, 6.5))] == [45, 115, np.inf]
    assert 'room "hall"' in cautions(scenario) and "no data for 36 m²" in cautions(scenario)
    with pytest.raises(InputError, match=r'no room "fireroom"\. Did you mean "fire room"'):
        scenario_from(data, fire=fire | {"rooms": {"fireroom": "lounge"}})
