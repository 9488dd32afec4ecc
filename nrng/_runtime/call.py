"""One sampling call, from its raw arguments to its result."""

import functools
import math
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from nrng_kernels import cuda
from nrng_kernels.constraints import Parameter
from nrng_kernels.declared import METHODS
from nrng_kernels.declared.editions import in_edition
from nrng_kernels.spec import Spec, Variant

from .._arguments.arrays import (
    DLPACK_HOST,
    HOST,
    Array,
    Location,
    check_device,
    describe,
    is_flat,
    locate_device,
    location_of,
    module_at,
    on,
    to_host,
)
from .._arguments.checks import check_rules, checked
from .._arguments.conversion import (
    Shape,
    broadcast,
    float_array,
    one_of,
    output_array,
    real_array,
    result_type,
    shape_of,
)
from .._arguments.errors import naming
from . import measurement
from .cost_model import Plan
from .slicing import GPU_SLICE, Job, compile_for, execute

CACHED_TABLES = 256  # each is at most 64 kB


@functools.lru_cache(CACHED_TABLES)
def specialised(spec: Spec, *arguments: Any) -> tuple[Spec, Any]:
    """The spec and arguments that serve these scalar parameters."""
    return (spec.specialise and spec.specialise(*arguments)) or (spec, arguments)


def for_numbers(generator: "Drawer", spec: Spec, arguments: Any) -> tuple[Spec, Any]:
    """The spec and arguments that this generator runs for scalar parameters."""
    if (edition := generator._state.edition) > 1:
        spec = in_edition(spec, edition)
    if spec.specialise and (generator._tables or edition > 1):
        return specialised(spec, *arguments)
    return spec, arguments


def chosen_spec(name: str, given: Any, selector: str = "method") -> Spec:
    """The spec for a sampler's `method` or `interval`, or an error that lists them."""
    if selector == "interval":
        given = str(given).replace(" ", "")
    with naming(name):
        choices = METHODS[name].choices
        return choices[one_of(selector, given, [key for key in choices if isinstance(key, str)])]


class Drawer(Protocol):
    """What a call needs of the generator that makes it."""

    # Read in place of properties, where a call of Python's would show in the time.
    _tables: bool
    _state: Any

    @property
    def device(self) -> str: ...

    @property
    def threads(self) -> int | None: ...

    @property
    def edition(self) -> int: ...

    def _reserve(self, count: int) -> tuple[int, int]: ...

    def _release(self, position: int, count: int) -> None: ...

    def _draw(
        self, method: str, spec: Spec, size: Any, dtype: Any, out: Any, device: Any, *values: Any
    ) -> Any: ...


class _Unpinned(np.ndarray[Any, Any]):
    """Marks an array as free to move."""


def _pins(value: Any) -> bool:
    """Whether an argument has a location. Lists and the like go wherever they are needed."""
    if isinstance(value, _Unpinned):
        return False
    return hasattr(value, "__dlpack__") or hasattr(value, "__cuda_array_interface__")


def _is_on_a_card(value: Any) -> bool:
    if hasattr(value, "__dlpack_device__"):
        return value.__dlpack_device__()[0] not in DLPACK_HOST
    return hasattr(
        type(value), "__cuda_array_interface__"
    ) or "__cuda_array_interface__" in getattr(value, "__dict__", ())


