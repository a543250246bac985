"""Pedestrian cellular automata.

The public interface is `load_scenario`, `simulate` and `open_run`. Every submodule is private.
"""

from typing import TYPE_CHECKING, Any

from pedca.version import __version__

if TYPE_CHECKING:
    from pedca.api import load_scenario, open_run, simulate

__all__ = ["__version__", "load_scenario", "open_run", "simulate"]


def __getattr__(name: str) -> Any:
    # Importing numba and xarray takes a second, which `pedca --help` should not pay.
    if name in __all__:
        from pedca import api

        return getattr(api, name)
    raise AttributeError(f"module 'pedca' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
