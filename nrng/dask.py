"""Lazy Dask arrays that equal the local call, for any chunking. This needs the `dask` extra."""

import functools
import inspect
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ._arguments.conversion import Shape, broadcast, float_array, result_type, shape_of
from ._arguments.errors import naming
from ._distributions.scipy.conversion import as_distribution
from ._distributions.scipy.stable import stable_parameters
from ._generator.any_distribution import is_trial
from ._generator.generator import Generator as Local
from ._generator.generator import declaration
from ._generator.generator import default_rng as local_rng
from ._runtime.cursor import Cursor
from ._trials.lazy import LazyTrial

try:
    import dask.array as da
    from dask.base import tokenize
except ImportError as error:
    raise ImportError(f'nrng.dask needs Dask ({error}): pip install ".[dask]"') from None

__all__ = ["Generator", "default_rng"]

LAZY = "The lazy form of the sampler below. It takes `chunks=`, as Dask does, and no `out=` or `device=`."
CALL = 3000  # a call's overhead, in samples
ROW = "row"  # the field of a record
SLAB = 2**22  # samples that a chunk may draw at once, to keep a part of them


def _as_records(x: Any, axes: int) -> Any:
    """A Dask array whose elements each hold these last axes: one sample's vector or matrix."""
    if not axes:
        return x
    last = list(range(x.ndim - axes, x.ndim))
    dtype = np.dtype([(ROW, x.dtype, x.shape[-axes:])])

    def packed(block: Any) -> Any:
        records = np.empty(block.shape[:-axes], dtype)
        records[ROW] = block
        return records

    meta = np.empty((0,) * (x.ndim - axes), dtype)
    return x.rechunk(dict.fromkeys(last, -1)).map_blocks(
        packed, drop_axis=last, dtype=dtype, meta=meta
    )


