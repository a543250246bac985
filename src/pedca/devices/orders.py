"""What the devices tell a walking model in each step."""

import numpy as np

NONE = -1
# What someone is doing. Those who rest can be moved aside; the last two cannot.
WALKS, RESTS, SEATED, CARRIED = range(4)
BRISK, UNHINDERED = 1, 2
ORDER = np.dtype(
    [
        ("way", np.int32),  # to follow in place of their route, or NONE
        ("may_enter", np.int32),  # a checkpoint, or NONE; all others are closed to them
        ("queue", np.int32),  # a number under NONE, for those who stay behind whoever rests in that queue; or else 0
        ("right_of_way", np.int32),  # someone with a positive number is not hindered by those with its negative
        ("east", np.float32),
        ("north", np.float32),  # a direction to take in place of their way's; or for someone CARRIED, their step
        ("activity", np.int8),
        ("must_ask", np.int8),  # whether they need a turn to enter
    ],
    align=True,
)
PLACE = np.dtype(
    [
        ("checkpoint", np.int32),  # that the cell lies in
        ("owner", np.int32),  # its device, within which people move freely
        ("inside", np.int32),  # the owner whose doors lead out from here
        ("side", np.int32),  # a number that the cells along one side of a gate or a gate line share; or else 0
        ("briskness", np.int8),  # where people follow closely, and need no time to set off
    ],
    align=True,
)
