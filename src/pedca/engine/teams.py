"""A team is a person who cannot move alone, called the charge, and their helpers. Each person has a record."""

import numpy as np

from pedca.engine.state import NEVER

HELD = NEVER - 1  # A charge has this `start_step` until their team sets off, so that nothing else can start them.
# Each person has one of these duties. A helper is on call until a process has given them another duty, or none.
NO_DUTY, CHARGE, ON_CALL, FETCHES, PREPARES, JOINS, ESCORTS = range(7)
MEMBER = np.dtype(
    [
        ("duty", np.int32),
        ("charge", np.int32),  # A helper attends to this person, from FETCHES on.
        ("route", np.int32),  # This route leads a helper to where their charge lay.
        ("reach", np.float32),  # A helper is with their charge within this many metres.
        ("own_speed", np.float32),  # The person has this free speed in clear air.
        ("slack", np.float32),  # A charge slows down for helpers who lag by more than this many metres.
        ("team_speed", np.float32),  # A charge's helpers allow this speed in the present step.
        ("closest", np.float32),  # The person's `closest` has had this value for the next number of steps.
        ("blocked_steps", np.int32),
        ("passes_until", np.int32),  # Until this step, the person gets past those who wait for help.
    ]
)
