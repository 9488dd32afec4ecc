"""A mixture of many of SciPy's continuous laws, as one table, without a table for each."""

import collections
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..fitting import curves
from ..fitting.faults import InvalidValue
from ..fitting.functions import Floats, Function, OnArrays, quietly
from ..line.quantile_table import DEFAULT_ERROR, QuantileTable
from .laws import COSTLY_CDF, formulas_of, is_scipys_own

SLICE = 2**16  # products of points and components that are evaluated at a time


def is_stackable(given: Any) -> bool:
    """Whether it is a frozen law with formulas for both tails, which broadcast over parameters."""
    family = getattr(given, "dist", None)
    if family is None or not hasattr(family, "pdf") or not is_scipys_own(family):
        return False
    plain = family.name not in (*COSTLY_CDF, "vonmises", "vonmises_line", "wrapcauchy")
    scalars = not any(np.ndim(x) for x in (*given.args, *given.kwds.values()))
    return plain and scalars and formulas_of(family) == {"cdf", "sf"}


def _weighted_sum(groups: Sequence[tuple[Any, Floats]], name: str) -> Function:
    def total(x: Floats) -> Floats:
        y = np.zeros(len(x))
        for stacked, weights in groups:
            rows = max(SLICE // len(weights), 1)
            for at in range(0, len(x), rows):
                y[at : at + rows] += getattr(stacked, name)(x[at : at + rows, None]) @ weights
        return y

    return total


def of_many_laws(laws: Sequence[Any], weights: Floats) -> QuantileTable:
    """The weights sum to 1. Laws of one family are evaluated together."""
    members = collections.defaultdict(list)
    for law, weight in zip(laws, weights):
        shapes, loc, scale = law.dist._parse_args(*law.args, **law.kwds)
        members[law.dist.name].append((law.dist, [weight, *shapes, loc, scale]))
    groups, ends = [], []
    for family in members.values():
        shares, *parameters = np.array([row for _, row in family], float).T
        groups.append((stacked := family[0][0](*parameters), shares))
        ends += list(stacked.support())
    support = float(np.concatenate(ends).min()), float(np.concatenate(ends).max())
    if math.isnan(sum(map(abs, support))):
        raise InvalidValue("a component has invalid parameters")
    cdf, sf, pdf = (_weighted_sum(groups, name) for name in ("cdf", "sf", "pdf"))

    def between(low: float, high: float) -> tuple[QuantileTable, float]:
        *tails, mass = curves.conditional(cdf, sf, low, high)
        lower, upper = (OnArrays("the mixture", tail, trusted=True) for tail in tails)

        def restrict(a: float, b: float) -> tuple[QuantileTable, float]:
            part, log_part = between(a, b)
            return part, log_part - math.log(mass)

        with quietly():
            curve = curves.of_cdf(lower, upper, (low, high), [], DEFAULT_ERROR)
            origin: dict[str, Any] = {"restrict": restrict, "density": lambda x: pdf(x) / mass}
            return QuantileTable.fitted(curve, (low, high), DEFAULT_ERROR, **origin), math.log(mass)

    return between(*support)[0]
