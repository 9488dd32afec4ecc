"""Archimedean copulas, one component at a time. None of these specs draws.

Each takes what the earlier components have left, its *carry*, and a uniform. It gives the new carry and the
component's signed tail, which `copula` defines. All work in logarithms, as the textbook formulas overflow
once the dependence is strong.

Clayton's copula inverts each component's law given the earlier ones. Gumbel's and Frank's are psi(R S),
as in McNeil and Neslehova (2009): psi is the family's generator, S is uniform on the simplex, and R has a
law of its own. S comes from breaking a stick, and the carry starts from the logarithm of R.
"""

from ..constraints import ANY, FINITE, NON_NEGATIVE, POSITIVE, PROBABILITY
from ..language import Real, fma, maximum, minimum, scalar, where
from ..primitives.explog import exp, exp_and_complement, expm1, log, log1p
from ..primitives.source import Source
from ..spec import sampler
from .copula import RAREST

LINEAR = 37.0  # from here on, 1 is lost beside exp(x)
LARGE = 600.0  # an exponent that is still safe


def _softplus(x: Real) -> Real:
    """log(1 + exp(x))."""
    return maximum(x, 0.0) + log1p(exp(-abs(x)))


def _signed_tail(minus_log_u: Real) -> Real:
    u, above = exp_and_complement(minus_log_u)
    return where(above < u, -maximum(above, RAREST), maximum(u, RAREST))


@sampler(
    {"carry": ANY, "u": PROBABILITY, "theta": FINITE, "earlier": NON_NEGATIVE},
    results=("float64",),
    width=2,
    cost=5,
)
def clayton_component(
    source: Source, carry: Real, u: Real, theta: Real, earlier: Real
) -> tuple[Real, Real]:
    """The carry is log(1 + t), where t is the sum of u^-theta - 1 over the `earlier` components."""
    step = -log(u) * (theta / maximum(fma(earlier, theta, 1.0), 1e-300))
    tail = u if u < 0.5 else -maximum(1 - u, RAREST)
    if earlier > 0:
        # This component's u^-theta - 1.
        added = exp(minimum(carry, LARGE)) * expm1(minimum(step, LARGE))
        grown = log1p(maximum(minimum(added, 1e300), -0.5))
        if carry + step > LARGE:
            grown = _softplus(
                carry + (step if step > LINEAR else log(expm1(minimum(step, LINEAR))))
            )
        if added < -0.5:  # for a theta below 0
            grown = log(exp(carry + step) - expm1(carry))
        tail = _signed_tail(grown / theta)
    return carry + step, tail


@scalar
def _broken(u: Real, later: Real) -> tuple[Real, Real]:
    """The share of the stick that goes to this component, and the logarithm of that of the `later` ones."""
    own, rest = 1.0, 0.0
    if later > 0:
        rest = log(u) / later
        own = maximum(-expm1(rest), RAREST)
    return own, rest


@sampler(
    {"carry": ANY, "u": PROBABILITY, "theta": POSITIVE, "later": NON_NEGATIVE},
    results=("float64",),
    width=2,
    cost=6,
)
def gumbel_component(
    source: Source, carry: Real, u: Real, theta: Real, later: Real
) -> tuple[Real, Real]:
    """The carry is the logarithm of what is left of R, over theta."""
    own, rest = _broken(u, later)
    return carry + rest / theta, _signed_tail(exp(carry + log(own) / theta))


@sampler(
    {"carry": ANY, "u": PROBABILITY, "theta": POSITIVE, "later": NON_NEGATIVE},
    results=("float64",),
    width=2,
    cost=8,
)
def frank_component(
    source: Source, carry: Real, u: Real, theta: Real, later: Real
) -> tuple[Real, Real]:
    """Its psi(t) is -log(1 - p exp(-t)) / theta, with p = 1 - exp(-theta)."""
    own, rest = _broken(u, later)
    (power, gap), (least, p) = exp_and_complement(exp(carry) * own), exp_and_complement(theta)
    # 1 - psi(t) is log(1 + exp(theta) p (1 - exp(-t))) / theta. The form with z serves the lower tail.
    z, grown = p * power, p * gap / maximum(least, 1e-300)
    is_low = (z < 0.5) & (z * (2 - z) < p)
    tail = -log1p(-z if is_low else grown) / theta
    if theta > LARGE / 2 and not is_low:  # where `grown` may overflow, and t underflow
        log_t = carry + log(own)
        tail = -_softplus(theta + (log_t if log_t < -LINEAR else log(gap))) / theta
    tail = 1 + tail if tail < -0.5 else tail
    return carry + rest, maximum(tail, RAREST) if is_low or tail > 0 else minimum(tail, -RAREST)
