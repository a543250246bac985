"""A run's lines and areas in a few numbers each."""

from typing import Any

import numpy as np
import pandas as pd

from pedca.arrays import Array
from pedca.measures.lines import steady_window


def _known(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def digest_measures(arrays: dict[str, Array]) -> dict[str, Any]:
    """Areas are averaged over `window`: while the middle 60% cross the first line, or else the whole time."""
    time = arrays["time"]
    window = steady_window(arrays["crossing_time"][0])[:2] if "line" in arrays else (np.nan, np.nan)
    begins, ends = window if np.isfinite(window[0]) else (time[0], time[-1])
    frames = (time >= begins) & (time <= ends)
    lines = {
        str(name): {"crossed": int(arrays["crossings"][-1, index]), "flow": _known(arrays["flow"][index])}
        for index, name in enumerate(arrays.get("line", ()))
    }
    areas = {}
    for index, name in enumerate(arrays.get("area", ())):
        series = pd.DataFrame(
            {
                key: arrays[key][frames, index]
                for key in ("density", "speed", "velocity_x", "velocity_y", "speed_x", "speed_y")
            }
        )
        areas[str(name)] = {key: _known(mean) for key, mean in series.mean().items()}
        areas[str(name)]["highest_density"] = float(arrays["density"][:, index].max())
    return {"lines": lines, "areas": areas, "window": [float(begins), float(ends)]}
