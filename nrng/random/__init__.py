"""In the place of `numpy.random`: its functions, on one global generator with nrng's samplers."""

import os
from typing import Any

from numpy.random import MT19937, PCG64, PCG64DXSM, SFC64, BitGenerator, Philox, SeedSequence

from .._generator.generator import Generator, default_rng
from ._random_state import RandomState

__all__ = [
    "BitGenerator", "Generator", "MT19937", "PCG64", "PCG64DXSM", "Philox", "RandomState", "SFC64",
    "SeedSequence", "beta", "binomial", "bytes", "chisquare", "choice", "default_rng", "dirichlet",
    "exponential", "f", "gamma", "geometric", "get_bit_generator", "get_state", "gumbel",
    "hypergeometric", "laplace", "logistic", "lognormal", "logseries", "multinomial",
    "multivariate_normal", "negative_binomial", "noncentral_chisquare", "noncentral_f", "normal",
    "pareto", "permutation", "poisson", "power", "rand", "randint", "randn", "random",
    "random_integers", "random_sample", "ranf", "rayleigh", "sample", "seed", "set_bit_generator",
    "set_state", "shuffle", "standard_cauchy", "standard_exponential", "standard_gamma",
    "standard_normal", "standard_t", "triangular", "uniform", "vonmises", "wald", "weibull", "zipf",
]  # fmt: skip

_global = RandomState()
# The key that the system last gave. While the generator has it, no user has asked for its values,
# even if a library has saved and restored its state.
_system_key: int | None = _global._rng._state.key


def seed(seed: Any = None, *, edition: int | None = None) -> None:
    """Start the global generator again from a seed.

    This does not seed NumPy's own global generator.

    Parameters
    ----------
    seed : optional
        As for `nrng.default_rng`. None takes entropy from the system.
    edition : {1, 2}, optional
        The set of values to give from now on. By default it stays as it is, which at first is 1.

    Returns
    -------
    None
        The global generator is changed.

    Examples
    --------
    >>> nrng.random.seed(1)
    >>> nrng.random.randn(3).round(3)
    array([ 0.052,  1.362, -0.89 ])
    """
    global _system_key
    _global.seed(seed, edition=edition)
    if seed is None:
        _system_key = _global._rng._state.key


def get_bit_generator() -> BitGenerator:
    """Return the bit generator on the key and the position of the global generator.

    Returns
    -------
    nrng.BitGenerator
        Drawing from it moves the global generator too.

    Examples
    --------
    >>> isinstance(nrng.random.get_bit_generator(), nrng.BitGenerator)
    True
    """
    return _global._bit_generator


def set_bit_generator(bitgen: BitGenerator) -> None:
    """Give the global generator the state of a bit generator.

    Parameters
    ----------
    bitgen : numpy.random.BitGenerator
        The state of an `nrng.BitGenerator` is shared from now on. A seed is drawn from any other
        kind.

    Returns
    -------
    None
        The global generator is changed.

    Examples
    --------
    >>> nrng.random.set_bit_generator(nrng.BitGenerator(1))
    >>> nrng.random.randn(3).round(3)
    array([ 0.052,  1.362, -0.89 ])
    """
    if not isinstance(bitgen, BitGenerator):
        raise TypeError(f"set_bit_generator: bitgen must be a BitGenerator, got {bitgen!r}")
    RandomState.__init__(_global, bitgen)


def _after_fork() -> None:
    state = _global._rng._state
    # A thread that held the lock is not in this process.
    state.lock._at_fork_reinit()  # type: ignore[attr-defined]
    if state.key == _system_key:
        seed()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)

beta = _global.beta
binomial = _global.binomial
bytes = _global.bytes
chisquare = _global.chisquare
choice = _global.choice
dirichlet = _global.dirichlet
exponential = _global.exponential
f = _global.f
gamma = _global.gamma
geometric = _global.geometric
get_state = _global.get_state
gumbel = _global.gumbel
hypergeometric = _global.hypergeometric
laplace = _global.laplace
logistic = _global.logistic
lognormal = _global.lognormal
logseries = _global.logseries
multinomial = _global.multinomial
multivariate_normal = _global.multivariate_normal
negative_binomial = _global.negative_binomial
noncentral_chisquare = _global.noncentral_chisquare
noncentral_f = _global.noncentral_f
normal = _global.normal
pareto = _global.pareto
permutation = _global.permutation
poisson = _global.poisson
power = _global.power
rand = _global.rand
randint = _global.randint
randn = _global.randn
random = _global.random
random_integers = _global.random_integers
random_sample = _global.random_sample
rayleigh = _global.rayleigh
set_state = _global.set_state
shuffle = _global.shuffle
standard_cauchy = _global.standard_cauchy
standard_exponential = _global.standard_exponential
standard_gamma = _global.standard_gamma
standard_normal = _global.standard_normal
standard_t = _global.standard_t
triangular = _global.triangular
uniform = _global.uniform
vonmises = _global.vonmises
wald = _global.wald
weibull = _global.weibull
zipf = _global.zipf
ranf = sample = random_sample
