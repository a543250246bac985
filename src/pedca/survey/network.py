"""Hold the network as plain arrays. It has nine inputs, logistic hidden layers and three logistic outputs."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints

CHOICES = ("stop", "forward", "back", "left", "right")
STOP, FORWARD, BACK, LEFT, RIGHT = range(5)
CODES = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [1, 0, 0]], np.float64)
SIDES = CHOICES[1:]
INPUTS = ("bearing", *(f"slope_{side}" for side in SIDES), *(f"taken_{side}" for side in SIDES))
QUARTER_TURNS = (0, 2, 1, 3)  # Each of the SIDES lies this many quarter turns anticlockwise from forward.


class Network(NamedTuple):
    sizes: Ints
    """Each layer has this many units, starting with the inputs."""
    weights: Floats
    """The weights are indexed by layer, input and output, and padded with zeros."""
    biases: Floats

    def outputs(self, situations: Floats) -> Floats:
        signals = situations
        for layer, (inputs, outputs) in enumerate(zip(self.sizes, self.sizes[1:], strict=False)):
            sums = signals @ self.weights[layer, :inputs, :outputs] + self.biases[layer, :outputs]
            signals = 0.5 + 0.5 * np.tanh(sums / 2)
        return signals

    def choices(self, situations: Floats) -> Ints:
        """Return the choice whose code is nearest to the outputs."""
        return ((self.outputs(situations)[:, None] - CODES) ** 2).sum(axis=2).argmin(axis=1)


def pack_network(weights: list[Floats], biases: list[Floats]) -> Network:
    sizes = np.array([len(weights[0]), *map(len, biases)], np.int64)
    network = Network(sizes, np.zeros((len(weights), sizes.max(), sizes.max())), np.zeros((len(weights), sizes.max())))
    for layer, (matrix, bias) in enumerate(zip(weights, biases, strict=True)):
        network.weights[layer, : len(matrix), : len(bias)], network.biases[layer, : len(bias)] = matrix, bias
    return network
