"""The studies that come with claims, by the name under `paper` in a study's file."""

from importlib import import_module
from types import ModuleType

PAPERS = (
    "stadium",
    "terrain",
    "hall",
    "underpass",
    "doors",
    "walkway",
    "experiments",
    "rimea",
)


def part_of(paper: str, part: str) -> ModuleType:
    return import_module(f"pedca.papers.{paper}.{part}")
