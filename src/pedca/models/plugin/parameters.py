"""This module turns a plug-in's class into the engine's parameters."""

import numbers
from collections.abc import Iterator
from typing import Any, ClassVar

from pedca import plugins
from pedca.engine.parameters import GREATEST_SPEED, LEAST_SPEED, ModelParameters, Traits


class PluginParameters(ModelParameters):
    plugin: ClassVar[type[plugins.Model]]

    def traits(self, cell: float) -> Traits:
        model = self.plugin
        return Traits(step=model.step, speed=model.speed, capacity=model.capacity, continuous=model.continuous)


def _is_within(value: Any, least: float, most: float) -> bool:
    return isinstance(value, numbers.Real) and least <= float(value) <= most


def _faults(plugin: Any) -> Iterator[str]:
    if not (isinstance(plugin, type) and issubclass(plugin, plugins.Model)):
        yield "it is no subclass of pedca.plugins.Model"
    elif plugin.move is plugins.Model.move:
        yield "it has no method move(self, now)"
    elif not (isinstance(plugin.Parameters, type) and issubclass(plugin.Parameters, plugins.Parameters)):
        yield "its Parameters is no subclass of pedca.plugins.Parameters"
    elif taken := [
        name for name in plugin.Parameters.model_fields if name == "name" or hasattr(PluginParameters, name)
    ]:
        yield f'a parameter cannot be called "{taken[0]}"'
    elif not (_is_within(plugin.cell, 0.05, 1000) and _is_within(plugin.step, 0.001, 3600)):
        yield "its cell should be from 0.05 to 1000 m, and its step from 0.001 to 3600 s"
    elif plugin.capacity is not None and not (isinstance(plugin.capacity, int) and plugin.capacity > 0):
        yield "its capacity should be a whole number from 1 up, or None"
    elif not (_is_within(plugin.speed[0], LEAST_SPEED, GREATEST_SPEED) and _is_within(plugin.speed[1], 0, 10)):
        yield f"its speed should be a mean from {LEAST_SPEED} to {GREATEST_SPEED:g} m/s, and a standard deviation"


def parameters_for(plugin: Any) -> type[PluginParameters]:
    """Return the plug-in's class of parameters. Raise TypeError if the plug-in does not keep to the interface."""
    for fault in _faults(plugin):
        raise TypeError(fault)
    honours = frozenset(["speed"] * plugin.uses_speed + ["elevation"] * plugin.uses_elevation)
    declared = {"plugin": plugin, "default_cell": plugin.cell, "honours": honours, "__module__": __name__}
    return type(plugin.__name__ + "Parameters", (plugin.Parameters, PluginParameters), declared)
