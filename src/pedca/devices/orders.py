"""In each step, the devices give these orders to the walking model."""

import numpy as np

NONE = -1
# Each person has one of these activities. Others can move a person who rests aside, but not one seated or carried.
WALKS, RESTS, SEATED, CARRIED = range(4)
CLOSE_FOLLOWING, UNHINDERED = 1, 2
ORDER = np.dtype(
    [
        ("field_id", np.int32),  # The person follows this field in place of their route, unless it is NONE.
        ("may_enter", np.int32),  # Every checkpoint but this one is closed to the person.
        ("queue", np.int32),  # With a number under NONE, the person stays behind those who rest in that queue.
        ("priority", np.int32),  # A person with a positive number is not hindered by people with its negative.
        ("east", np.float32),  # Unless it is zero, this direction replaces that of the field.
        ("north", np.float32),  # For a person who is CARRIED, the two numbers are the step itself.
        ("activity", np.int8),
        ("must_ask", np.int8),  # The person needs admission to enter their checkpoint.
    ],
    align=True,
)
ZONE = np.dtype(
    [
        ("checkpoint", np.int32),  # The cell lies in this checkpoint.
        ("owner", np.int32),  # This is the checkpoint's device, within which people move freely.
        ("inside", np.int32),  # The cell lies inside the train whose doors have this owner.
        ("side", np.int32),  # The cells along one side of a gate or a gate line share a number. Others have 0.
        ("following", np.int8),  # Unless this is 0, people here follow closely and need no time to set off.
    ],
    align=True,
)
