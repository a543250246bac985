"""Store a trained network as netCDF, with the report on its training."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from pedca.errors import problem_at
from pedca.store.netcdf import open_dataset, stamp, write_dataset
from pedca.survey.network import CODES, INPUTS, Network, pack_network


def write_network(network: Network, report: dict[str, Any], path: Path) -> None:
    variables = {}
    for layer, (inputs, outputs) in enumerate(zip(network.sizes, network.sizes[1:], strict=False)):
        before, after = f"layer_{layer}", f"layer_{layer + 1}"
        variables[f"weights_{layer}"] = xr.Variable((before, after), network.weights[layer, :inputs, :outputs])
        variables[f"biases_{layer}"] = xr.Variable(after, network.biases[layer, :outputs])
    for variable in variables.values():
        variable.attrs["units"] = "1"
    attributes = {"inputs": " ".join(INPUTS), "synthetic": int(report["synthetic"]), "report": json.dumps(report)}
    write_dataset(xr.Dataset(variables, attrs=stamp("network") | attributes), path)


def read_network(path: Path) -> tuple[Network, bool]:
    """Return the network, and whether its survey was synthetic."""
    with open_dataset(path, "network") as stored:
        try:
            layers = range(len(stored.data_vars) // 2)
            weights, biases = ([stored[f"{part}_{layer}"].values for layer in layers] for part in ("weights", "biases"))
            network = pack_network(weights, biases)
            fits = (network.sizes[0], network.sizes[-1]) == (len(INPUTS), CODES.shape[1])
        except (KeyError, IndexError, ValueError, TypeError):
            fits = False
        if not fits or not np.isfinite(network.weights.sum() + network.biases.sum()):
            raise problem_at(path, None, "does not hold a network of 9 inputs and 3 outputs. Train it again.")
        return network, bool(stored.attrs.get("synthetic", 0))


def read_training_report(path: Path) -> dict[str, Any]:
    with open_dataset(path, "network") as stored:
        return json.loads(stored.attrs["report"])
