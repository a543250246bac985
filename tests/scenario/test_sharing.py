import numpy as np
import pytest
from sites import ROOT

from pedca.cli.loading import read_spec
from pedca.scenario.preparing import prepare
from pedca.simulation.running import run_scenario

COMMON = ["duration=30"]


@pytest.mark.parametrize(
    ("change", "shares_lattice", "shares_fields"),
    [
        ("groups.diners.delay=3", True, True),
        ("measure.tile=2", True, False),
        ("groups.diners.choose=quickest", True, False),
        ("gates=[{area: west_2, open: []}]", True, False),
        ("model.pace=design", False, False),
        ("site.cell=0.25", False, False),
    ],
)
def test_what_a_scenario_shares_with_an_earlier_one_changes_no_run(change, shares_lattice, shares_fields):
    path = ROOT / "config/scenarios/building.yaml"
    earlier = prepare(read_spec(path, COMMON))
    run_scenario(earlier, 1)
    shared, alone = (prepare(read_spec(path, [*COMMON, change]), earlier=each) for each in (earlier, None))
    assert (shared.setup.model.lattice is earlier.setup.model.lattice) == shares_lattice
    assert (shared.setup.fields is earlier.setup.fields) == shares_fields and shared.warnings == alone.warnings
    np.testing.assert_equal(run_scenario(shared, 0).arrays, run_scenario(alone, 0).arrays)
