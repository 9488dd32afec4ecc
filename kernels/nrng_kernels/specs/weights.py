"""Kernels on the weights of a finite distribution, one element for each."""

from ..constraints import ANY, PROBABILITY
from ..language import Real
from ..primitives.explog import exp, log, log_normal
from ..primitives.source import Source
from ..spec import sampler


@sampler({"p": PROBABILITY}, results=("float64",), cost=6)
def race(source: Source, p: Real) -> Real:
    """Log arrival times. Their order is a draw without replacement: Efraimidis and Spirakis (2006)."""
    return log_normal(source.exponential()) - log(p)


@sampler({"logit": ANY, "largest": ANY}, results=("float64",), cost=2)
def softmax_weight(source: Source, logit: Real, largest: Real) -> Real:
    """Draws nothing. It is a kernel because NumPy's exp differs between machines."""
    return exp(logit - largest)
