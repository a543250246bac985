"""Hold a lock that ends with its process. Snakemake's own outlives a killed run, and has to be removed by hand."""

import os
from pathlib import Path

from pedca.errors import problem_at

BUSY = "another workflow is writing here. Wait for it, or choose another folder."


def hold_lock(results: Path) -> None:
    """Keep other workflows out of this folder until the process ends."""
    if os.name != "posix":
        return
    import fcntl

    results.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(results / ".lock", os.O_CREAT | os.O_RDWR, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise problem_at(results, None, BUSY) from None
    except OSError:  # Some network file systems have no locks.
        return
