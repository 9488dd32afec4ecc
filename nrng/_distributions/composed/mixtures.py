"""Mixtures: one table or one list where that is possible, and else a choice among components."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import NON_NEGATIVE

from ..._arguments.conversion import one_of
from ..._arguments.errors import naming
from ..._public import public
from ..base import Distribution, warn_of_rounding
from ..discrete.listed import WHOLE, Discrete, Listing
from ..discrete.wide_ranges import Counts
from ..fitting.faults import NoMass, SetupError, no_mass
from ..fitting.fit import along_x
from ..fitting.functions import Floats
from ..line.from_points import column
from ..line.quantile_table import DEFAULT_ERROR, QuantileTable
from ..scipy.conversion import as_distribution
from ..scipy.large_mixtures import is_stackable, of_many_laws
from .through_others import Composite

MOST_BREAKS = 2**12  # beyond this, a mixture starts from a share of its components' breaks


def _restricted(
    components: Sequence[Distribution], weights: Floats, low: float, high: float
) -> tuple[Any, float]:
    """A component without resolvable mass is left out only if what it may hold is negligible."""
    kept, logs, doubts = list[Distribution](), list[float](), list[tuple[float, NoMass]]()
    for d, weight in zip(components, weights):
        try:
            part, log_mass = d._restricted(low, high)
        except NoMass as error:
            doubts.append((error.log_most + math.log(weight), error))
        else:
            kept, logs = [*kept, part], [*logs, log_mass + math.log(weight)]
    total = float(np.logaddexp.reduce([-math.inf, *logs]))
    for log_most, doubt in doubts:
        if log_most > total + math.log(DEFAULT_ERROR):
            raise NoMass(str(doubt), float(np.logaddexp.reduce([total, *(x for x, _ in doubts)])))
    if not kept:
        raise no_mass(low, high)
    return mixed(kept, np.exp(np.array(logs) - total)), total


def _breaks(d: Any, step: int) -> Floats:
    if isinstance(d, Discrete):
        atoms = d.numbers()[d.weights > 0].astype(float)
        return np.append(atoms, np.nextafter(atoms, -np.inf))
    left, right, every = d.pieces.left, d.pieces.right, d.breaks()
    rough = (
        np.setxor1d(left, right),
        left[left == right],
        np.nextafter(left[left == right], -np.inf),
    )
    return np.concatenate([every[::step], *rough])


def _tabulated(components: Sequence[Any], weights: Floats) -> QuantileTable:
    def grade(x: Floats, upper: Floats) -> Floats:
        k = np.zeros(x.shape)
        for d, weight in zip(components, weights):
            if isinstance(d, QuantileTable):
                k += weight * d.grade(x, upper)
            else:
                k[upper] -= weight * d._tail(x[upper], True)
                k[~upper] += weight * d._tail(x[~upper], False)
        return k

    def density(x: Floats) -> Any:
        return sum(weight * d._density(x) for d, weight in zip(components, weights))

    tables = [d for d in components if isinstance(d, QuantileTable)]
    step = 1 + sum(len(d.pieces.start) for d in tables) // MOST_BREAKS
    breaks = np.unique(np.concatenate([_breaks(d, step) for d in components]))
    ends = [x for d in components for x in getattr(d, "support", None) or d.ppf([0, 1])]
    return QuantileTable.fitted(
        along_x("the mixture", grade, breaks),
        (min(ends), max(ends)),
        min([DEFAULT_ERROR, *(d._tolerance for d in tables)]),
        float(
            weights
            @ [d.pieces_error if isinstance(d, QuantileTable) else d.u_error for d in components]
        ),
        restrict=functools.partial(_restricted, components, weights),
        floors=(
            weights
            @ [d._unresolved() if isinstance(d, QuantileTable) else (0, 0) for d in components]
        ).tolist(),
        density=density,
    )


def _merged(components: Sequence[Any], weights: Floats) -> Discrete:
    values = [d.numbers() if d.values is None else d.values for d in components]
    if len({x.dtype.kind in "biufc" for x in values}) > 1:
        values = [x.astype(object) for x in values]
    masses = [d.weights / d.weights.max() for d in components]
    shares = [mass / np.cumsum(mass)[-1] * weight for mass, weight in zip(masses, weights)]
    if {x.dtype.kind for x in values} == {"i", "u"} and max(int(x.max()) for x in values) < 2**63:
        values = [x.astype(np.int64) for x in values]  # which NumPy would join as floats
    listings = [d.listing for d in components]
    if all(listing == WHOLE for listing in listings):
        return Discrete(np.concatenate(shares), np.concatenate(values))
    firsts, lasts, omitted, noises, _ = zip(*listings)
    listing = Listing(np.max(firsts), np.min(lasts), float(weights @ omitted), max(noises))
    restrict = functools.partial(_restricted, components, weights)
    return Discrete(np.concatenate(shares), np.concatenate(values), listing, restrict)


def mixed(components: Sequence[Distribution], weights: Floats) -> Distribution:
    """For weights that sum to 1."""
    components, weights = [d for d, w in zip(components, weights) if w > 0], weights[weights > 0]
    if len(components) == 1:
        return components[0]
    if all(isinstance(d, Discrete) and d.shape == components[0].shape for d in components):
        return _merged(components, weights)
    if any(isinstance(d, Discrete) and d._results[0] not in np.sctypeDict for d in components):
        raise TypeError(
            "components whose values are not numbers can only be mixed with discrete ones"
        )
    if all(isinstance(d, QuantileTable | Discrete) and not d.shape for d in components):
        return _tabulated(components, weights)
    counts = [d for d in components if isinstance(d, Counts) and not d._offset]
    if len(counts) == len(components):
        restrict = functools.partial(_restricted, counts, weights)
        return Counts.of(_tabulated([d.table for d in counts], weights), restrict)
    return Composite(components, weights)


@public
def mixture(
    components: Sequence[Any],
    weights: ArrayLike | None = None,
    *,
    method: Literal["tables", "sum"] = "tables",
) -> Distribution:
    """Make the distribution that first chooses one of several, and then draws from that.

    Parameters
    ----------
    components : sequence of distributions
        Each is nrng's or SciPy's, and all have samples of the same shape.
    weights : array_like, optional
        A finite number of at least 0 for each. They need not sum to 1, and are equal by default.
    method : {"tables", "sum"}
        "tables" makes a table of each component first, which takes about 10 ms for a continuous law
        of SciPy's. "sum" makes one table from the sum of those laws' CDFs, and is far quicker for
        hundreds of them. Both meet the same tolerance, but their samples differ in the last digits.

    Returns
    -------
    Distribution
        Tables and discrete distributions merge into one table, which samples as fast as any other.

    Examples
    --------
    >>> from scipy import stats
    >>> d = nrng.mixture([stats.norm(), stats.norm(10)], [0.7, 0.3])
    >>> print(round(d.cdf(5), 4))
    0.7
    """
    with naming("mixture"), np.errstate(all="ignore"):
        one_of("method", method, ("tables", "sum"))
        if not np.iterable(components) or not (given := list(components)):
            raise ValueError(f"components must be a list of distributions, got {components!r}")
        mass = column("weights", np.ones(len(given)) if weights is None else weights, NON_NEGATIVE)
        if len(mass) != len(given):
            raise ValueError(f"weights must have one entry for each of the {len(given)} components")
        if not mass.max() > 0:
            raise ValueError("weights are all zero")
        mass = mass / mass.max()
        mass, named = mass / np.cumsum(mass)[-1], list(enumerate(given))
        stackable = np.array([is_stackable(d) for d in given]) & (mass > 0)
        together = []
        if method == "sum" and stackable.sum() > 1:
            share, laws = mass[stackable].sum(), [given[i] for i in np.flatnonzero(stackable)]
            with contextlib.suppress(SetupError):  # one at a time, each is judged on its own
                together = [of_many_laws(laws, mass[stackable] / share)]
                named = [named[i] for i in np.flatnonzero(~stackable)]
                mass = np.append(mass[~stackable], share)
        parts = [as_distribution(f"components[{i}]", d) for i, d in named]
        whole = mixed([*parts, *together], mass)
        if whole._results[0] == "float64":
            for (i, _), d in zip(named, parts):
                warn_of_rounding(f"components[{i}]", d, "mixture: the samples")
        return whole
