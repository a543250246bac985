"""Find a study's own code by the name under `paper` in its file."""

from importlib import import_module
from types import ModuleType

PAPERS = ("stadium", "terrain", "hall", "underpass", "doors", "walkway")
PACKAGES = dict.fromkeys(PAPERS, "pedca.research.papers")
PACKAGES |= dict.fromkeys(("experiments", "rimea", "standards"), "pedca.research.validation")
PACKAGES |= {"station": "pedca.research.examples"}


def module_for(paper: str, part: str) -> str:
    return f"{PACKAGES[paper]}.{paper}.{part}"


def part_of(paper: str, part: str) -> ModuleType:
    return import_module(module_for(paper, part))
