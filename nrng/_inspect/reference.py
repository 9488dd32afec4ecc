"""One interface to the distributions that samples are compared with."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._distributions.base import Distribution
from .._distributions.discrete.listed import Countable
from .._distributions.line.from_functions import from_pdf
from .._distributions.scipy.conversion import as_distribution
from .._distributions.scipy.laws import is_scipy, law_of

Function = Callable[[Any], Any]


class Reference(NamedTuple):
    cdf: Function
    sf: Function
    ppf: Function
    isf: Function
    density: Function  # or probability, if discrete
    discrete: bool

    def possible(self, values: Any) -> Any:
        return self.density(values) > 0


def as_reference(reference: Any) -> Reference:
    if isinstance(reference, Reference):
        return reference
    if is_scipy(reference):
        if (law := law_of("reference", reference)).circle is not None:
            return as_reference(as_distribution("reference", reference))
        return Reference(*law[:4], lambda x: np.exp(law.log_density(x)), law.discrete)
    if callable(reference):
        reference = from_pdf(reference)
    if isinstance(reference, Distribution) and reference.shape:
        raise TypeError("reference must be a distribution of single numbers")
    if not all(hasattr(reference, name) for name in ("cdf", "sf", "ppf", "isf")):
        raise TypeError(f"reference must be a distribution or a density, got {reference!r}")
    discrete = isinstance(reference, Countable) or not hasattr(reference, "pdf")
    density = reference.pmf if discrete else reference.pdf
    return Reference(reference.cdf, reference.sf, reference.ppf, reference.isf, density, discrete)
