"""Writes the fixtures of a release: everything that it can pickle, and what each pickle should give.

    python3 bootstrap.py python -m tests.support.stored tests/fixtures/release-X.Y.Z

A stored result holds a digest of its trial's code, so the trials here must never change.
"""

import contextlib
import dataclasses
import enum
import inspect
import lzma
import math
import pickle
import sys
from pathlib import Path

import numpy as np
from scipy import stats

import nrng

FIRST_RUN, WHOLE_RUN = 4096, 12288  # trials, before and after a result is resumed
DESIGNS = "iid", "antithetic", "sobol"
RATES = np.linspace(0.5, 2, 7)


class Side(enum.Enum):
    CALL = 1
    PUT = -1


def scaled(x):
    return 2 * x


def scoring(s, tally):
    x = s.normal()
    tally.add(s.integers(tally.shape[0]), abs(x))
    return x, math.exp(0.3 * x) + s.random()


def modelling(s, law, helper, rates, side):
    return side.value * helper(s.sample(law)) + RATES[s.integers(7)] * rates[s.integers(3)]


def studied(s, rate, side):
    return {"count": s.poisson(rate), "wait": s.exponential(rate) * (side == "up")}


def study(n, **options):
    over = {"rate": [1.0, 2.0], "side": ["up", "down"]}
    return nrng.simulate(
        studied, n, over=over, wrt="rate", design="antithetic", quantiles=True, **options
    )


def readings_of(r):
    """Rounded, as they are computed by NumPy when they are read."""
    estimates = r, r.derivative("rate"), r.estimate(np.diff), r.tail_mean(0.9)
    return np.concatenate([np.ravel([x.mean, x.stderr]) for x in estimates]).round(9)


def simulations():
    """The trial, the args and the options of each stored result."""
    law = nrng.from_table([0, 1, 3], pdf=[0, 1, 0])
    model = law, scaled, np.array([1.0, 2, 4]), Side.PUT
    for design in DESIGNS:
        options = {"design": design, "seed": 1, "quantiles": True}
        yield f"scoring, {design}", (scoring, (nrng.Tally(40),), options)
        yield f"modelling, {design}", (modelling, model, options)


def _raised(function, *args):
    try:
        function(*args)
    except Exception as error:
        return error


def instances():
    """One object of each public class, and of each class that a public function returns."""
    line, rng = nrng.from_table([0, 1, 3], pdf=[0, 1, 0]), nrng.default_rng(3)
    square = [(-1, 1), (-1, 1)]
    tallied = nrng.simulate(scoring, 64, (nrng.Tally(3),), seed=1)
    return {
        "generator": nrng.default_rng(1),
        "generator without tables": nrng.default_rng(1, tables=False, threads=1),
        "bit generator": nrng.BitGenerator(1),
        "random state": nrng.random.RandomState(1),
        "lazy generator": nrng.dask.default_rng(1),
        "lcg": nrng.LCG(1, 16807, 0, 2**31 - 1),
        "stream": nrng.stream(1, 2),
        "stream with a design": nrng.stream(1, 2, "sobol"),
        "tally": nrng.Tally((2, 3)),
        "each": nrng.each([1.0, 2.0]),
        "scores": tallied.tallies[0],
        "result": tallied,
        "plan": rng.plan("normal", 100),
        "report": nrng.check(rng.normal(size=2000), stats.norm()),
        "report on points": nrng.check(rng.random((2000, 2)), nrng.from_grid([[1]], [(0, 1)] * 2)),
        "value error": _raised(rng.normal, 0, -1),
        "type error": _raised(rng.normal, 0, 1, 2.5),
        "dtype error": _raised(lambda: rng.normal(dtype="int8")),
        "table": line,
        "from_pdf": nrng.from_pdf(lambda x: np.exp(-x), (0, 3), u_error=1e-6),
        "from_pmf": nrng.from_pmf(lambda k: 0.5**k),
        "from_scipy": nrng.from_scipy(stats.poisson(3)),
        "heavy counts": nrng.from_scipy(stats.zipf(1.5), u_error=1e-6),
        "histogram": nrng.from_histogram([1, 0, 3], range(4)),
        "discrete": nrng.discrete({"sun": 5, "rain": 2}),
        "truncated": line.truncate(0.5, 2),
        "shifted": 1 - 2 * line,
        "transformed": line.transform(np.cos),
        "mixture": nrng.mixture([line, nrng.discrete([1, 2])]),
        "kernel estimate": nrng.from_samples([0, 1, 3.5]),
        "copula": nrng.copula([line, nrng.discrete([1, 2])], 0.6),
        "grid": nrng.from_grid([[1, 2], [3, 3]], square),
        "rejection": nrng.rejection(np.hypot, square, 8),
    }


