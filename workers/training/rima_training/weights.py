"""Reads an exported network back, so that training can go on from it."""

from pathlib import Path

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import Tensor

from .network import GlottisNetwork


def load_onnx(path: Path) -> GlottisNetwork:
    """The export folds each normalisation into its convolution, so here they only add the bias.

    Keep the network in `eval()` mode while it is trained, or they would normalise again.
    """
    graph = onnx.load(path).graph
    stored = {tensor.name: numpy_helper.to_array(tensor) for tensor in graph.initializer}
    makers = {node.output[0]: node for node in graph.node}

    def value(name: str) -> Tensor:
        if name in stored:
            return torch.tensor(stored[name])
        integers, scales = (stored[part] for part in makers[name].input[:2])
        return torch.tensor((integers.astype(np.float32).T * scales).T).contiguous()

    network = GlottisNetwork()
    weights = network.state_dict()
    missing = {name for name, weight in weights.items() if weight.ndim == 4}
    for node in graph.node:
        layer = node.name.removesuffix("/Conv").rpartition("/")[2]
        if node.op_type == "Conv" and f"{layer}.weight" in missing:
            missing.remove(f"{layer}.weight")
            weights[f"{layer}.weight"] = value(node.input[1])
            weights[f"{layer if layer == 'head' else layer[:-1] + '1'}.bias"] = value(node.input[2])
    if missing:
        raise ValueError(f"{path} was not made by this training code: it lacks {min(missing)}")
    network.load_state_dict(weights)
    return network.eval()
