"""The samplers whose parameters are a vector or a matrix for each sample."""

import math
from typing import Any, NoReturn

import numpy as np

from nrng_kernels import declared
from nrng_kernels.constraints import FINITE, HUGE, PROBABILITY, Parameter
from nrng_kernels.routines.chances import sum_tolerance
from nrng_kernels.routines.cholesky import allowed_error
from nrng_kernels.specs.covariances import ROOM_SQUARES, ROOM_VECTORS

from .._arguments.arrays import Array, module_at, on, read_flat, to_host
from .._arguments.checks import at_index, require
from .._arguments.conversion import result_type
from .._arguments.covariance import SINGLE_TOLERANCE, factored, square_factor
from .._arguments.errors import warn
from .._runtime import rows
from .._runtime.call import Call
from .._runtime.cursor import Cursor
from .._runtime.staged import launch, staged

LOGIT = Parameter(-math.inf, HUGE, "below inf")
LARGEST_IN_LANES = 64  # rows; a larger matrix is factored on its own, which is then quicker
SHORT_ROW = 64  # categories, whose sums need not leave the kernel
NUMBERS_PER_EFFORT = 16  # of a row of probabilities, which cost as much as a usual sample


def _factors(call: Call, cov: Array, check_valid: str, tol: float) -> Array:
    """A square factor of each matrix. Those that the kernel cannot vouch for are judged one by one."""
    batch, dim, xp = cov.shape[:-2], cov.shape[-1], module_at(call.location)
    count, allowed = (
        math.prod(batch),
        max(tol, SINGLE_TOLERANCE) if cov.dtype == np.float32 else tol,
    )
    if dim <= LARGEST_IN_LANES:
        specs, margin = declared.multivariate_normal.choices, float(allowed_error(dim, allowed)) / 2
        spec = specs.get(("factors", dim), specs["factors"])
        arguments = (
            (0, rows.lookup(cov), margin) if spec.width else (0, rows.lookup(cov), dim, margin)
        )
        factors = launch(
            spec, arguments, count, call.location,
            threads=call.generator.threads, width=dim * dim, effort=1 + dim / 4,
            room=ROOM_SQUARES * dim * dim + ROOM_VECTORS * dim,
        ).reshape(count, dim, dim)  # fmt: skip
    else:
        factors = xp.full((count, dim, dim), math.nan)
    if not (doubtful := xp.isnan(factors[:, 0, 0])).any():
        return factors
    require("cov", cov, FINITE.low, FINITE.high, FINITE.wording)
    matrices, complaint = to_host(cov).reshape(count, dim, dim), ""
    for at in np.flatnonzero(to_host(doubtful)):
        name = f"cov{at_index(at, batch)}"
        try:
            strict = check_valid != "ignore" and not complaint
            factor = square_factor(name, matrices[at], "raise" if strict else "ignore", tol)
        except ValueError as error:
            if check_valid == "raise":
                raise
            factor, complaint = square_factor(name, matrices[at], "ignore", tol), str(error)
        factors[at] = xp.asarray(factor)
    if complaint:  # one warning, about the first
        warn(complaint, RuntimeWarning)
    return factors


