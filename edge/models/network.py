"""Runs an int8 network on the TFLite interpreter."""

import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Network:
    """A graph that maps one row of int8 inputs to one int8 output. Threads may share one."""

    def __init__(self, graph: bytes) -> None:
        # The interpreter holds one input at a time, and runs without the GIL.
        self._lock = threading.Lock()
        runtime = _runtime()
        # Optimised int8 kernels differ by a few steps between processors; reference ones do not.
        self._interpreter = runtime.Interpreter(
            model_content=graph,
            num_threads=1,
            experimental_op_resolver_type=runtime.OpResolverType.BUILTIN_REF,
        )
        self._interpreter.allocate_tensors()
        (source,) = self._interpreter.get_input_details()
        (target,) = self._interpreter.get_output_details()
        self._source, self._target = source["index"], target["index"]
        self._scale, self._zero = target["quantization"]

    def __call__(self, inputs: NDArray[np.int8]) -> NDArray[np.float64]:
        """The real value of the output for each row."""
        steps = np.empty(len(inputs))
        with self._lock:
            for i in range(len(inputs)):
                self._interpreter.set_tensor(self._source, inputs[i : i + 1])
                self._interpreter.invoke()
                steps[i] = self._interpreter.get_tensor(self._target).item()
        return (steps - int(self._zero)) * float(self._scale)


def _runtime() -> Any:
    """LiteRT, or the same runtime under its older name, which 32-bit ARM still needs."""
    try:
        import ai_edge_litert.interpreter as runtime
    except ModuleNotFoundError:
        import tflite_runtime.interpreter as runtime  # type: ignore[no-redef,unused-ignore]
    return runtime
