"""One interface to the distributions that samples are compared with."""

from collections.abc import Callable
from typing import Any, NamedTuple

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
    if not all(hasattr(reference, name) for name in ("cdf", "sf", "ppf", "isf")):
        raise TypeError(f"reference must be a distribution or a density, got {reference!r}")
    discrete = not hasattr(getattr(reference, "dist", reference), "pdf")
    density = reference.pmf if discrete else reference.pdf
    return Reference(reference.cdf, reference.sf, reference.ppf, reference.isf, density, discrete)
