"""The network as plain arrays: nine inputs, logistic hidden layers, three logistic outputs."""

from typing import NamedTuple

import numpy as np

from pedca.arrays import Floats, Ints

CHOICES = ("stop", "forward", "back", "left", "right")
STOP, FORWARD, BACK, LEFT, RIGHT = range(5)
CODES = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [1, 0, 0]], np.float64)
SIDES = CHOICES[1:]
INPUTS = ("bearing", *(f"slope_{side}" for side in SIDES), *(f"taken_{side}" for side in SIDES))
QUARTER_TURNS = (0, 2, 1, 3)  # anticlockwise from forward, for each of the SIDES


class Network(NamedTuple):
    sizes: Ints
    """Units in each layer, inputs first."""
    weights: Floats
    """By layer, input and output, padded with zeros."""
    biases: Floats

    def outputs(self, situations: Floats) -> Floats:
        signals = situations
        for layer, (inputs, outputs) in enumerate(zip(self.sizes, self.sizes[1:], strict=False)):
            sums = signals @ self.weights[layer, :inputs, :outputs] + self.biases[layer, :outputs]
            signals = 0.5 + 0.5 * np.tanh(sums / 2)
        return signals

    def choices(self, situations: Floats) -> Ints:
        """The valid code nearest to the outputs."""
        return ((self.outputs(situations)[:, None] - CODES) ** 2).sum(axis=2).argmin(axis=1)


def pack_network(weights: list[Floats], biases: list[Floats]) -> Network:
    sizes = np.array([len(weights[0]), *map(len, biases)], np.int64)
    network = Network(sizes, np.zeros((len(weights), sizes.max(), sizes.max())), np.zeros((len(weights), sizes.max())))
    for layer, (matrix, bias) in enumerate(zip(weights, biases, strict=True)):
        network.weights[layer, : len(matrix), : len(bias)], network.biases[layer, : len(bias)] = matrix, bias
    return network