def inputs():
    """The distributions that release 0.3.0 added."""
    marginals = [nrng.from_table([0, 1, 3], pdf=[0, 1, 0]), nrng.discrete([1, 2])]
    families = "clayton", "gumbel", "frank"
    return {
        **{family: nrng.copula(marginals, family=family, theta=3) for family in families},
        "copula of ranks": nrng.copula(dict(zip("ab", marginals)), 0.6, measure="spearman", df=4),
        "normal vector": nrng.from_scipy(stats.multivariate_normal([1, 2], [[2, 1], [1, 3]])),
        "generator of edition 2": nrng.default_rng(1, edition=2),
    }


def _methods(x):
    return [n for n in dir(x) if n[0] != "_" and inspect.isroutine(getattr(type(x), n, None))]


def named(objects):
    """Functions, classes and methods, by an expression of `nrng` and `objects` that gives each."""
    for module in "nrng", "nrng.random", "nrng.dask":
        offered = getattr(eval(module), "__all__", ["Generator", "default_rng"])
        yield from (f"{module}.{name}" for name in offered if name != "__version__")
    yield "nrng.restore_distribution"
    for label, x in objects.items():
        yield f"type(objects[{label!r}])"
        if not isinstance(x, BaseException):
            for name in _methods(x):
                yield f"type(objects[{label!r}]).{name}"
                if label in ("generator", "random state", "stream", "table", "lcg"):
                    yield f"objects[{label!r}].{name}"


def shown(x):
    """What an object gives, as plain data. This may move it."""
    if isinstance(x, nrng.Distribution):
        return nrng.default_rng(1).sample(x, 5).tolist()
    if isinstance(x, nrng.Result):
        return np.ravel([x.mean, x.stderr]).tolist()
    if isinstance(x, BaseException):
        return str(x), isinstance(x, TypeError), isinstance(x, ValueError)
    if isinstance(x, nrng.BitGenerator):
        return x.random_raw(3).tolist()
    if hasattr(x, "random"):
        return float(np.asarray(x.random()))
    return repr(dataclasses.astuple(x) if dataclasses.is_dataclass(x) else getattr(x, "shape", x))


def _pickled(x):
    """In the oldest protocol, the first that has classes of the new style, and the newest."""
    made = {}
    for protocol in 0, 2, 5:
        with contextlib.suppress(TypeError, AttributeError, pickle.PicklingError):
            pickle.loads(stored := pickle.dumps(x, protocol))
            made[protocol] = stored
    return made


def write(folder):
    objects, results = instances() | inputs(), {}
    names = {
        name: _pickled(eval(name, {"nrng": nrng, "objects": objects})) for name in named(objects)
    }
    for label, (trial, args, options) in simulations():
        first, whole = (nrng.simulate(trial, n, args, **options) for n in (FIRST_RUN, WHOLE_RUN))
        means = [whole.mean, *(scores.mean for scores in whole.tallies)]
        results[label] = pickle.dumps(first), first.quantile([0.1, 0.9]), means
    begun = study(FIRST_RUN, seed=1)
    contents = {
        "study": (pickle.dumps(begun), readings_of(begun), study(WHOLE_RUN, seed=1).mean),
        "names": {name: made for name, made in names.items() if made},
        "objects": {label: (_pickled(x), shown(x)) for label, x in objects.items()},
        "results": results,
    }
    folder.mkdir()
    for name, content in contents.items():
        (folder / f"{name}.pickle.xz").write_bytes(lzma.compress(pickle.dumps(content, 4)))


def read(folder, name):
    return pickle.loads(lzma.decompress((folder / f"{name}.pickle.xz").read_bytes()))


if __name__ == "__main__":
    from tests.support import stored  # so that the trials belong to this module by its name

    stored.write(Path(sys.argv[1]))
