"""A fire's file is read by the reader for its kind."""

from pathlib import Path

from pedca.hazards.fire import Fire, Sampling


def fire_files(path: Path) -> list[Path]:
    """Return the other files on which a fire depends. This is quick, and raises nothing if a file is bad."""
    raise NotImplementedError


def read_fire(path: Path, sampling: Sampling) -> Fire:
    """Read a fire. Raises InputError."""
    raise NotImplementedError
