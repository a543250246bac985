"""Shade a site's hills, and find their contours."""

from typing import Any

import numpy as np

from pedca.arrays import Floats
from pedca.report.floors import SiteDescription

LOW, HIGH = np.array([226, 238, 214]), np.array([214, 184, 146])
MOST_CONTOURS = 12


def heights_of(site: SiteDescription) -> Floats | None:
    """Return the heights by row from the south and by column, or None if the ground is level."""
    heights = np.array(site["relief"]["heights"], float) if "relief" in site else np.zeros(1)
    known = heights[np.isfinite(heights)]
    return heights if known.size and np.ptp(known) else None


def shaded(heights: Floats, side: float) -> Floats:
    """Return red, green and blue up to 255. Higher ground is browner, and the light comes from the north-west."""
    low, high = np.nanmin(heights), np.nanmax(heights)
    filled = np.nan_to_num(heights, nan=float(low))
    north, east = np.gradient(filled, side)
    light = np.asarray((east - north) / (np.percentile(np.abs(east - north), 98) or 1))
    tints = LOW + np.asarray((filled - low) / (high - low))[..., None] * (HIGH - LOW)
    return np.clip(tints * (0.94 + 0.14 * np.clip(light, -1, 1))[..., None], 0, 255)


def contour_interval(heights: Floats) -> float:
    least = float(np.nanmax(heights) - np.nanmin(heights)) / MOST_CONTOURS
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least))


def contour_levels(heights: Floats) -> Floats:
    interval = contour_interval(heights)
    return np.asarray(np.arange(np.nanmin(heights) // interval + 1, np.nanmax(heights) / interval) * interval)


def relief_for_page(site: SiteDescription, origin: tuple[float, float]) -> dict[str, Any]:
    if (heights := heights_of(site)) is None:
        return {}
    from contourpy import contour_generator

    side, corner = site["relief"]["side"], np.subtract(site["relief"]["corner"], origin)
    low, high, interval = float(np.nanmin(heights)), float(np.nanmax(heights)), contour_interval(heights)
    contours = contour_generator(z=np.ma.masked_invalid(heights), line_type="Separate")
    levels = contour_levels(heights)
    lines = [corner + (np.asarray(line) + 0.5) * side for level in levels for line in contours.lines(level)]
    relief = {
        "corner": corner.tolist(),
        "side": side,
        "tiles": heights.shape[::-1],
        "colours": shaded(heights, side).astype(np.uint8).tobytes().hex(),
        "contours": "".join("M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in line) for line in lines),
        "ends": [LOW.tolist(), HIGH.tolist()],
        "range": [low, high],
        "interval": interval,
    }
    return {"relief": relief}
