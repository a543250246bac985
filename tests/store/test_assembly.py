import numpy as np
import pytest
import xarray as xr

from pedca.store.assembly import assembled


@pytest.mark.parametrize("labels", [np.array(["a", "bc"]), np.array(["a", "bc"], object), np.arange(2, dtype=np.int32)])
def test_an_assembled_dataset_is_the_one_that_xarray_would_build(labels):
    variables = {
        "people": xr.Variable((), 3),
        "flow": xr.Variable(("line", "time"), np.ones((2, 3)), {"units": "s-1"}),
        "line": xr.Variable("line", labels, {"units": "1"}),
        "time": xr.Variable("time", np.arange(3) * 0.4),
        "crush_x": xr.Variable("crush", np.empty(0)),
    }
    ours, theirs = assembled(variables, {"seed": 1}), xr.Dataset(variables, attrs={"seed": 1})
    xr.testing.assert_identical(ours, theirs)
    assert repr(ours) == repr(theirs)
    assert repr(ours.indexes) == repr(theirs.indexes)
    assert ours.sel(line=labels[1], time=0.4).flow == 1
