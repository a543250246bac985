"""The models by name. They are imported only when used."""

from importlib import import_module
from typing import Any

from pedca.engine.parameters import ModelParameters

MODELS = (
    "floor_field",
    "greedy",
    "terrain",
    "force",
    "meso",
    "hex",
    "crowd",
)
DEFAULT_MODEL = "crowd"


def parameters_of(name: str) -> type[ModelParameters]:
    return import_module(f"pedca.models.{name}.parameters").Parameters


def module_of(name: str) -> str:
    return f"pedca.models.{name}.model"


def model_of(name: str) -> Any:
    return import_module(module_of(name)).MODEL
