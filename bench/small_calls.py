"""Small calls of every method, with parameters that change on every call."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import nrng

from .peers import FIRST_EDITION, NUMPY, OURS
from .timing import Row

SIZES = None, 1, 10, 100, 1000
CALLS = 64  # in one timed loop, each with arguments of its own
MORE_THAN_CACHED = 2**14  # distinct parameters, so that no table is still there when it recurs
SHORT = 5  # the length of a vector, and of an array of parameters when no size is given
LONG = 1000  # components of a long vector
_MAKER = np.random.default_rng(2)

# Each parameter is uniform in its range, and whole if the bounds are.
NUMBERS: dict[str, list[tuple[float, float]]] = {
    "random": [], "standard_normal": [], "standard_exponential": [], "standard_cauchy": [],
    "uniform": [(-1.0, 0.0), (1.0, 2.0)], "integers": [(0, 10), (20, 1000)],
    "normal": [(-1.0, 1.0), (0.5, 2.0)], "lognormal": [(-1.0, 1.0), (0.5, 2.0)],
    "exponential": [(0.5, 2.0)], "gamma": [(0.5, 5.0), (0.5, 2.0)], "standard_gamma": [(1.0, 5.0)],
    "beta": [(0.5, 5.0), (0.5, 5.0)], "chisquare": [(1.0, 9.0)],
    "noncentral_chisquare": [(1.0, 9.0), (0.5, 5.0)], "f": [(2.0, 9.0), (2.0, 9.0)],
    "noncentral_f": [(2.0, 9.0), (2.0, 9.0), (0.5, 5.0)], "standard_t": [(2.0, 9.0)],
    "gumbel": [(-1.0, 1.0), (0.5, 2.0)], "laplace": [(-1.0, 1.0), (0.5, 2.0)],
    "logistic": [(-1.0, 1.0), (0.5, 2.0)], "pareto": [(1.0, 5.0)], "power": [(1.0, 5.0)],
    "rayleigh": [(0.5, 2.0)], "triangular": [(-1.0, 0.0), (0.0, 1.0), (1.5, 3.0)],
    "vonmises": [(-1.0, 1.0), (0.5, 5.0)], "wald": [(0.5, 2.0), (0.5, 2.0)],
    "weibull": [(0.5, 3.0)], "zipf": [(1.5, 3.0)],
}  # fmt: skip
COUNTS: dict[str, list[tuple[float, float]]] = {
    "poisson, mean under 1": [(0.01, 1.0)], "poisson, mean 1 to 25": [(1.0, 25.0)],
    "poisson, mean 25 to 1,000": [(25.0, 1000.0)], "binomial, n under 20": [(1, 20), (0.05, 0.95)],
    "poisson, mean 1,000 to 40,000": [(1e3, 4e4)],
    "binomial, n to 1,000": [(20, 1000), (0.05, 0.95)], "geometric": [(0.05, 0.95)],
    "negative_binomial": [(1.0, 9.0), (0.2, 0.8)], "logseries": [(0.1, 0.9)],
    "hypergeometric, under 10 drawn": [(10, 99), (10, 99), (1, 10)],
    "hypergeometric, to 200 drawn": [(100, 999), (100, 999), (10, 200)],
}  # fmt: skip


def loop(function: Callable[..., object], calls: list[tuple[Any, ...]]) -> Callable[[], None]:
    """Each run makes the next CALLS of these calls."""
    turns = itertools.cycle([calls[at : at + CALLS] for at in range(0, len(calls), CALLS)])

    def run() -> None:
        for arguments in next(turns):
            function(*arguments)

    return run


def _row(label: str, size: Any, method: str, make: Any, ours: Any = OURS, kept: int = 512) -> Row:
    """`make` gives the arguments of one call. Labels are `method | form | size`."""
    calls = [make() for _ in range(kept)]
    owners = {"nrng": ours, "NumPy": NUMPY}
    loops = {name: loop(getattr(g, method), calls) for name, g in owners.items()}
    return Row(f"{label} | {size}", CALLS, loops)


def parameters(ranges: list[tuple[float, float]], form: str, size: Any) -> tuple[Any, ...]:
    length = None if form == "scalars" else size or SHORT
    drawn = [np.asarray(_MAKER.uniform(*ends, length)).astype(type(ends[0])) for ends in ranges]
    return *(x if form == "arrays" else x.tolist() for x in drawn), size


def _elementwise() -> Iterator[Row]:
    for (label, ranges), size in itertools.product((NUMBERS | COUNTS).items(), SIZES):
        for form in ["scalars", "arrays", "lists"] if ranges else ["scalars"]:
            make = partial(parameters, ranges, form, size)
            yield _row(f"{label} | {form}", size, label.partition(",")[0], make)


def _chances(count: int = SHORT) -> Any:
    return _MAKER.dirichlet(np.ones(count))


def _covariance() -> Any:
    return (root := _MAKER.normal(size=(3, 5))) @ root.T


def _as_lists(make: Callable[[], tuple[Any, ...]]) -> tuple[Any, ...]:
    return tuple(x.tolist() if isinstance(x, np.ndarray) else x for x in make())


def vector_arguments(size: Any) -> dict[str, Callable[[], tuple[Any, ...]]]:
    length, items = size or SHORT, _MAKER.random
    pool = 2 * length + SHORT  # items to choose from, without replacement
    return {
        "multivariate_normal": lambda: (items(3), _covariance(), size),
        "dirichlet": lambda: (0.5 + 4 * items(SHORT), size),
        "multinomial": lambda: (int(_MAKER.integers(1, 30)), _chances(), size),
        "multivariate_hypergeometric": lambda: (_MAKER.integers(5, 50, SHORT), 12, size),
        "choice, of a range": lambda: (int(_MAKER.integers(2, 1000)), size),
        "choice, of items": lambda: (items(10), size),
        "choice, with p": lambda: (items(10), size, True, _chances(10)),
        "choice, without replacement": lambda: (items(pool), size, False),
        "choice, with p, without replacement": lambda: (pool, size, False, _chances(pool)),
        "permutation, of a range": lambda: (length,),
        "permutation, of items": lambda: (items(length),),
        "shuffle": lambda: (items(length),),
        "permuted": lambda: (items(length),),
        "bytes": lambda: (length,),
    }


def _vectors_and_selection(size: Any) -> Iterator[Row]:
    for label, make in vector_arguments(size).items():
        for form, maker in {"arrays": make, "lists": partial(_as_lists, make)}.items():
            yield _row(f"{label} | {form}", size, label.partition(",")[0], maker, kept=CALLS)


def _long_vectors(size: Any) -> dict[str, Callable[[], tuple[Any, ...]]]:
    return {
        "dirichlet, 1,000 shapes": lambda: (0.5 + 4 * _MAKER.random(LONG), size),
        "multinomial, 100 in 1,000": lambda: (100, _chances(LONG), size),
        "multinomial, 1e5 in 1,000": lambda: (10**5, _chances(LONG), size),
    }


def _after_advance(size: Any) -> Iterator[Row]:
    """NumPy's call alone is the peer, as its own `advance` is slow. Ours moves without Python's checks."""

    def moved(*arguments: Any) -> None:
        state.position += 12345
        OURS.gamma(*arguments)

    def unmoved(*arguments: Any) -> None:
        state.position += 0
        NUMPY.gamma(*arguments)

    state, given = (
        OURS._state,
        [parameters(NUMBERS["gamma"], "scalars", size) for _ in range(CALLS)],
    )
    yield Row(
        f"gamma, after a jump | | {size}",
        CALLS,
        {"nrng": loop(moved, given), "NumPy": loop(unmoved, given)},
    )


def calls(size: int) -> Iterator[Row]:
    """NumPy's time over nrng's, at each `size`: the least over scalars, arrays and lists."""
    yield from _elementwise()
    for small in SIZES:
        yield from _vectors_and_selection(small)
        yield from _after_advance(small)
    for small in SIZES[:3]:
        for label, make in _long_vectors(small).items():
            yield _row(f"{label} | arrays", small, label.partition(",")[0], make, kept=CALLS)


def new_tables(size: int) -> Iterator[Row]:
    """Edition 1's counts with tables, when every call needs a new one. NumPy's time over nrng's."""
    for (label, ranges), small in itertools.product(COUNTS.items(), SIZES):
        make, method = partial(parameters, ranges, "scalars", small), label.partition(",")[0]
        yield _row(f"{label} | scalars", small, method, make, FIRST_EDITION, MORE_THAN_CACHED)


