"""A multivariate normal within a box, exactly, by minimax tilting: Botev (2017).

The vector is L z with L triangular. Each z is proposed from a normal about its *tilt*, truncated to
what the box allows given the earlier ones. The proposal is accepted by the ratio of the two densities,
whose logarithm is at most `bound`.

`plan` has a record of FIELDS for each variable. Then comes L, with each row divided by its diagonal.
"""

import math

from ..batch import Row
from ..constraints import ANY, FINITE, Lookup, Parameters
from ..language import Real, Table, f64, fma, maximum, minimum, scalar
from ..primitives.arithmetic import confine
from ..primitives.explog import exp, log
from ..primitives.normal_tail import mills_ratio
from ..primitives.source import Source
from ..spec import sampler, settle
from . import truncated_normal

# The first three are in units of the variable's conditional deviation, and the last three in its own.
FIELDS = "start", "stop", "width", "tilt", "deviation", "mean", "low", "high"
PLAN: Parameters = {"plan": Lookup("float64")}
LOG_ROOT_TAU = 0.9189385332046728
NARROW = 2.0**-10  # the change of the log-density over an interval, below which a series serves
FAR = 1e150  # stands for an infinite bound, where a product with 0 must be 0
THINNEST = 1e-300  # stands for a width of 0, whose logarithm cancels in the ratio


@scalar
def interval(start: Real, stop: Real, width: Real) -> tuple[Real, Real, Real]:
    """The logarithm of a standard normal's mass between two bounds, and its mean and variance there."""
    mirrored = start + stop < 0
    a, b = (-stop, -start) if mirrored else (start, stop)
    a, b = maximum(a, -FAR), minimum(b, FAR)
    # Densities and masses are relative to the density at `nearest`, the interval's point next to 0.
    nearest = maximum(a, 0.0)
    at_a = 1.0 if a > 0 else exp(-0.5 * a * a)
    at_b = exp(-0.5 * (minimum(width, FAR) * (a + b) if a > 0 else b * b))
    outside = at_a * mills_ratio(abs(a))
    mass = (outside if a > 0 else math.sqrt(math.tau) - outside) - at_b * mills_ratio(b)
    mean = (at_a - at_b) / mass
    variance = 1 + (a * at_a - b * at_b) / mass - mean * mean
    if width * (1 + abs(a)) < NARROW:
        nearest, variance = fma(width, 0.5, a), width * width / 12
        mass = maximum(width, THINNEST) * fma(0.5 * variance, fma(nearest, nearest, -1.0), 1.0)
        mean = nearest * (1 - variance)
    return (
        log(mass) - fma(0.5 * nearest, nearest, LOG_ROOT_TAU),
        -mean if mirrored else mean,
        variance,
    )


@sampler({"start": ANY, "stop": ANY, "width": ANY}, results=("float64",), width=3, cost=8)
def normal_interval(
    source: Source, start: Real, stop: Real, width: Real
) -> tuple[Real, Real, Real]:
    """Draws nothing. Set-up uses it, so that the bound holds for the kernel's own arithmetic."""
    return interval(start, stop, width)


@scalar
def _propose(source: Source, row: Row, plan: Table) -> Real:
    """The log-ratio. The row gets L z over its diagonal, and has room for z."""
    n, log_ratio = row.width, f64(0)
    lower = plan.shifted(n * len(FIELDS))
    for k in range(n):
        start, stop, width, tilt = plan.record(k * len(FIELDS), 4)
        explained = f64(0)
        for j in range(k):
            explained = fma(row[n + j], lower[k * n + j], explained)
        start, stop = start - (explained + tilt), stop - (explained + tilt)
        constants = truncated_normal.prepare(start, stop, f64(0), f64(1))
        z = tilt + settle(source, truncated_normal.attempt, constants, blank=f64(0))
        row[k], row[n + k] = explained + z, z
        log_ratio += fma(tilt, 0.5 * tilt - z, interval(start, stop, width)[0])
    return log_ratio


@sampler(PLAN, results=("float64",), width=None, cost=40)
def tilted_pilot(source: Source, row: Row, plan: Table) -> None:
    """One proposal, with its log-ratio in the first place, from which set-up learns the acceptance rate."""
    row[0] = _propose(source, row, plan)


@sampler({**PLAN, "order": Lookup("int64"), "bound": FINITE}, width=None, cost=40)
def truncated_multivariate_normal(
    source: Source, row: Row, plan: Table, order: Table, bound: Real
) -> None:
    n, accepted = row.width, False
    while not accepted:
        accepted = bound - _propose(source, row, plan) < source.exponential()
    for k in range(n):
        deviation, mean, low, high = plan.record(k * len(FIELDS) + 4, 4)
        row[n + k] = confine(source.result, fma(row[k], deviation, mean), low, high)
    for k in range(n):
        row[order[k]] = row[n + k]
