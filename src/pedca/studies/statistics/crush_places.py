"""Gather the crushes of a case's runs into the places at which they recur."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

SAME_PLACE = 5.0  # metres. A crush belongs to the place of a longer one that is this near.


@dataclass(frozen=True)
class CrushPlace:
    """A place lies where its longest crush was densest. Each list has a value for each run with a crush there."""

    x: float
    y: float
    floor: str | None
    seed: int
    """The longest crush was in the run with this seed."""
    starts: list[float]
    seconds: list[float]
    density: float

    @property
    def runs(self) -> int:
        return len(self.starts)


def _place(crushes: list[dict[str, Any]]) -> CrushPlace:
    by_seed: dict[int, list[dict[str, Any]]] = {}
    for crush in crushes:
        by_seed.setdefault(crush["seed"], []).append(crush)
    return CrushPlace(
        **{key: crushes[0][key] for key in ("x", "y", "floor", "seed")},
        starts=[min(crush["start"] for crush in run) for run in by_seed.values()],
        seconds=[run[0]["seconds"] for run in by_seed.values()],
        density=max(crush["density"] for crush in crushes),
    )


def crush_places(crushes: Sequence[dict[str, Any]]) -> list[CrushPlace]:
    """Return the places of these crushes, each of which has its run's `seed`. The longest comes first."""
    crushes = sorted(crushes, key=lambda crush: -crush["seconds"])
    x, y, floor = (np.array([crush[key] for crush in crushes]) for key in ("x", "y", "floor"))
    left, places = np.arange(len(crushes)), []
    while len(left):
        is_near = (np.hypot(x[left] - x[left[0]], y[left] - y[left[0]]) <= SAME_PLACE) & (floor[left] == floor[left[0]])
        places.append(_place([crushes[index] for index in left[is_near]]))
        left = left[~is_near]
    return places
