"""Writes a trained network as ONNX."""

from pathlib import Path

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

from rima_training.voice.network import Array

OPSET = 17
IR_VERSION = 8


def export(weights: list[Array], path: Path, *, root: bool, log_laplace: bool) -> None:
    """The model clips every input, pitch too, so that it never has to extrapolate.

    With `root` it takes their square roots. With `log_laplace` it turns its two outputs into a
    length and that length's variance.
    """
    constants = [numpy_helper.from_array(weight, f"weight{i}") for i, weight in enumerate(weights)]
    nodes: list[onnx.NodeProto] = []

    def constant(value: float) -> str:
        name = f"constant{len(constants)}"
        constants.append(numpy_helper.from_array(np.array(value, np.float32), name))
        return name

    def apply(operator: str, *inputs: str, name: str = "") -> str:
        name = name or f"value{len(nodes)}"
        nodes.append(helper.make_node(operator, list(inputs), [name]))
        return name

    values = apply("Clip", "features", constant(0), constant(1))
    if root:
        values = apply("Sqrt", values)
    for layer in range(0, len(weights), 2):
        values = apply("Relu", values) if layer else values
        values = apply("Gemm", values, f"weight{layer}", f"weight{layer + 1}")
    if log_laplace:
        nodes.append(helper.make_node("Split", [apply("Exp", values)], ["mean", "share"], axis=1))
        spread = apply("Mul", "mean", "share")
        apply("Mul", apply("Mul", spread, spread), constant(2), name="variance")
        outputs = {"mean": 1, "variance": 1}
    else:
        outputs = {apply("Identity", values, name="mean"): len(weights[-1])}

    def matrix(name: str, width: int) -> onnx.ValueInfoProto:
        return helper.make_tensor_value_info(name, TensorProto.FLOAT, ["rows", width])

    graph = helper.make_graph(
        nodes,
        path.stem,
        [matrix("features", len(weights[0]))],
        [matrix(name, width) for name, width in outputs.items()],
        constants,
    )
    model = helper.make_model(
        graph, opset_imports=[helper.make_opsetid("", OPSET)], ir_version=IR_VERSION
    )
    onnx.checker.check_model(model, full_check=True)
    onnx.save(model, path)
