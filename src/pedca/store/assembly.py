"""Assemble a dataset from variables that are known to fit together.

xarray's constructor copies, aligns and merges them, which takes longer than the stepping of a small run.
"""

from typing import Any

import pandas as pd
import xarray as xr
from xarray.indexes import PandasIndex


def _index(name: str, labels: xr.Variable) -> PandasIndex:
    index = pd.Index(labels.values, object if labels.dtype.hasobject else None, copy=False, name=name)
    return PandasIndex(index, name, labels.dtype, fastpath=True)


def assembled(variables: dict[str, xr.Variable], attributes: dict[str, Any]) -> xr.Dataset:
    """Return the same as `xr.Dataset(variables, attrs=attributes)`."""
    indexes = {name: _index(name, each) for name, each in variables.items() if each.dims == (name,)}
    parts: dict[Any, xr.Variable] = dict(variables)
    for name, index in indexes.items():
        parts |= index.create_variables({name: variables[name]})
    return xr.Dataset._construct_direct(parts, set(indexes), attrs=attributes, indexes=dict(indexes))
