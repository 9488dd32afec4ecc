"""Teaches Numba, for both devices, to make streams and draw from them."""

import functools
import inspect
import sys
from collections.abc import Callable
from typing import Any

import numba
from numba.core import cgutils, rewrites
from numba.core.errors import TypingError
from numba.core.imputils import lower_constant
from numba.core.registry import cpu_target
from numba.core.target_extension import target_override
from numba.extending import intrinsic, overload, overload_method, register_jitable
from numba.np.numpy_support import as_dtype

from .. import engine
from ..constraints import Parameter
from ..language import Flag, Table, Value, f64, kind_of, u64
from ..language.trace import tracing
from ..streams import compound
from ..streams.draw import draw, faults
from ..streams.forms import VECTORS, Packed, form
from .aliasing import Check
from .types import STREAM, DistributionType, StreamType, lower_distribution, trace_in

types = numba.types
# Set here, as an overload would otherwise take on its caller's fastmath.
OPTIONS = {"fastmath": False, "forceinline": True}
SCALARS = types.Integer, types.Float, types.Boolean
STREAM_METHODS: dict[str, Any] = {}  # those that are one call of `_draw`, by name


def _add_check(module: Any) -> None:
    module.register_rewrite("after-inference")(type("CheckStreams", (Check, module.Rewrite), {}))


def _refresh(target: Any, name: str) -> None:
    """Numba files a method's lowering under whichever target is current when it first meets it."""
    with target_override(name):
        target.typing_context.refresh()
        target.target_context.refresh()


@functools.cache
def _extend_cuda() -> None:
    """numba.cuda has registries of its own."""
    from numba.cuda import cudaimpl
    from numba.cuda.core import rewrites
    from numba.cuda.descriptor import cuda_target

    _add_check(rewrites)
    cudaimpl.lower_constant(DistributionType)(lower_distribution)
    _refresh(cuda_target, "cuda")


def _notice(typing: Any) -> None:
    if type(typing).__module__.startswith("numba.cuda"):
        _extend_cuda()


@intrinsic
def new_stream(typing: Any, key: Any, i: Any) -> Any:
    if not (isinstance(key, types.Integer) and isinstance(i, types.Integer)):
        raise TypingError(f"nrng.stream takes rng.key() and an integer, got {key} and {i}")
    _notice(typing)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        state = cgutils.alloca_once(builder, u64.llvm(), engine.WORDS)
        with tracing(trace_in(context, builder)):
            engine.seed(Table(state, u64), *(Value(x, u64) for x in arguments))
        return state

    return STREAM(types.uint64, types.uint64), generate


def _unpacked(kind: Any, value: Any = None, context: Any = None, builder: Any = None) -> Any:
    """An argument as `form` takes it. Without a value, its numbers are stood for by their types."""
    if isinstance(kind, types.NoneType):
        return None
    if isinstance(kind, types.BaseTuple):
        members = (
            [None] * len(kind) if value is None else cgutils.unpack_tuple(builder, value, len(kind))
        )
        return tuple(_unpacked(k, x, context, builder) for k, x in zip(kind, members))
    if isinstance(kind, DistributionType) and kind.spec:
        if value is None:
            return Packed(kind.spec, None)
        return Packed(kind.spec, Table(context.make_array(kind)(context, builder, value).data, f64))
    if value is None:
        return kind
    return Value(value, kind_of(as_dtype(types.unliteral(kind))))


