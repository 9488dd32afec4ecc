"""A law on the integers as a list of values, or as a table if it is too wide for that."""

import math
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..fitting import curves
from ..fitting.faults import Inaccurate, SetupError
from ..fitting.functions import Floats, OnArrays, spread
from ..fitting.waiting import count_values
from ..line.from_functions import of_density
from ..line.quantile_table import QuantileTable
from ..line.table_error import BETWEEN_PROBES

LISTED = 2**18  # values on each side of the median; a wider law gets a table if it can
MOST_LISTED = 2**24  # values in all, for a law that no table fits
CORNERS = 2**12  # integers at which a table is measured, besides those next to its breaks
FIRST_BLOCK = 64
UNLISTED = 2.0**-70  # a share of the mass that a list may leave out
UNDERFLOWED = 1e-300  # a weight below this is as good as left out
PATIENCE = 30  # seconds that the evaluation of one block may be expected to take
LOOSEST = 1e-2  # the largest tolerance of a table
Function = Callable[[Floats], Floats]


class TooSlow(ValueError):
    """No other route is tried after this, as each would be slow too."""


def paced(function: Function) -> Function:
    """The same function of arrays, which refuses an array that it would take minutes over."""

    def evaluate(k: Floats) -> Floats:
        flat, parts, done = np.ravel(k), list[Floats](), 0
        while done < len(flat) or not parts:
            began, block = time.perf_counter(), flat[done : FIRST_BLOCK + 16 * done]
            parts.append(np.asarray(function(block), float))
            done += len(block)
            count_values(len(block))
            # The first block also pays for SciPy's overhead, and so says little.
            seconds = (time.perf_counter() - began) * (len(flat) - done) / max(len(block), 1)
            if seconds > PATIENCE * (1 if len(parts) > 1 else 1000):
                raise TooSlow(
                    f"SciPy would take about {seconds:.0f} s to evaluate it; use the generator's own "
                    "method if there is one, or give the probabilities to nrng.discrete"
                )
        return np.concatenate(parts).reshape(np.shape(k))

    return evaluate


class Stretch(NamedTuple):
    """Consecutive integers, as floats, and the logarithms of their probabilities."""

    values: Floats
    logs: Floats

    @property
    def log_total(self) -> float:
        top = self.logs.max()
        return float(top + np.log(np.exp(self.logs - top).sum())) if top > -np.inf else -math.inf

    def widened(self, log_mass: Function, low: float, high: float) -> "Stretch":
        """About twice as long, within these bounds."""
        step = max(len(self.values), FIRST_BLOCK)
        before = np.arange(max(self.values[0] - step, low), self.values[0])
        after = np.arange(self.values[-1] + 1, min(self.values[-1] + step, high) + 1)
        logs = np.concatenate([log_mass(before), self.logs, log_mass(after)])
        return Stretch(np.concatenate([before, self.values, after]), logs)

    def spans(self, low: float, high: float) -> bool:
        return self.values[0] <= low and self.values[-1] >= high

    def covered(self, weights: Floats, low: float, high: float) -> tuple[float, float]:
        """The first and last value that these weights hold; infinite where that is the law's own end."""
        first, last = self.values[weights > UNDERFLOWED][[0, -1]].tolist()
        return -math.inf if first == low else first, math.inf if last == high else last

    def log_beyond(self, low: float, high: float) -> float:
        """A rough bound on the mass outside, if the tails go on falling as they do at the ends."""
        ends = [self.logs[:8].max() if self.values[0] > low else -np.inf]
        ends.append(self.logs[-8:].max() if self.values[-1] < high else -np.inf)
        return max(ends) + math.log(2 * len(self.values))


def _remembering(function: Function) -> Function:
    """The same function, evaluated once for each argument. A fit comes back to most integers often."""
    known, values = np.empty(0), np.empty(0)

    def evaluate(k: Floats) -> Floats:
        nonlocal known, values
        if len(new := np.setdiff1d(k, known)):
            places = np.searchsorted(known, new)
            known, values = np.insert(known, places, new), np.insert(values, places, function(new))
        return values[np.searchsorted(known, k)]

    return evaluate


