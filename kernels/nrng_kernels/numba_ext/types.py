"""Numba's types for streams and distributions."""

from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.extending import NativeValue, box, models, register_model, unbox

from ..language import Table, constant_table, f64
from ..language.trace import Trace, tracing

ESCAPES = (
    "an nrng stream lives in the function that made it, and may be passed to helpers; it cannot "
    "be returned, yielded, stored in a container or shared between the iterations of a prange. "
    "Pass the key instead, and call nrng.stream where the stream is used"
)


class StreamType(numba.types.Type):
    """The address of a state, which is on the stack of the function that made it."""

    design = "iid"

    def __init__(self, design: str = "iid") -> None:
        self.design = design
        super().__init__("nrng.Stream" if design == "iid" else f"nrng.Stream({design})")


STREAM = StreamType()


@register_model(StreamType)
class StreamModel(models.PrimitiveModel):
    """Whatever could outlive a stack frame takes a value's data or return form. Here it has none."""

    def __init__(self, manager: Any, fe_type: Any) -> None:
        super().__init__(manager, fe_type, ir.IntType(64).as_pointer())

    def as_data(self, builder: Any, value: Any) -> Any:
        raise TypingError(ESCAPES)

    def get_return_type(self) -> Any:
        raise TypingError(ESCAPES)


def _attribute(c: Any, owner: Any, name: str) -> Any:
    """A borrowed reference, to something that the owner keeps."""
    found = c.pyapi.object_getattr_string(owner, name)
    c.pyapi.decref(found)
    return found


@unbox(StreamType)
def _unbox_stream(stream_type: Any, stream: Any, c: Any) -> Any:
    address = c.pyapi.long_as_voidptr(_attribute(c, stream, "_address"))
    return NativeValue(c.builder.bitcast(address, ir.IntType(64).as_pointer()))


class DistributionType(numba.types.Array):
    """An array, so that numba.cuda can launch kernels with it. `spec` is None if none reads it."""

    def __init__(self, spec: str | None) -> None:
        self.spec = spec
        super().__init__(numba.float64, 1, "C", readonly=True, name=f"nrng.Distribution({spec})")

    @property
    def key(self) -> Any:
        return self.spec

    @property
    def mangling_args(self) -> Any:
        return "nrng_distribution", (str(self.spec),)

    def copy(self, *args: Any, **changes: Any) -> Any:
        """Numba makes a read-only copy of the type of a global array."""
        same = not args and changes in ({"readonly": True}, {"layout": "C"})
        return self if same else super().copy(*args, **changes)

    def unify(self, context: Any, other: Any) -> None:
        """Two kinds of distribution have no common type, as plain arrays would."""

    def can_convert_to(self, context: Any, other: Any) -> None:
        """Nor does one pass for another."""

    def can_convert_from(self, context: Any, other: Any) -> None:
        """Nor an array for one."""


register_model(DistributionType)(models.ArrayModel)


@unbox(DistributionType)
def _unbox_distribution(distribution_type: Any, d: Any, c: Any) -> Any:
    plain = numba.types.Array(numba.float64, 1, "C", readonly=True)
    return c.unbox(plain, _attribute(c, _attribute(c, d, "_packed"), "host"))


@box(DistributionType)
def _box_distribution(*arguments: Any) -> None:
    raise TypingError("an nrng distribution cannot be returned from compiled code")


def trace_in(context: Any, builder: Any) -> Trace:
    cuda = builder.module.triple.startswith("nvptx")
    return Trace(builder, simd=False, address_space=int(cuda), contracting=cuda)


def array_at(context: Any, builder: Any, array_type: Any, data: Any, shape: list[Any]) -> Any:
    """A C-contiguous array on memory that something else owns."""
    array = context.make_array(array_type)(context, builder)
    strides = [cgutils.intp_t(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.bitcast(data, array.data.type)
    context.populate_array(
        array,
        data=data,
        shape=shape,
        strides=strides[: len(shape)],
        itemsize=strides[-1],
        meminfo=None,
    )
    return array._getvalue()


def lower_distribution(context: Any, builder: Any, distribution_type: Any, d: Any) -> Any:
    """A global or a closure's variable is compiled into the kernel."""
    with tracing(trace_in(context, builder)):
        table: Table = constant_table(d._packed.host)
    data = table.pointer
    if data.type.addrspace:
        data = builder.addrspacecast(data, f64.llvm().as_pointer())
    return array_at(
        context, builder, distribution_type, data, [cgutils.intp_t(d._packed.host.size)]
    )
