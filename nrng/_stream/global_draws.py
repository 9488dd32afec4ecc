"""`np.random`, `nrng.random` and `random` inside a trial. They draw from a second stream of the trial's.

In lanes the front end writes these functions in. While a trial runs as Python, they stand in the modules.
"""

import contextlib
import functools
import importlib
import random
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from .._distributions.base import Distribution
from .stream import Stream


def _uniform(s: Any, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
    """The ends may come in either order."""
    if isinstance(low, (int, float)) and isinstance(high, (int, float)) and size is None:
        return low + (high - low) * s.random()
    width = np.subtract(high, low)
    return low + width * s.random(np.shape(width) or None if size is None else size)


def _random_integers(s: Any, low: Any, high: Any = None, size: Any = None) -> Any:
    return s.integers(
        1 if high is None else low, low if high is None else high, size=size, endpoint=True
    )


def _seed(s: Any, seed: Any = None) -> None:
    """As in Python, every trial then makes the same draws."""
    if seed is not None:
        s._state[:4] = np.random.SeedSequence(
            seed if not isinstance(seed, str) else list(seed.encode())
        ).generate_state(4, np.uint64)


_OF_NUMPY: dict[str, Callable[..., Any]] = {
    **{
        name: getattr(Stream, name)
        for name in np.random.__all__
        if name[0].islower() and hasattr(Stream, name)
    },
    **dict.fromkeys(("random", "sample", "ranf"), Stream.random_sample),
    "weibull": lambda s, a, size=None: s.weibull(a, size=size),
    "pareto": lambda s, a, size=None: s.pareto(a, size=size),
    "uniform": _uniform,
    "random_integers": _random_integers,
    "seed": _seed,
}


def _randrange(s: Any, start: int, stop: Any = None, step: int = 1) -> int:
    return _choice(s, range(start) if stop is None else range(start, stop, step))


def _choice(s: Any, seq: Any) -> Any:
    if len(seq) == 0:
        raise IndexError("Cannot choose from an empty sequence")
    return seq[s.integers(len(seq))]


def _choices(
    s: Any, population: Any, weights: Any = None, *, cum_weights: Any = None, k: int = 1
) -> Any:
    if weights is None and cum_weights is None:
        return [_choice(s, population) for _ in range(k)]
    sums = np.cumsum(weights) if cum_weights is None else np.asarray(cum_weights)
    if len(sums) != len(population) or not 0 < sums[-1] < np.inf:
        raise ValueError(
            "choices: there must be a weight for each item, with a finite total above 0"
        )
    return [
        population[int(sums[:-1].searchsorted(s.random() * sums[-1], "right"))] for _ in range(k)
    ]


def _triangular(s: Any, low: float = 0.0, high: float = 1.0, mode: Any = None) -> Any:
    return s.triangular(min(low, high), (low + high) / 2 if mode is None else mode, max(low, high))


_OF_PYTHON: dict[str, Callable[..., Any]] = {
    "random": lambda s: s.random(),
    "uniform": lambda s, a, b: a + (b - a) * s.random(),
    "randint": lambda s, a, b: s.integers(a, b, endpoint=True),
    "randrange": _randrange,
    "choice": _choice,
    "choices": _choices,
    "sample": lambda s, population, k: [
        population[i] for i in s.choice(len(population), size=k, replace=False).tolist()
    ],
    "shuffle": lambda s, x: s.shuffle(x),
    **dict.fromkeys(
        ("gauss", "normalvariate"), lambda s, mu=0.0, sigma=1.0: mu + sigma * s.standard_normal()
    ),
    "lognormvariate": lambda s, mu, sigma: s.lognormal(mu, abs(sigma)),
    "expovariate": lambda s, lambd=1.0: s.standard_exponential() / lambd,
    "gammavariate": lambda s, alpha, beta: s.gamma(alpha, beta),
    "betavariate": lambda s, alpha, beta: s.beta(alpha, beta),
    "paretovariate": lambda s, alpha: s.pareto(alpha, minimum=1.0),
    "weibullvariate": lambda s, alpha, beta: s.weibull(beta, scale=alpha),
    "vonmisesvariate": lambda s, mu, kappa: s.vonmises(mu, kappa) % (2 * np.pi),
    "binomialvariate": lambda s, n=1, p=0.5: s.binomial(n, p),
    "triangular": _triangular,
    "getrandbits": lambda s, k: int.from_bytes(s.bytes(-(-k // 8)), "little") >> -k % 8,
    "randbytes": lambda s, n: s.bytes(n),
    "seed": _seed,
}
_MODULES = {"numpy.random": _OF_NUMPY, "nrng.random": _OF_NUMPY, "random": _OF_PYTHON}


def _generator(s: Any, seed: Any = None) -> Any:
    """In lanes, `default_rng` gives the second stream, or the one that it gets."""
    return s if seed is None else seed if isinstance(seed, Stream) else np.random.PCG64(seed)


def global_draw(function: Any) -> Any:
    """What stands for one of those modules' functions, and takes a stream first. None for any other."""
    name = getattr(function, "__name__", None)
    for module, own in _MODULES.items():
        if name in own:
            original = getattr(sys.modules.get(module), name, None)
            if getattr(original, "stands_for", original) == function:
                return own[name]
    return None


def in_lanes(function: Any) -> Any:
    """As `global_draw`, and also for `default_rng`. A generator with a seed of its own is declined."""
    makers = (
        getattr(x.default_rng, "stands_for", x.default_rng)
        for x in (np.random, sys.modules["nrng"])
    )
    return _generator if any(function is x for x in makers) else global_draw(function)


class _Running(threading.local):
    """`stream` gives the second stream of the trial that this thread is running, if it is running one."""

    stream: Callable[[], Stream] | None = None


_running = _Running()
_replacing = threading.RLock()  # held while the modules have their stand-ins


@functools.cache
def stand_in(original: Any, draw: Any) -> Any:
    def replacement(*args: Any, **kwargs: Any) -> Any:
        stream = _running.stream
        return original(*args, **kwargs) if stream is None else draw(stream(), *args, **kwargs)

    vars(functools.update_wrapper(replacement, original))["stands_for"] = original
    return replacement


def _seeded_generator(original: Any) -> Any:
    def make(s: Any, seed: Any = None, **options: Any) -> Any:
        return (
            s if seed is None else seed if isinstance(seed, Stream) else original(seed, **options)
        )

    return stand_in(original, make)


def _rvs(original: Any) -> Any:
    def draw(s: Any, law: Any, *args: Any, random_state: Any = None, **kwargs: Any) -> Any:
        is_global = random_state is None and law._random_state is _NUMPYS_OWN
        return original(law, *args, random_state=s if is_global else random_state, **kwargs)

    return stand_in(original, draw)


@functools.cache
def _state_of(original: Any) -> Any:
    """Where SciPy's laws of vectors and matrices find their generator."""

    def find(s: Any, law: Any, random_state: Any) -> Any:
        return (
            s
            if random_state is None and law._random_state is _NUMPYS_OWN
            else original(law, random_state)
        )

    return stand_in(original, find)


def _our_rvs(s: Any, d: Any, size: Any = None, random_state: Any = None) -> Any:
    return _OUR_RVS(d, size, s if random_state is None else random_state)


_OUR_RVS = Distribution.rvs
_NUMPYS_OWN = np.random.mtrand._rand
_seeded_generator, _rvs = functools.cache(_seeded_generator), functools.cache(_rvs)


def _places(holders: Sequence[Any]) -> Iterator[tuple[Any, str, Any]]:
    """Each object and attribute to replace, with its stand-in."""
    for module in map(importlib.import_module, _MODULES):
        for name, draw in _MODULES[module.__name__].items():
            if hasattr(module, name):
                yield module, name, stand_in(getattr(module, name), draw)
    for module in np.random, sys.modules["nrng"]:
        yield module, "default_rng", _seeded_generator(module.default_rng)
    yield Distribution, "rvs", stand_in(_OUR_RVS, _our_rvs)
    if laws := sys.modules.get("scipy.stats._distn_infrastructure"):
        yield laws.rv_generic, "rvs", _rvs(laws.rv_generic.rvs)
    if laws := sys.modules.get("scipy.stats._multivariate"):
        yield (
            laws.multi_rv_generic,
            "_get_random_state",
            _state_of(laws.multi_rv_generic._get_random_state),
        )
    for holder, name in holders:
        if draw := global_draw(original := getattr(holder, name, None)):
            yield holder, name, stand_in(original, draw)


def _global_states() -> Any:
    return _NUMPYS_OWN.get_state(legacy=False)["state"].get("pos"), hash(random.getstate())


@contextlib.contextmanager
def redirected(
    stream: Callable[[], Stream], holders: Sequence[Any], on_escape: Callable[[], None]
) -> Iterator[None]:
    """Other threads keep the modules' own generators.

    `holders` are the user's own names for such functions, each as an object and its attribute.
    `on_escape` is called if a global generator has moved nevertheless.
    """
    with _replacing:
        outer, states = _running.stream, _global_states()
        places = [] if outer else list(_places(holders))
        originals = [getattr(holder, name) for holder, name, _ in places]
        try:
            _running.stream = stream
            for place in places:
                setattr(*place)
            yield
        finally:
            _running.stream = outer
            for (holder, name, _), original in zip(places, originals):
                setattr(holder, name, original)
        if _global_states() != states:
            on_escape()