def _chunk(job: tuple[Any, ...], *arrays: Any, tables: bool = True, block_info: Any = None) -> Any:
    """Draws runs that are contiguous in C order; or where they are short, slabs that cover them."""
    state, method, names, fixed, shape = job
    info, rng = block_info[None], Local(0, device="cpu", threads=1, tables=tables)
    ranges, out = info["array-location"][: len(shape)], np.empty(info["chunk-shape"], info["dtype"])
    lengths, origin = out.shape[: len(shape)], state["position"]
    if out.size == 0:
        return out
    rng.state, arrays = state, tuple(x.reshape(lengths) for x in arrays)
    if not shape:
        return getattr(rng, method)(**fixed, **dict(zip(names, arrays)), size=(), out=out)
    inner = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    axis = min(
        (axis for axis in range(len(shape)) if inner[axis] <= SLAB),
        key=lambda axis: math.prod(lengths[:axis]) * (CALL + lengths[axis] * inner[axis]),
    )
    rows, kept = (
        max(SLAB // inner[axis], 1),
        (slice(None), *(slice(*r) for r in ranges[axis + 1 :])),
    )
    margins = [(0, 0), *((a, n - b) for (a, b), n in zip(ranges[axis + 1 :], shape[axis + 1 :]))]
    for index, row in itertools.product(np.ndindex(lengths[:axis]), range(0, lengths[axis], rows)):
        place = (*index, slice(row, row + rows))
        position = origin + sum(
            (a + i) * step for (a, _), i, step in zip(ranges, (*index, row), inner)
        )
        rng.advance(position - rng._state.position)
        padded = (np.pad(x[place], margins, "edge") for x in arrays)
        given = {name: x[ROW] if x.dtype.names else x for name, x in zip(names, padded)}
        size = len(out[place]), *shape[axis + 1 :]
        out[place] = getattr(rng, method)(**fixed, **given, size=size)[kept]
    return out


class Generator:
    """A generator of lazy Dask arrays, which equal the local call for any chunking.

    It has each sampler of `nrng.Generator` that takes a `size`, with `chunks=` in the place of
    `out=` and `device=`. Parameters that differ between samples may be NumPy or Dask arrays, except
    for those of shapes and of `multinomial`. Each call moves the generator at once, just as the
    local call would.

    Parameters
    ----------
    seed : optional
        As for `nrng.default_rng`.
    tables : bool, optional
        As for `nrng.default_rng`.
    edition : {1, 2}, optional
        Likewise.

    Attributes
    ----------
    local : nrng.Generator
        The generator that holds the state. It can be used between lazy calls.

    Examples
    --------
    >>> nrng.dask.Generator(1).normal(size=4, chunks=2).compute().round(3)
    array([ 0.052,  1.362, -0.89 , -0.477])
    """

    def __init__(
        self, seed: Any = None, *, tables: bool | None = None, edition: int | None = None
    ) -> None:
        # It holds the state, and can be used in between.
        settings: dict[str, Any] = {} if tables is None else {"tables": tables}
        self.local = local_rng(seed, edition=edition, **settings)

    def __repr__(self) -> str:
        return f"nrng.dask.Generator({self.local!r})"

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method: Any = getattr(Local, name, None)
        if (
            name.startswith("_")
            or not callable(method)
            or "out" not in (signature := inspect.signature(method)).parameters
            or "size" not in signature.parameters
        ):
            raise AttributeError(f"nrng.dask.Generator has no {name!r}; its `local` generator may")

        @functools.wraps(method)
        def lazy(*args: Any, chunks: Any = "auto", **kwargs: Any) -> Any:
            with naming(name):
                return self._array(
                    name, dict(signature.bind(None, *args, **kwargs).arguments), chunks
                )

        lazy.__doc__ = f"{LAZY}\n\n{inspect.getdoc(method)}"
        return lazy

    def __dir__(self) -> list[str]:
        return ["local", *(name for name in dir(Local) if name[0] != "_" and hasattr(self, name))]

    def _outcomes(self, size: Any, chunks: Any, d: Any, args: Any = (), dtype: Any = None) -> Any:
        trial = LazyTrial(d, args, dtype, Cursor(*self.local._reserve(0)))
        needed = broadcast({name: x.shape for name, x in trial.arrays.items()})
        shape, blocks = _layout(size, needed, trial.sample, trial.dtype, chunks)
        return trial.array(Cursor(*self.local._reserve(math.prod(shape))), shape, blocks)

    def _array(self, method: str, fixed: dict[str, Any], chunks: Any) -> Any:
        size, _ = fixed.pop("size", None), fixed.pop("self")
        for name, usual in {
            "out": None,
            "device": None,
            "replace": True,
            "design": "iid",
            "axis": 0,
        }.items():
            if (given := fixed.pop(name, usual)) is not usual and not (
                isinstance(given, str | int) and given == usual
            ):
                raise ValueError(f"{name} must be {usual!r} for a lazy array")
        if method == "sample" and is_trial(fixed["d"]):
            if fixed.pop("method", "float64") != "float64":
                raise ValueError("method must be 'float64' for a trial")
            return self._outcomes(size, chunks, **fixed)
        is_plain = method == "sample" and fixed.keys() <= {"d", "dtype"}
        if is_plain and (stable := stable_parameters(fixed["d"])):
            del fixed["d"]
            method, (fixed["form"], parameters) = "stable", stable
            fixed |= zip(("alpha", "beta", "loc", "scale"), parameters)
        if method == "sample":
            fixed["d"] = as_distribution("d", fixed["d"])
        probe, arrays, sample = getattr(Local(0, device="cpu"), method), {}, Shape()
        if declaration(method).elementwise:
            arrays = {
                n: fixed.pop(n) for n, x in list(fixed.items()) if n != "dtype" and np.ndim(x)
            }
            arrays = {
                n: x if isinstance(x, da.Array) else _checked(n, x) for n, x in arrays.items()
            }
            needed = broadcast({name: x.shape for name, x in arrays.items()})
            if not any(isinstance(x, da.Array) for x in arrays.values()):
                probe(**fixed, **arrays, size=(0, *needed) if arrays else 1)
            spec = declaration(method).choices.get(fixed.get("method"), declaration(method).spec)
            dtype: Any = result_type(fixed.get("dtype"), spec.results)
        else:
            axes = {
                n: k for n, k in declaration(method).axes.items() if np.ndim(fixed.get(n, 0)) > k
            }
            given = {n: x if isinstance(x := fixed.pop(n), da.Array) else np.array(x) for n in axes}
            needed = broadcast({n: x.shape[: x.ndim - axes[n]] for n, x in given.items()})
            # Of a lazy parameter, only the first sample's is computed and checked now.
            known = {
                n: x[(0,) * (x.ndim - axes[n])].compute() if isinstance(x, da.Array) else x
                for n, x in given.items()
            }
            model = probe(**fixed, **known, size=(0, *needed) if given else 1)
            dtype, sample = model.dtype, model.shape[1 + len(needed) :]
            arrays = {n: _as_records(da.asarray(x), axes[n]) for n, x in given.items()}
        shape, blocks = _layout(size, needed, sample, dtype, chunks)
        spread = [
            da.broadcast_to(da.asarray(x), shape).rechunk(blocks[: len(shape)])[
                (..., *[None] * len(sample))
            ]
            for x in arrays.values()
        ]
        state = self.local.state | {"position": self.local._reserve(math.prod(shape))[1]}
        job = state, method, list(arrays), fixed, shape
        return da.map_blocks(
            functools.partial(_chunk, job, tables=self.local.tables),
            *spread,
            chunks=blocks,
            dtype=dtype,
            meta=np.empty((0,) * len(blocks), dtype),
            name=f"nrng-{method}-{tokenize(job, self.local.tables, blocks, *spread)}",
        )


def _layout(size: Any, needed: Shape, sample: Shape, dtype: Any, chunks: Any) -> tuple[Shape, Any]:
    """The shape of the samples, and the chunks of the whole array."""
    shape = needed if size is None else shape_of(size)
    if broadcast({"size": shape, "the parameters": needed}) != shape:
        raise ValueError(f"size {shape} cannot hold the shape {needed} of the parameters")
    if isinstance(chunks, tuple | list):
        chunks = (*chunks[: len(shape)], *[-1] * len(sample))
    elif not isinstance(chunks, dict):
        chunks = (*[chunks] * len(shape), *[-1] * len(sample))
    blocks = da.core.normalize_chunks(chunks, shape + sample, dtype=np.dtype(dtype))
    if any(len(parts) > 1 for parts in blocks[len(shape) :]):
        raise ValueError("chunks must not split the axes of one sample")
    return shape, blocks


def _checked(name: str, given: Any) -> Any:
    """A copy, as the array is read later."""
    array = np.array(given)
    return array if array.dtype.kind in "iu" else np.array(float_array(name, given))


def default_rng(
    seed: Any = None, *, tables: bool | None = None, edition: int | None = None
) -> Generator:
    """Make a generator of lazy Dask arrays.

    Parameters
    ----------
    seed : optional
        As for `nrng.default_rng`. An `nrng.dask.Generator` is passed through.
    tables : bool, optional
        As for `nrng.default_rng`.
    edition : {1, 2}, optional
        Likewise.

    Returns
    -------
    nrng.dask.Generator
        Its samplers take `chunks=`.

    Examples
    --------
    >>> nrng.dask.default_rng(1).normal(size=4, chunks=2).compute().round(3)
    array([ 0.052,  1.362, -0.89 , -0.477])
    """
    if not isinstance(seed, Generator):
        return Generator(seed, tables=tables, edition=edition)
    is_as_it_is = tables is None and edition is None
    return seed if is_as_it_is else Generator(seed.local, tables=tables, edition=edition)
