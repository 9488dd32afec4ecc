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


def _no_model(*given: Any) -> Any:
    return lambda d: None


class OnCard:
    """A trial that has no stream, compiled for the current card. It raises if it cannot be."""

    def __init__(
        self, function: Callable[..., Any], args: tuple[Any, ...], intrinsics: dict[Any, str], width: int
    ) -> None:  # fmt: skip
        """`intrinsics` are as in `Host`."""
        self._call = Call(function, args, {})
        host = Host(object, intrinsics, lambda _: None, _no_model, lambda *given: None, frozenset())
        made = translate(self._call, Purpose(takes_stream=False), host)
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
        self._record, self._copies = made.record, dict[int, tuple[Any, Any]]()
        launch.load(self._program)

    def _address(self, x: Any) -> int:
        """An array of the host's is uploaded once. Whoever calls has seen to it that it has not changed."""
        if isinstance(x, np.ndarray):
            if id(x) not in self._copies:
                self._copies[id(x)] = x, _on_the_card(x)
            x = self._copies[id(x)][1]
        return x.data.ptr

    def __call__(self, count: int, args: tuple[Any, ...]) -> Any:
        """A row for each of so many trials, for args of the same kinds. None if any has raised."""
        if (found := self._record.replayed(self._call._replace(args=args))) is None:
            return None
        cupy, width = devices.cupy(), self._width
        words = [*words_of(self._record.given(found), self._address), *self._lengths]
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
        return None if status.get()[REPORT] else out


def _by_coordinates(function: Callable[..., Any], *x: Any) -> Any:
    return function(*x)


def _as_one_array(function: Callable[..., Any], *x: Any) -> Any:
    return function(np.array(x))


def for_a_card(
    function: Callable[..., Any], dim: int, dtype: Any, width: int = 1, packed: bool = False
) -> Callable[[Any], Any]:
    """From points in rows to `width` float64 values for each, or to None if the function raises at any.

    The function takes the coordinates one by one, or if `packed`, as one array.
    """
    each = (Each(np.empty(0, dtype)),) * dim
    compiled = OnCard(_as_one_array if packed else _by_coordinates, (function, *each), {}, width)

    def apply(points: Any) -> Any:
        columns = devices.cupy().ascontiguousarray(points.T)
        values = compiled(len(points), (function, *map(Each, columns)))
        return values if values is None else values.astype("float64", copy=False)

    return apply
