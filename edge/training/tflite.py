"""Writes a small dense network as a fully int8 TFLite graph."""

from collections.abc import Sequence
from typing import Any

import flatbuffers
import numpy as np
from ai_edge_litert import schema_py_generated as schema
from numpy.typing import NDArray

from edge.models.ballot import Floats

_INT8_DENSE_VERSION = 4
_HEADROOM = 1.25
"""New people reach a little further than the training people did."""


def int8_graph(layers: Sequence[tuple[Floats, Floats]], input_scale: float, x: Floats) -> bytes:
    """The graph of `layers`, each weights shaped (in, out) and biases, with ReLU between them.

    Each layer's output range is the one that it spans on the rows of `x`.
    """
    graph = _Graph()
    scale = input_scale
    first = source = graph.tensor((1, x.shape[1]), scale)
    for number, (weights, biases) in enumerate(layers, 1):
        hidden = number < len(layers)
        x = np.maximum(x @ weights + biases, 0 if hidden else -np.inf)
        # The floor keeps a bias within 31 bits when training has shrunk the weights to nothing.
        weight_scale = max(_step(weights, 127), _step(biases, 2**24) / scale)
        constants = (
            graph.constant(np.round(weights.T / weight_scale).astype(np.int8), weight_scale),
            graph.constant(
                np.round(biases / (scale * weight_scale)).astype("<i4"), scale * weight_scale
            ),
        )
        scale = _step(_HEADROOM * x, 255 if hidden else 127)
        target = graph.tensor((1, len(biases)), scale, zero=-128 if hidden else 0)
        graph.dense([source, *constants], target, relu=hidden)
        source = target
    return graph.serialise(first, source)


def _step(values: Floats, steps: int) -> float:
    return max(float(np.abs(values).max()), 1e-4) / steps


class _Graph:
    def __init__(self) -> None:
        self._tensors: list[Any] = []
        self._operators: list[Any] = []
        self._buffers = [schema.BufferT()]  # the format reserves buffer 0 for "no data"

    def tensor(self, shape: tuple[int, ...], scale: float, zero: int = 0) -> int:
        tensor = schema.TensorT()
        tensor.name, tensor.shape = f"t{len(self._tensors)}", list(shape)
        tensor.type = schema.TensorType.INT8
        tensor.quantization = schema.QuantizationParametersT()
        tensor.quantization.scale, tensor.quantization.zeroPoint = [scale], [zero]
        self._tensors.append(tensor)
        return len(self._tensors) - 1

    def constant(self, values: NDArray[Any], scale: float) -> int:
        index = self.tensor(values.shape, scale)
        if values.dtype != np.int8:
            self._tensors[index].type = schema.TensorType.INT32
        self._tensors[index].buffer = len(self._buffers)
        buffer = schema.BufferT()
        buffer.data = np.frombuffer(values.tobytes(), np.uint8)
        self._buffers.append(buffer)
        return index

    def dense(self, inputs: list[int], output: int, relu: bool) -> None:
        operator = schema.OperatorT()
        operator.inputs, operator.outputs = inputs, [output]
        operator.builtinOptionsType = schema.BuiltinOptions.FullyConnectedOptions
        operator.builtinOptions = schema.FullyConnectedOptionsT()
        if relu:
            operator.builtinOptions.fusedActivationFunction = schema.ActivationFunctionType.RELU
        self._operators.append(operator)

    def serialise(self, source: int, target: int) -> bytes:
        subgraph = schema.SubGraphT()
        subgraph.tensors, subgraph.operators = self._tensors, self._operators
        subgraph.inputs, subgraph.outputs = [source], [target]
        code = schema.OperatorCodeT()
        code.builtinCode = code.deprecatedBuiltinCode = schema.BuiltinOperator.FULLY_CONNECTED
        code.version = _INT8_DENSE_VERSION
        model = schema.ModelT()
        model.version, model.operatorCodes = 3, [code]
        model.subgraphs, model.buffers = [subgraph], self._buffers
        builder = flatbuffers.Builder()
        builder.Finish(model.Pack(builder), file_identifier=b"TFL3")
        return bytes(builder.Output())