class Call:
    """Everything is checked, allocated and compiled before the generator moves."""

    def __init__(self, generator: Drawer, size: Any, dtype: Any, out: Any, device: Any) -> None:
        self.generator, self.dtype, self.given_out = generator, dtype, out
        self.size = None if size is None else shape_of(size)
        self.out = None if out is None else output_array(out)
        self.device = generator.device if device is None else check_device(device)
        self._located: dict[str, Location] = {}
        if self.out is not None:
            self._located["out"] = location_of(self.out)
        if device not in (None, "auto"):
            self._located["device"] = locate_device(device)

    def pin(self, name: str, given: Any, array: Array) -> None:
        """Note that the result must live where this argument does."""
        if _pins(given):
            self.place(name, location_of(array))

    def place(self, name: str, location: Location) -> None:
        """Note that the result must live here, because of this argument."""
        self._located[name] = location

    def setup_array(self, name: str, given: Any, convert: Any = float_array) -> Any:
        """An argument that set-up reads on the host. From a GPU, it also pins the result there."""
        array = convert(name, given)
        if location_of(array) != HOST:
            self.pin(name, given, array)
        return to_host(array)

    @property
    def location(self) -> Location:
        found = self._located
        if len(set(found.values())) > 1:
            listed = ", ".join(f"{name} is on {describe(place)}" for name, place in found.items())
            raise ValueError(f"arguments must be in one place, but {listed}")
        return next(iter(found.values())) if found else locate_device(self.device)

    def anywhere(self, array: Any) -> Any:
        """An array made during set-up. If it is on the host, it does not pin the result."""
        return array.view(_Unpinned) if location_of(array) == HOST else array

    def part(self, count: int) -> "Call":
        """A call for `count` intermediate samples, in the same place as this one's result."""
        part = Call(self.generator, count, None, None, None)
        part.device, part._located = self.device, {"result": self.location}
        return part

    def indices(self, spec: Spec, count: int, *values: Any) -> Array:
        """The same as `part(count).run(spec, values)`, and quicker if there are few."""
        if self.location == HOST:
            device = "auto" if self.device == "auto" else "cpu"
            return self.generator._draw(spec.name, spec, count, None, None, device, *values)
        return self.part(count).run(spec, values)

    def plan(self, job: Job) -> Plan:
        offload = self.device == "auto"
        return measurement.route(job.work, self.location, offload, self.generator.threads)

    def arguments(self, spec: Spec, values: Sequence[Any]) -> list[Any]:
        """The spec's parameters as checked numbers and arrays. Look-up tables pass through."""
        result = result_type(self.dtype, spec.results, self.out)
        real = spec.real(result)
        arguments, dtypes = dict(zip(spec.parameters, values, strict=True)), {}
        for name, parameter in spec.parameters.items():
            if isinstance(parameter, Parameter):
                given, dtypes[name] = arguments[name], parameter.dtype or real.dtype
                arguments[name] = checked(name, given, parameter, real.bits == 32)
                if hasattr(arguments[name], "ndim"):
                    self.pin(name, given, arguments[name])
        location = self.location
        with on(location):
            for name in dtypes:
                if hasattr(arguments[name], "ndim"):
                    arguments[name] = self._own(arguments[name], location)
            check_rules(spec.rules_for(result), {name: arguments[name] for name in dtypes}, dtypes)
        return list(arguments.values())

    def _checked_on_a_card(
        self, spec: Spec, values: Sequence[Any], sample: Shape
    ) -> list[Any] | None:
        """As `arguments`, in one launch, if all arrays are on a card. None leaves any error to that."""
        if not any(map(_is_on_a_card, values)):
            return None
        result = result_type(self.dtype, spec.results, self.out)
        given, arrays = dict(zip(spec.parameters, values)), {}
        for name, parameter in spec.parameters.items():
            if not isinstance(parameter, Parameter):
                continue
            if not _is_on_a_card(given[name]):
                given[name] = checked(name, given[name], parameter, spec.real(result).bits == 32)
                if hasattr(given[name], "ndim"):
                    return None
                continue
            arrays[name] = real_array(name, given[name])
            if not arrays[name].ndim or not cuda.arrays.can_check(arrays[name], parameter):
                return None
            self.pin(name, given[name], arrays[name])
        shape = self.batch_shape({name: x.shape for name, x in arrays.items()}, sample)
        if not arrays or not math.prod(shape):
            return None
        variant = Variant(spec, result, tuple(name in arrays for name in given))
        with on(self.location):
            kinds = zip(given, variant.parameter_types())
            copied = [
                name in arrays and self._needs_a_copy(arrays[name], shape, kind.dtype)
                for name, kind in kinds
            ]
            return cuda.arrays.checked(variant, list((given | arrays).values()), shape, copied)

    def _needs_a_copy(self, array: Array, shape: Shape, dtype: Any) -> bool:
        """Larger arrays that a kernel cannot read as they are get converted later, slice by slice."""
        if self.out is not None and module_at(self.location).may_share_memory(array, self.out):
            return True
        return math.prod(shape) <= GPU_SLICE and not (
            array.shape == shape and is_flat(array, dtype)
        )

    def _own(self, array: Array, location: Location) -> Array:
        """At the result's location, and safe from being overwritten: retries read it again."""
        xp = module_at(location)
        if location_of(array) != location:
            return xp.asarray(array)
        return (
            array.copy() if self.out is not None and xp.may_share_memory(array, self.out) else array
        )

    def batch_shape(self, shapes: dict[str, Shape], sample: Shape = ()) -> Shape:
        """The shape of the samples, without the axes of each."""
        needed, asked, source = broadcast(shapes), self.size, "size"
        if self.out is not None:
            axes = self.out.ndim - len(sample)
            if (
                axes < 0
                or self.out.shape[axes:] != sample
                or asked not in (None, self.out.shape[:axes])
            ):
                expected = f"{asked + sample}" if asked is not None else f"(..., {str(sample)[1:]}"
                raise ValueError(f"out must have shape {expected}, got {self.out.shape}")
            asked, source = self.out.shape[:axes], "out"
        if asked is not None and broadcast({source: asked, **shapes}) != asked:
            names = ", ".join(name for name, shape in shapes.items() if shape)
            raise ValueError(f"{source} {asked} cannot hold the shape {needed} of {names}")
        return needed if asked is None else asked

    def run(
        self,
        spec: Spec,
        values: Sequence[Any],
        sample: Shape = (),
        room: int = 0,
        effort: float = 1,
    ) -> Any:
        """Draw samples, each of shape `sample`. `room` and `effort` are as in `Job`."""
        arguments = self._checked_on_a_card(spec, values, sample) or self.arguments(spec, values)
        shapes = {
            name: getattr(x, "shape", ())
            for (name, parameter), x in zip(spec.parameters.items(), arguments)
            if isinstance(parameter, Parameter)
        }
        shape, location = self.batch_shape(shapes, sample), self.location
        variant, arguments = self._variant(spec, arguments, shapes)
        lone = self.size is None and self.out is None and not shape + sample
        if lone and not any(map(_pins, arguments)):
            self._located, self.device, location = {}, "cpu", HOST
        xp = module_at(location)
        with on(location):
            pairs = zip(arguments, variant.arrays)
            spread = tuple(
                xp.broadcast_to(x, shape) if a and x.shape != shape else x for x, a in pairs
            )
            out = xp.empty(shape + sample, variant.result) if self.out is None else self.out
        self._execute(Job(variant, spread, math.prod(shape), math.prod(sample), room, effort), out)
        return out.item() if lone else out if self.out is None else self.given_out

    def _variant(
        self, spec: Spec, arguments: list[Any], shapes: dict[str, Shape]
    ) -> tuple[Variant, list[Any]]:
        """The kernel for these checked arguments, and its own. It may be one that samples a table."""
        result = result_type(self.dtype, spec.results, self.out)
        arrays = tuple(bool(shapes.get(name)) for name in spec.parameters)
        if any(arrays):
            return Variant(in_edition(spec, self.generator.edition), result, arrays), arguments
        spec, arguments = for_numbers(self.generator, spec, arguments)
        arrays = (False,) * len(arguments)
        return Variant(spec, result, arrays), arguments

    def _execute(self, job: Job, out: Array) -> None:
        plan = self.plan(job)
        offloaded = plan.device != plan.result
        if not offloaded:
            compile_for(job, plan)
        place = self.generator._reserve(job.count)
        with np.errstate(all="ignore"):
            try:
                execute(job, plan, *place, out)
            except Exception:
                if not offloaded:
                    raise
                # Whatever is wrong with the card or its tools, the CPU gives the same values.
                on_the_cpu = measurement.route(job.work, HOST, False, self.generator.threads)
                execute(job, on_the_cpu, *place, out)
