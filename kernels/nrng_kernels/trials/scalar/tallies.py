"""Numba's type for a tally, and `add` in scalar code."""

import inspect
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, bound_function, infer_getattr, signature
from numba.extending import NativeValue, lower_builtin, models, register_model, unbox
from numba.np.numpy_support import as_dtype

from ...elementary.exact import isfinite
from ...language import Flag, Table, Value, f64, i64, kind_of, u64
from ...language.structs import Struct
from ...language.trace import tracing
from ...numba_ext.streams import SCALARS
from ...numba_ext.types import trace_in
from .. import scores
from ..arguments import Bins

types = numba.types


class TallyType(numba.types.Type):
    """The fields of `arguments.Bins` as words: the ledger, the first bin, and the shape."""

    def __init__(self, ndim: int) -> None:
        self.ndim = ndim
        super().__init__(f"nrng.Tally({ndim})")


@register_model(TallyType)
class _TallyModel(models.PrimitiveModel):
    def __init__(self, manager: Any, fe_type: Any) -> None:
        super().__init__(manager, fe_type, ir.ArrayType(i64.llvm(), 2 + fe_type.ndim))


@unbox(TallyType)
def _unbox_tally(tally_type: Any, bins: Any, c: Any) -> Any:
    words = c.pyapi.object_getattr_string(bins, "words")
    native = c.unbox(types.UniTuple(types.int64, 2 + tally_type.ndim), words)
    c.pyapi.decref(words)
    return NativeValue(native.value, native.is_error)


def _members(kind: Any) -> list[Any]:
    return list(kind) if isinstance(kind, types.BaseTuple) else [kind]


def _add(index: Any, weight: Any = 1.0) -> None:
    """The parameters of `Tally.add`."""


@infer_getattr
class _TallyAttributes(AttributeTemplate):
    key = TallyType

    @bound_function("tally.add")
    def resolve_add(self, tally: Any, args: Any, keywords: Any) -> Any:
        parameters = inspect.signature(_add)
        given = parameters.bind(*args, **keywords).arguments
        index = _members(given["index"])
        if len(index) != tally.ndim or not all(
            isinstance(x, types.Integer | types.Boolean) for x in index
        ):
            raise numba.TypingError(
                f"Tally.add: index must be {tally.ndim} integer(s), got {given['index']}"
            )
        if not isinstance(given.get("weight", types.float64), SCALARS):
            raise numba.TypingError(
                f"Tally.add: weight must be a real number, got {given['weight']}"
            )
        return signature(types.none, given["index"], types.float64).replace(pysig=parameters)

    def resolve_shape(self, tally: Any) -> Any:
        return types.UniTuple(types.int64, tally.ndim)


@numba.extending.lower_getattr(TallyType, "shape")
def _lower_shape(context: Any, builder: Any, tally: Any, value: Any) -> Any:
    shape = cgutils.unpack_tuple(builder, value)[2:]
    return context.make_tuple(builder, types.UniTuple(types.int64, tally.ndim), shape)


@lower_builtin("tally.add", TallyType, types.Any, types.Any)
def _lower_add(context: Any, builder: Any, call: Any, values: Any) -> Any:
    def refuse(wrong: Flag, error: type[Exception], *message: str) -> None:
        with builder.if_then(wrong.ir, likely=False):
            context.call_conv.return_user_exc(builder, error, message)

    several = isinstance(call.args[1], types.BaseTuple)
    indices = cgutils.unpack_tuple(builder, values[1]) if several else [values[1]]
    with tracing(trace_in(context, builder)):
        address, first, *shape = (Value(x, i64) for x in cgutils.unpack_tuple(builder, values[0]))
        number, weight = i64(0), Value(values[2], f64)
        for kind, given, length in zip(_members(call.args[1]), indices, shape):
            index = i64(Value(given, kind_of(as_dtype(types.unliteral(kind)))))
            refuse(u64(index) >= u64(length), IndexError, scores.BAD_BIN)
            number = number * length + index
        refuse(~isfinite(weight), ValueError, scores.BAD_WEIGHT)
        ledger = Struct(scores.Ledger, address)
        row, index = Table.at_address(ledger.row, i64), Table.at_address(ledger.index, i64)
        scores.add(
            row, ledger.capacity, index, ledger.places, first + number, weight,
            lambda full: refuse(full, scores.NeedsEntries),
        )  # fmt: skip
    return context.get_dummy_value()


@numba.extending.typeof_impl.register(Bins)
def _type_of_bins(bins: Bins, context: Any) -> TallyType:
    return TallyType(len(bins.shape))
