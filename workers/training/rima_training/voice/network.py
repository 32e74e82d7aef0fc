"""A plain feed-forward network. It is small enough that NumPy trains it in minutes."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float32]

AVERAGE_DECAY = 0.99


def initial_weights(sizes: list[int], random: np.random.Generator) -> list[Array]:
    """Each layer's matrix, then its bias."""
    weights: list[Array] = []
    for inputs, outputs in pairwise(sizes):
        matrix = random.normal(0, np.sqrt(2 / inputs), (inputs, outputs))
        weights += [matrix.astype(np.float32), np.zeros(outputs, np.float32)]
    weights[-2] *= 0.1
    return weights


def predict(weights: list[Array], inputs: Array) -> Array:
    values = inputs
    for layer in range(0, len(weights) - 2, 2):
        values = np.maximum(values @ weights[layer] + weights[layer + 1], 0)
    return values @ weights[-2] + weights[-1]


class Learner:
    """AdamW with dropout. `average` follows the weights slowly, and is what gets shipped."""

    def __init__(self, weights: list[Array], dropout: float, decay: float) -> None:
        self.weights = weights
        self.average = [weight.copy() for weight in weights]
        self.momentum = [np.zeros_like(weight) for weight in weights]
        self.power = [np.zeros_like(weight) for weight in weights]
        self.dropout = dropout
        self.decay = decay
        self.steps = 0
        self.layers: list[Array] = []

    def forward(self, inputs: Array, random: np.random.Generator) -> Array:
        self.layers = [inputs]
        for layer in range(0, len(self.weights) - 2, 2):
            values = self.layers[-1] @ self.weights[layer] + self.weights[layer + 1]
            kept = random.integers(256, size=values.shape, dtype=np.uint8) >= 256 * self.dropout
            values *= kept & (values > 0)
            values /= 1 - self.dropout
            self.layers.append(values)
        return self.layers[-1] @ self.weights[-2] + self.weights[-1]

    def backward(self, slope: Array, rate: float) -> None:
        """Takes one step, given the loss's slope at each output of the last `forward`."""
        self.steps += 1
        for layer in reversed(range(len(self.layers))):
            inputs = self.layers[layer]
            matrix_slope, bias_slope = inputs.T @ slope, slope.sum(axis=0)
            if layer > 0:
                slope = slope @ self.weights[2 * layer].T
                slope *= inputs > 0
                slope /= 1 - self.dropout
            self.weights[2 * layer] *= 1 - rate * self.decay
            self._step(2 * layer, matrix_slope, rate)
            self._step(2 * layer + 1, bias_slope, rate)

    def _step(self, index: int, slope: Array, rate: float) -> None:
        momentum, power = self.momentum[index], self.power[index]
        # The small constants keep unused weights' sums out of the slow subnormal range.
        momentum += 0.1 * (slope + 1e-20 - momentum)
        power += 0.01 * (slope * slope + 1e-16 - power)
        rate *= (1 - 0.99**self.steps) ** 0.5 / (1 - 0.9**self.steps)
        self.weights[index] -= rate * momentum / np.sqrt(power)
        self.average[index] += (1 - AVERAGE_DECAY) * (self.weights[index] - self.average[index])
