"""Loops that evaluate a user's function at many points, whose coordinates lie side by side."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from ..cuda import devices, launch
from ..numba_ext.types import STREAM
from .arguments import Each, words_of
from .backend.interface import REPORT, STATUS_WORDS, Arguments
from .backend.programs import Programs
from .fingerprint import Fingerprint
from .frontend import graphs
from .frontend.compiler import Compiler
from .functions import jitted

ROOM = 16  # elements of a local array; a function that needs more runs on the host


def _gather(dim: int) -> Any:
    @intrinsic
    def gather(typing: Any, points: Any, index: Any) -> Any:
        result = numba.types.UniTuple(numba.float64, dim)

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data, at = arguments
            data = context.make_array(points)(context, builder, data).data
            row = builder.gep(data, [builder.mul(at, at.type(dim))])
            members = [builder.load(builder.gep(row, [at.type(j)])) for j in range(dim)]
            return context.make_tuple(builder, result, members)

        return result(points, numba.int64), generate

    return gather


def for_cpu(function: Callable[..., Any], dim: int) -> Callable[..., None]:
    f, gather = jitted(function), _gather(dim)

    @numba.njit("void(float64[::1], float64[::1])", nogil=True)
    def loop(points: Any, values: Any) -> None:
        for i in range(len(values)):
            values[i] = f(*gather(points, i))

    return loop


class OnCard:
    """A function of a point, compiled as a trial that draws nothing. It raises if it cannot be."""

    def __init__(
        self,
        function: Callable[..., Any],
        dim: int,
        dtype: Any,
        width: int = 1,
        packed: bool = False,
    ) -> None:
        """The function takes the coordinates one by one, or if `packed`, as one array."""
        names = "".join(f"x{j}, " for j in range(dim))
        call = f"function(np.array(({names})))" if packed else f"function({names})"
        trial = eval(
            f"lambda s, {names}: {call}", {"function": function, "np": np, "__name__": "wrapper"}
        )
        compiler, fingerprint = Compiler(), Fingerprint(trial)
        args, kinds = (Each(np.empty(0, dtype)),) * dim, (numba.from_dtype(np.dtype(dtype)),) * dim
        signature = compiler.typed(copy := compiler.copy(trial), (STREAM, *kinds))[1]
        graph = graphs.translate(compiler, fingerprint, copy, signature, args, kinds)
        if graph.outcome.width not in (None, width):
            raise TypeError(f"the function gives {graph.outcome.width} numbers, and not {width}")
        outside = (np.array(fingerprint.objects[place], order="C") for place in graph.captured)
        self._graph, self._program, self._width = graph, Programs(graph, None).cuda, width
        self._outside = tuple(map(devices.cupy().asarray, outside))
        launch.load(self._program)

    def __call__(self, points: Any) -> Any:
        """`width` float64 values for each row of `points`. None if the function raised at any."""
        cupy, count, width = devices.cupy(), len(points), self._width
        columns = tuple(map(Each, cupy.ascontiguousarray(points.T)))
        words = words_of((*columns, *self._outside), lambda array: array.data.ptr)
        out, status = (
            cupy.empty((count, width), self._graph.outcome.stored),
            cupy.zeros(STATUS_WORDS, "int64"),
        )
        blocks, size = launch.grid(min(max(count, 1), launch.ENOUGH_THREADS))
        workspace = cupy.empty(max(self._graph.slots * ROOM * blocks * size, 1), "int64")
        given = Arguments(
            key=0, first=0, count=count, inputs=cupy.asarray(np.array([*words], np.uint64)), out=out,
            width=width, status=status, stop=status, workspace=workspace, room=ROOM, scores=status,
            capacity=0, index=status, places=0, directions=0,
        )  # fmt: skip
        launch.run(self._program, blocks, size, given)
        return out.astype("float64", copy=False) if not status.get()[REPORT] else None
