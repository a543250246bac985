"""A run's lines and areas in a few numbers each."""

from typing import Any

import numpy as np

from pedca.arrays import Array
from pedca.measures.lines import steady_window


def _known(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def summarise_measures(arrays: dict[str, Array]) -> dict[str, Any]:
    """Areas are averaged over `window`: while the middle 60% cross the first line, or else the whole time.

    Speeds are means over people and frames, so a full frame counts for more than a nearly empty one.
    """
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
        density, timed = arrays["density"][frames, index], np.isfinite(arrays["speed"][frames, index])
        areas[str(name)] = {"density": float(density.mean()) if len(density) else None} | {
            key: float(np.average(arrays[key][frames, index][timed], weights=density[timed])) if timed.any() else None
            for key in ("speed", "velocity_x", "velocity_y", "speed_x", "speed_y")
        }
        areas[str(name)]["highest_density"] = float(arrays["density"][:, index].max())
    return {"lines": lines, "areas": areas, "window": [float(begins), float(ends)]}