def interpolated(
    cdf: Function, sf: Function, support: Any, centre: float, tolerance: float
) -> QuantileTable:
    """The table whose CDF is this one at the integers, and linear between them."""

    def between(given: Function) -> OnArrays:
        tail = _remembering(given)

        def line(x: Floats) -> Floats:
            k = np.floor(x)
            return (left := tail(k)) + (x - k) * (tail(k + 1) - left)

        return OnArrays("its CDF", line)

    ends = support[0] - 1, support[1]
    curve = curves.of_cdf(between(cdf), between(sf), ends, [centre], tolerance)
    table = QuantileTable.fitted(curve, ends, tolerance)
    # The curve has a corner at each integer, so that is where the pieces are furthest from it.
    k = np.unique(np.floor(np.append(table.breaks(), table.ppf(spread(CORNERS)))))
    upper = table.cdf(k) > 0.5
    error = BETWEEN_PROBES * np.nanmax(np.abs(curve.trace(k, upper)[0] - table.grade(k, upper)))
    table._set(pieces_error=max(table.pieces_error, float(error)))
    return table


def far_tail(
    log_terms: OnArrays, log: bool, start: float, stop: float, log_head: float, tolerance: float
) -> tuple[QuantileTable, float, float]:
    """The table of the terms' own formula from `start` on, its mass, and the error that it adds.

    A formula may turn to noise far out. The tail needs only to be accurate beside the whole mass, so
    it is then tried again with the tolerance that suffices, and only as far as it holds mass.
    """
    try:
        table, log_mass = of_density(log_terms, log, (start, stop), (), tolerance)
        return (
            table,
            log_mass,
            table.pieces_error * math.exp(log_mass - np.logaddexp(log_head, log_mass)),
        )
    except SetupError:
        x = start + np.abs(start) * (2.0 ** np.arange(64) - 1)
        terms = log_terms(x) if log else np.log(log_terms(x))
        masses = np.exp(terms + np.log(np.abs(x)) - log_head)  # roughly, of each octave
        spent = masses < tolerance / 1000
        if not spent.any():
            raise
        last = max(int(spent.argmax()), 1)
        enough = min(max(tolerance / (4 * masses[:last].sum()), tolerance), LOOSEST)
        table, log_mass = of_density(log_terms, log, (start, min(x[last], stop)), (), enough)
        return (
            table,
            log_mass,
            table.pieces_error * math.exp(log_mass - log_head) + 10 * masses[last],
        )


def head_and_tail(
    head: Stretch, terms: OnArrays, log: bool, last: float, tolerance: float, log_unit: float = 0.0
) -> tuple[QuantileTable, float]:
    """The table of a law that is listed from its first value, and its mass.

    Far out, the sum of the terms is the integral of their formula, which `terms` gives at x + 1/2.
    Masses are taken in units of exp(log_unit), so that they do not underflow.
    """
    values = head.values
    far, log_mass, error = far_tail(terms, log, values[-1], last, head.log_total, tolerance)
    weights = np.exp(head.logs - log_unit)
    above = np.append(np.cumsum(weights[::-1])[::-1], 0) + math.exp(log_mass - log_unit)
    # The integral stands for the sum only if the terms vary smoothly where it takes over.
    joint = terms(values[-3:] - 0.5)
    roughness = np.abs(np.diff(joint if log else np.log(joint), 2))[0]
    if not roughness * above[-1] <= tolerance * above[0]:
        raise Inaccurate("it is too wide to list, and its probabilities are too rough to integrate")

    def sf(k: Floats) -> Floats:
        near = above[np.clip(k - values[0] + 1, 0, len(values)).astype(int)]
        return np.where(k > values[-1], far.grade(k, k == k) * -above[-1], near) / above[0]

    centre = values[len(values) // 2]
    table = interpolated(lambda k: 1 - sf(k), sf, (values[0], last), centre, tolerance)
    table._set(pieces_error=table.pieces_error + error)
    return table, math.log(above[0]) + log_unit
