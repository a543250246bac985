"""Every picture of smoke uses these shades. Each stands for a band of visibility, and one band begins at the limit."""

from dataclasses import dataclass

import numpy as np

from pedca.arrays import Array, Floats
from pedca.hazards.history import Limits

SMOKE = (58, 52, 48)  # red, green and blue
VISIBILITIES = (30.0, 20.0, 10.0, 5.0, 2.0, 1.0)  # metres
NEAREST_RATIO = 1.2  # A band's edge gives way to a limit that is nearer than this.
# The opacity jumps at the limit, and stays low enough for walls and people to show.
TENABLE, UNTENABLE = (0.07, 0.2), (0.4, 0.75)


@dataclass(frozen=True)
class SmokeScale:
    limits: Limits

    @property
    def visibilities(self) -> list[float]:
        """Return the visibility at which each shade begins, from shade 1 on. Shade 0 is clear air."""
        limit = self.limits.visibility
        others = [each for each in VISIBILITIES if max(each / limit, limit / each) > NEAREST_RATIO]
        return sorted([limit, *others], reverse=True)

    @property
    def first_untenable(self) -> int:
        return self.visibilities.index(self.limits.visibility) + 1

    @property
    def opacities(self) -> list[float]:
        light = self.first_untenable - 1
        return [
            0.0,
            *np.linspace(*TENABLE, light).tolist(),
            *np.linspace(*UNTENABLE, len(self.labels) - light).tolist(),
        ]

    @property
    def on_white(self) -> Floats:
        """Return each shade's red, green and blue over a white floor, from 0 to 1."""
        return 1 - np.outer(self.opacities, 1 - np.divide(SMOKE, 255))

    @property
    def labels(self) -> list[str]:
        return [f"{each:g}" + " (limit)" * (each == self.limits.visibility) for each in self.visibilities]

    def shades(self, extinction: Floats) -> Array:
        """Return the shade of each extinction coefficient. NaN is clear."""
        edges = [self.limits._replace(visibility=each).extinction for each in self.visibilities]
        return np.digitize(np.nan_to_num(extinction), edges).astype(np.uint8)
