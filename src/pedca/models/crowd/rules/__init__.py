"""The rules of `crowd` have a function for each equation in `docs/models/crowd.md`, in metres and seconds.

A value of the type `Each` holds one number for each neighbour, or for each heading, and works like a numpy array.
`crowd.kernel` finds the neighbours, and decides where anything is kept.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

Each: TypeAlias = Any
float32: Any = np.float32
"""The rules are worked in single precision. A plain Python number would raise a result to double."""
ONE = float32(1)
FAR = float32(30)  # metres. This is the free distance where nothing obstructs a person.
STANDING_SPEED = 0.1  # m/s


class Constants(NamedTuple):
    """These are the parameters of the same names, as float32."""

    time_gap: float
    acceleration: float
    depth: float
    width: float
    squeeze: float
    wall_gap: float
    straightness: float
    spreading: float
    keep_right: float
    veering: float
    tolerance: float
    densest: float
    openness: float
    confinement: float
    passing_speed: float
    swap_time: float
    push_speed: float
    hurry: float
    wide_hurry: float
    reach: float
    stairs_hurry: float