def _drawing(method: str, option: Any, arguments: Any) -> Any:
    try:
        spec, kinds = form(method, option, *_unpacked(arguments))
        for (name, parameter), kind in zip(spec.parameters.items(), kinds):
            if isinstance(parameter, Parameter) and not isinstance(kind, (*SCALARS, int, float)):
                raise TypeError(f"{name} must be a real number, got {kind}")
    except (TypeError, ValueError) as error:
        raise TypingError(f"{method}: {error}") from None
    number = numba.from_dtype(kind_of(spec.results[0]).dtype)
    single = spec.width == 1 and method not in VECTORS
    result = number if single else types.UniTuple(number, spec.width)

    @intrinsic
    def drawn(typing: Any, stream: Any, given: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            trace = trace_in(context, builder)

            def refuse(fault: int, wrong: Flag) -> None:
                if not trace.contracting:  # a GPU cannot raise
                    error, message = faults(spec)[fault]
                    with builder.if_then(wrong.ir, likely=False):
                        context.call_conv.return_user_exc(builder, error, (f"{method}: {message}",))

            with tracing(trace):
                parameters = form(method, option, *_unpacked(given, values[1], context, builder))[1]
                state = Table(values[0], u64)
                numbers = [x.ir for x in draw(state, stream.design, spec, parameters, refuse)]
            return numbers[0] if single else context.make_tuple(builder, result, numbers)

        return result(stream, given), generate

    return drawn


def _constant(kind: Any) -> Any:
    return getattr(kind, "literal_value", getattr(kind, "value", kind))


def compound_implementation(method: str, first: Any, second: Any) -> Callable[..., Any]:
    """The plain function that serves one of `compound.METHODS` for arguments of these types."""

    def form_of(kind: Any) -> str:
        if kind is None or isinstance(kind, types.NoneType | types.Omitted):
            return "none"
        if isinstance(kind, types.Integer):
            return "integer"
        return "tuple" if isinstance(kind, types.BaseTuple) else "array"

    return compound.implementation(method, form_of(first), form_of(second))


def _register_compounds() -> None:
    for helper in compound.HELPERS:
        register_jitable(**OPTIONS)(helper)

    @overload_method(StreamType, "choice", jit_options=OPTIONS, strict=False)
    def _choice(s, a, p=None):  # type: ignore[no-untyped-def]
        return compound_implementation("choice", a, p)

    @overload_method(StreamType, "multivariate_normal", jit_options=OPTIONS, strict=False)
    def _normal(s, mean, cov):  # type: ignore[no-untyped-def]
        return compound_implementation("multivariate_normal", mean, cov)


def _typer(method: Any) -> Any:
    @functools.wraps(method)
    def typer(*args: Any, **kwargs: Any) -> Any:
        """An integer in the place of `endpoint` is a size, unless it is a written 0 or 1."""
        if method.__name__ == "integers" and len(args) > 3 and isinstance(args[3], types.Integer):
            if getattr(args[3], "literal_value", None) not in (0, 1):
                raise TypingError(
                    "integers: a stream takes no size in Numba's code; give endpoint as a bool"
                )
        return method

    return typer


def register(stream_class: type, python_draw: Callable[..., Any]) -> None:
    """Compile the class's methods as they are written, with `python_draw`, their `_draw`, replaced."""

    @overload(python_draw, jit_options=OPTIONS, prefer_literal=True, strict=False)
    def _(stream, method, arguments, option=None):  # type: ignore[no-untyped-def]
        if not isinstance(method, types.StringLiteral):
            return None
        drawn = _drawing(method.literal_value, _constant(option), arguments)
        return lambda stream, method, arguments, option=None: drawn(stream, arguments)

    for name, method in inspect.getmembers(stream_class, inspect.isfunction):
        if "_draw" in method.__code__.co_names:
            STREAM_METHODS[name] = method
            literal = bool({"dim", "interval", "form"} & set(inspect.signature(method).parameters))
            overload_method(StreamType, name, jit_options=OPTIONS, prefer_literal=literal)(
                _typer(method)
            )
    _register_compounds()
    _add_check(rewrites)
    lower_constant(DistributionType)(lower_distribution)
    # This may run in the middle of a compilation, after the contexts have looked for extensions.
    _refresh(cpu_target, "cpu")
    if "numba.cuda.descriptor" in sys.modules:
        _extend_cuda()
