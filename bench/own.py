"""Users' own distributions, beside SciPy's UNU.RAN at the same u-error of 1e-10."""

from collections.abc import Callable, Iterator
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.stats import sampling

import nrng

from .peers import NUMPY, OURS
from .timing import Row

DENSITIES: dict[str, tuple[Callable[[Any], Any], tuple[float, float]]] = {
    "normal": (lambda x: np.exp(-0.5 * x * x), (-np.inf, np.inf)),
    "gamma(3)": (lambda x: x * x * np.exp(-x), (0, np.inf)),
    "beta(2, 2)": (lambda x: x * (1 - x), (0, 1)),
    "two modes": (
        lambda x: 0.7 * np.exp(-0.5 * x * x) + 0.3 * np.exp(-0.5 * (x - 2.5) ** 2),
        (-np.inf, np.inf),
    ),
}


def _pinv(pdf: Callable[[Any], Any], support: tuple[float, float]) -> Any:
    law = SimpleNamespace(pdf=pdf)
    with np.errstate(invalid="ignore"):  # it tries the density at infinity
        return sampling.NumericalInversePolynomial(
            law, center=0.5, domain=support, random_state=NUMPY
        )


def tables(size: int) -> Iterator[Row]:
    """Sampling; time for a sample."""
    for name, density in DENSITIES.items():
        ours, theirs = partial(OURS.sample, nrng.from_pdf(*density), size), _pinv(*density)
        yield Row(f"from_pdf, {name}", size, {"nrng": ours, "SciPy": partial(theirs.rvs, size)})
    for count in 6, 1000, 10**6:
        weights = NUMPY.random(count)
        ours = partial(OURS.sample, nrng.discrete(weights), size)
        urn = sampling.DiscreteAliasUrn(weights, random_state=NUMPY)
        yield Row(
            f"discrete, {count:,} weights", size, {"nrng": ours, "SciPy": partial(urn.rvs, size)}
        )


def setup(size: int) -> Iterator[Row]:
    """Building a table."""
    for name, density in DENSITIES.items():
        calls = {"nrng": partial(nrng.from_pdf, *density), "SciPy": partial(_pinv, *density)}
        yield Row(f"from_pdf, {name}", 1, dict(calls))
