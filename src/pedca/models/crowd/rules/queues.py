"""People on a quickest path notice queues by these rules."""

from pedca.jit import inlined
from pedca.models.crowd.parameters import TIME_STEP

BLOCK = 1.0  # metres. Delays are noted in squares of this side.
LOOK_EVERY = 5  # steps
DELAY_KEPT, WORST_DELAY, NOTICEABLE = 0.6, 40.0, 0.5
DENSE = 2.0  # people/m². A thinner crowd can be walked round, and delays others less.
NOTICING_SECONDS, NOTICING_A_PERSON = (8.0, 120.0), 0.17
AWARENESS_KEPT, FORGOTTEN = 0.85, 0.02


@inlined
def progress_share(walked: float, free_speed: float, factor: float, is_waiting: bool) -> float:
    """Equation 19: return the distance walked since the last look, as a share of what was possible."""
    return 0.5 if is_waiting else min(walked / (LOOK_EVERY * TIME_STEP * free_speed * factor), 1.0)


@inlined
def next_delay(delay: float, people: float, summed_progress: float, area: float) -> float:
    """Equation 20: return a block's delay, as a multiple of the time that free ground takes."""
    observed = 0.0
    if people:
        observed = min(people / max(summed_progress, 1e-9) - 1, WORST_DELAY) * min(people / (DENSE * area), 1.0) ** 2
    return max(DELAY_KEPT * delay + (1 - DELAY_KEPT) * observed, 1e-9)


@inlined
def next_awareness(awareness: float, worst_delay: float, people: int) -> float:
    """Equation 21: return the share of the informed people who weigh the queues.

    If all did at once, they would overfill the free door before any queue showed there, and many would turn back.
    """
    if worst_delay > NOTICEABLE:
        seconds = min(max(NOTICING_A_PERSON * people, NOTICING_SECONDS[0]), NOTICING_SECONDS[1])
        return awareness + (1 - awareness) * LOOK_EVERY * TIME_STEP / seconds
    return awareness * AWARENESS_KEPT if awareness > FORGOTTEN else 0.0