def generators(size: int) -> Iterator[Row]:
    """Making a generator; time for a call."""
    seeds: dict[str, Callable[[int], Any]] = {
        "an int": int,
        "a list of two ints": lambda n: [n, 7],
        "a SeedSequence": np.random.SeedSequence,
        "the system": lambda n: None,
    }
    for label, make in seeds.items():
        given = [(make(n),) for n in range(CALLS)]
        makers = {"nrng": nrng.default_rng, "NumPy": np.random.default_rng}
        loops = {name: loop(maker, given) for name, maker in makers.items()}
        yield Row(f"from {label}", CALLS, loops)
    yield Row("spawn(1)", 1, {"nrng": partial(OURS.spawn, 1), "NumPy": partial(NUMPY.spawn, 1)})


def own_calls(size: int) -> Iterator[Row]:
    """What NumPy lacks, beside its `normal` of as many numbers. NumPy's time over nrng's."""
    table, corners = nrng.from_pdf(lambda x: np.exp(-(x**4))), [[0, 0, 0], [2, 1, 0], [-1, 3, 1]]
    grid, solid = nrng.from_grid([[1, 2], [3, 4]], [(0, 1), (0, 1)]), np.eye(4)[:, :3]
    samplers: dict[str, tuple[Any, ...]] = {
        "sample, from_pdf": (table,),
        "sample, discrete": (nrng.discrete([1, 2, 3]),),
        "sample, discrete with values": (nrng.discrete([1, 2, 3], ["a", "b", "c"]),),
        "sample, mixture": (nrng.mixture([table, table + 3]),),
        "sample, from_grid": (grid,),
        "sample, SciPy's skewnorm": (stats.skewnorm(4),),
        "sample, rejection": (nrng.rejection(lambda x: 1 - x * x, [(-1, 1)], 2),),
        "disk": (),
        "ball": (3,),
        "sphere": (3,),
        "hemisphere": (),
        "box": (np.zeros(3), np.ones(3)),
        "vonmises_fisher": (np.ones(3), 2.0),
        "triangle": (np.array(corners, float),),
        "simplex": (solid,),
        "mesh": (solid, np.array([[0, 1, 2], [1, 2, 3]])),
        "orthogonal": (3,),
    }
    for (label, arguments), small in itertools.product(samplers.items(), SIZES):
        ours = partial(getattr(OURS, label.partition(",")[0]), *arguments, small)
        theirs = partial(NUMPY.normal, 0.0, 1.0, np.shape(ours()) or None)
        yield Row(f"{label} | | {small}", 1, {"nrng": ours, "NumPy": theirs})
