"""Each loss gives its mean over a batch, and its slope at each output."""

from collections.abc import Callable

import numpy as np

from rima_training.voice.network import Array

Loss = Callable[[Array, Array], tuple[float, Array]]


def huber(weights: Array, knees: Array) -> Loss:
    """Square within each output's knee and straight beyond it. A target of NaN counts nothing."""

    def loss(outputs: Array, targets: Array) -> tuple[float, Array]:
        errors = outputs - targets
        errors[np.isnan(errors)] = 0
        clipped = np.clip(errors, -knees, knees)
        slope = clipped * (weights / len(outputs))
        return float(np.vdot(slope, errors - clipped / 2)), slope

    return loss


def log_laplace(outputs: Array, targets: Array) -> tuple[float, Array]:
    """The two outputs are the median of the target's logarithm, and the logarithm of its spread."""
    errors = outputs[:, 0] - np.log(targets[:, 0])
    sharpness = np.exp(-outputs[:, 1])
    misfit = np.abs(errors) * sharpness
    slope = np.stack([np.sign(errors) * sharpness, 1 - misfit], axis=1) / len(outputs)
    return float(np.mean(misfit + outputs[:, 1])), slope.astype(np.float32)
