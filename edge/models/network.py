"""Runs an int8 network on the TFLite interpreter."""

import threading
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

UNIT_SCALE, UNIT_ZERO = 1 / 256, -128
"""How int8 holds a value from 0 to 1. TFLite requires this of a logistic's output."""

BATCH_ROWS = 512
"""Bounds the interpreter's memory."""


class Network:
    """A graph from rows of int8 inputs to rows of int8 outputs. Threads may share one.

    With `optimised` it runs three or four times as fast, but its outputs then differ by a step or
    so between kinds of processor.
    """

    def __init__(self, graph: bytes, *, optimised: bool = False) -> None:
        # The interpreter holds one batch at a time, and runs without the GIL.
        self._lock = threading.Lock()
        runtime = _runtime()
        kernels = "BUILTIN_WITHOUT_DEFAULT_DELEGATES" if optimised else "BUILTIN_REF"
        self._interpreter = runtime.Interpreter(
            model_content=graph,
            num_threads=1,
            experimental_op_resolver_type=getattr(runtime.OpResolverType, kernels),
        )
        self._interpreter.allocate_tensors()
        (source,) = self._interpreter.get_input_details()
        (target,) = self._interpreter.get_output_details()
        self._source, self._target = source["index"], target["index"]
        self._scale, self._zero = target["quantization"]
        self._shape = tuple(source["shape"])
        self.widths = int(source["shape"][-1]), int(target["shape"][-1])
        """Of a row going in, and of one coming out."""

    def __call__(self, inputs: NDArray[np.int8]) -> NDArray[np.float64]:
        """The real value of the first output for each row."""
        return self.outputs(inputs)[:, 0]

    def outputs(self, inputs: NDArray[np.int8], kind: DTypeLike = np.float64) -> NDArray[Any]:
        """The real values of all the outputs. No row's depend on any other row."""
        steps = np.empty((len(inputs), self.widths[1]), kind)
        with self._lock:
            for start in range(0, len(inputs), BATCH_ROWS):
                batch = slice(start, start + BATCH_ROWS)
                steps[batch] = self._invoke(inputs[batch])
        steps -= int(self._zero)
        steps *= float(self._scale)
        return steps

    def _invoke(self, batch: NDArray[np.int8]) -> NDArray[np.int8]:
        if batch.shape != self._shape:
            self._interpreter.resize_tensor_input(self._source, batch.shape)
            self._shape = ()  # no batch fits until the allocation has succeeded
            self._interpreter.allocate_tensors()
            self._shape = batch.shape
        self._interpreter.set_tensor(self._source, batch)
        self._interpreter.invoke()
        return np.asarray(self._interpreter.get_tensor(self._target))


def unit_steps(values: NDArray[np.floating]) -> NDArray[np.int8]:
    """Values from 0 to 1 as the input of a logistic network. Those outside are clipped."""
    steps = values * (1 / UNIT_SCALE)
    steps += UNIT_ZERO
    return np.asarray(np.rint(steps, out=steps).clip(-128, 127, out=steps), np.int8)


def runtime_version() -> str:
    package = import_module(_runtime().__package__)
    return f"{package.__name__} {package.__version__}"


def _runtime() -> Any:
    """LiteRT, or the same runtime under its older name, which 32-bit ARM still needs."""
    try:
        import ai_edge_litert.interpreter as runtime
    except ModuleNotFoundError:
        import tflite_runtime.interpreter as runtime  # type: ignore[no-redef,unused-ignore]
    return runtime
