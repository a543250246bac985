"""Store a fire between the jobs that ingest and simulate. The file is private to the workflow."""

import json
from pathlib import Path

import numpy as np
import xarray as xr

from pedca.hazards.fire import Fire, Plane, SliceTaken
from pedca.hazards.history import History
from pedca.store.netcdf import open_dataset, stamp, write_dataset

PLAIN_FIELDS = ("kind", "span", "frame_gap", "quantities", "zones", "slices", "warnings", "digests")
PLANE_ARRAYS = ("x", "y", "points")


def write_fire(fire: Fire, origin: str, levels: tuple[float, ...], path: Path) -> None:
    """`origin` identifies what the fire was read from, and `levels` are those at which it was read."""
    arrays = fire.history._asdict()
    arrays |= {f"{name}_{at}": getattr(plane, name) for at, plane in enumerate(fire.planes) for name in PLANE_ARRAYS}
    variables = {name: ([f"{name}_{axis}" for axis in "ij"[: each.ndim]], each) for name, each in arrays.items()}
    fields = {name: getattr(fire, name) for name in PLAIN_FIELDS} | {"planes": [plane.level for plane in fire.planes]}
    described = json.dumps({"fields": fields, "origin": origin, "levels": levels}, default=np.generic.item)
    write_dataset(xr.Dataset(variables, attrs=stamp("fire") | {"fire": described}), path)


def read_stored_fire(path: Path, origin: str) -> tuple[Fire, tuple[float, ...]] | None:
    """Return the fire and its levels, or None if it has another origin."""
    with open_dataset(path, "fire") as stored:
        described = json.loads(stored.attrs["fire"])
        if described["origin"] != origin:
            return None
        fields = described["fields"]
        fields |= {
            "history": History(*(stored[name].values for name in History._fields)),
            "span": tuple(fields["span"]),
            "quantities": tuple(fields["quantities"]),
            "slices": list(map(SliceTaken._make, fields["slices"])),
            "planes": [
                Plane(level, *(stored[f"{name}_{at}"].values for name in PLANE_ARRAYS))
                for at, level in enumerate(fields["planes"])
            ],
        }
    return Fire(**fields), tuple(described["levels"])
