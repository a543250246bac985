import json

import pytest
from sites import ROOT

from pedca.research.papers.hall.fit import fit_unknowns
from pedca.studies.fits import read_fit


@pytest.mark.parametrize("name", ["hall", "hall_falls"])
def test_a_fit_gives_a_value_within_the_bounds_of_each_unknown(name, tmp_path):
    path = tmp_path / "fit.yaml"
    path.write_text(f"extends: {ROOT / 'config/fits' / name}.yaml\nmethod: cma\ngenerations: 1\nseeds: [100]\n")
    fit_unknowns(path, tmp_path / "fit.json")
    found, unknowns = json.loads((tmp_path / "fit.json").read_text()), read_fit(path)[0].unknowns
    assert found["trials"] == 12
    assert all(low <= found["values"][key] <= high for key, (low, high) in unknowns.items())