def multivariate_normal(call: Call, mean: Array, cov: Array, check_valid: str, tol: float) -> Any:
    dim, specs = mean.shape[-1], declared.multivariate_normal.choices
    if not dim:
        raise ValueError("mean is empty")
    if cov.shape[-2:] != (dim, dim):
        raise ValueError(f"cov must end in axes of shape {(dim, dim)}, got {cov.shape}")
    shapes = {"mean": mean.shape[:-1], "cov": cov.shape[:-2]}
    shape, dtype = (
        call.batch_shape(shapes, (dim,)),
        result_type(call.dtype, specs["one"].results, call.out),
    )
    require("mean", mean, FINITE.low, FINITE.high, FINITE.wording)
    mean = rows.apart_from_out(call, mean)
    if cov.ndim > 2:
        with on(call.location):
            factors = _factors(call, module_at(call.location).asarray(cov), check_valid, tol)
            numbers = (rows.numbers(call, batch) for batch in shapes.values())
            arguments = *numbers, rows.lookup(mean), rows.lookup(factors)
        return call.run(
            specs.get(("each", dim), specs["each"]), arguments, (dim,), dim, 1 + dim / 10
        )
    centred = rows.lookup(np.zeros(dim)), *factored("cov", to_host(cov), dim, check_valid, tol)

    def make(cursor: Cursor, start: int, stop: int) -> Array:
        x = launch(
            specs["one"], centred, stop - start, call.location, cursor.moved(start), width=dim, room=dim,
            effort=1 + dim / 100,
        )  # fmt: skip
        x += rows.stretch(mean, (*shape, dim), start * dim, stop * dim)
        return x

    return staged(call, (dim,), dtype, make, shapes=shapes, effort=dim / 2)


def _refuse_row(name: str, given: Array, tolerance: float) -> NoReturn:
    """The kernel has found a row that is not a distribution. This finds the first, and says why."""
    parameter, array = PROBABILITY if name == "p" else LOGIT, to_host(given)
    require(
        name,
        array,
        parameter.low,
        parameter.high * (1 + tolerance * (name == "p")),
        parameter.wording,
    )
    if name == "logits":
        at = np.argmin(array.max(-1) > -math.inf)
        raise ValueError(f"logits are all -inf{at_index(at, array.shape[:-1])}")
    totals = np.cumsum(array, -1, float)[..., -1].reshape(-1)
    at = np.argmax(abs(totals - 1) > tolerance)
    raise ValueError(
        f"p must sum to 1 along its last axis, got {totals[at]}{at_index(at, array.shape[:-1])}"
    )


def categorical(call: Call, name: str, given: Array) -> Any:
    """`name` is "p" or "logits"."""
    if not given.ndim or not given.shape[-1]:
        raise ValueError(f"{name} must have at least one category, got shape {given.shape}")
    specs, batch, width = declared.categorical.choices, given.shape[:-1], given.shape[-1]
    shape, location = call.batch_shape({name: batch}), call.location
    dtype, tolerance = (
        result_type(call.dtype, specs["indices"].results, call.out),
        sum_tolerance(given.dtype),
    )
    if dtype == "float32" and width > 2**24 or dtype == "int32" and width > 2**31:
        raise OverflowError(f"dtype {dtype} cannot hold the indices of {width} categories")
    options, xp = (tolerance,) if name == "p" else (), module_at(location)
    with on(location):
        array = xp.asarray(given)

    def entries(start: int, stop: int) -> Any:
        return rows.lookup(read_flat(array, start * width, stop * width, "float64"))

    def sums(start: int, stop: int) -> Array:
        return launch(
            specs[name], (0, entries(start, stop), *options), stop - start, location, width=width
        )

    if math.prod(batch) != math.prod(shape):  # rows serve several samples, so their sums are kept
        with on(location):
            kept = sums(0, math.prod(batch))
            if xp.isnan(kept[width - 1 :: width]).any():
                _refuse_row(name, given, tolerance)
        return call.run(specs["indices"], (rows.numbers(call, batch), rows.lookup(kept), width))

    def make(cursor: Cursor, start: int, stop: int) -> Array:
        if width <= SHORT_ROW:
            spec, arguments, room = (
                specs["short", name],
                (0, entries(start, stop), width, *options),
                width,
            )
        else:
            spec, room = specs["indices"], 0
            arguments = xp.arange(stop - start), rows.lookup(sums(start, stop)), width
        indices = launch(spec, arguments, stop - start, location, cursor.moved(start), room=room)
        if indices.min() < 0:
            _refuse_row(name, given, tolerance)
        return indices

    return staged(
        call, (), dtype, make, True, shapes={name: batch}, effort=width / NUMBERS_PER_EFFORT
    )
