"""Loops that evaluate a user's function at many points, whose coordinates lie side by side."""

import inspect
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

from ..cuda import devices, launch
from .arguments import Each, words_of
from .backend.interface import REPORT, STATUS_WORDS, Arguments
from .backend.programs import Programs
from .frontend.translation import Call, Host, Purpose, translate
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


def _on_the_card(x: Any) -> Any:
    return (
        devices.cupy().asarray(np.array(x, x.dtype.newbyteorder("="), order="C"))
        if isinstance(x, np.ndarray)
        else x
    )


def _is_of_scipy(x: Any) -> bool:
    home = x.__name__ if inspect.ismodule(x) else getattr(x, "__module__", None)
    is_foreign_ufunc = isinstance(x, np.ufunc) and getattr(np, x.__name__, None) is not x
    return is_foreign_ufunc or str(home).partition(".")[0] == "scipy"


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
        args = (Each(np.empty(0, dtype)),) * dim
        made = translate(
            Call(trial, args, {}),
            Purpose(),
            Host(object, {}, lambda _: None, lambda _: None, frozenset()),
        )
        if (graph := made.graph) is None:
            raise made.refusal or TypeError()
        if any(map(_is_of_scipy, made.found)):  # on the host it gives the bits that the CPU does
            raise TypeError("the function calls SciPy")
        if graph.outcome.may_be_none or graph.outcome.unknown > 1:
            raise TypeError("the function gives no plain array")
        self._lengths = [width] * graph.outcome.unknown
        if (own := graph.outcome.with_lengths(self._lengths).width) != width:
            raise TypeError(f"the function gives {own} numbers, and not {width}")
        self._graph, self._program, self._width = graph, Programs(graph).cuda, width
        self._inputs = tuple(map(_on_the_card, made.record.given(made.found)))
        launch.load(self._program)

    def __call__(self, points: Any) -> Any:
        """`width` float64 values for each row of `points`. None if the function raised at any."""
        cupy, count, width = devices.cupy(), len(points), self._width
        columns = iter(cupy.ascontiguousarray(points.T))
        given_here = tuple(Each(next(columns)) if isinstance(x, Each) else x for x in self._inputs)
        words = [*words_of(given_here, lambda array: array.data.ptr), *self._lengths]
        out, status = (
            cupy.empty((count, width), self._graph.outcome.stored),
            cupy.zeros(STATUS_WORDS, "int64"),
        )
        blocks, size = launch.grid(min(max(count, 1), launch.ENOUGH_THREADS))
        workspace = cupy.empty(
            max((self._graph.fixed + self._graph.slots * ROOM) * blocks * size, 1), "int64"
        )
        given = Arguments(
            key=0, first=0, count=count, inputs=cupy.asarray(np.array([*words], np.uint64)), out=out,
            width=width, cells=1, plane=0, teams=1,
            status=status, stop=status, workspace=workspace, room=ROOM, scores=status,
            capacity=0, index=status, places=0, directions=0,
        )  # fmt: skip
        launch.run(self._program, blocks, size, given)
        return out.astype("float64", copy=False) if not status.get()[REPORT] else None
