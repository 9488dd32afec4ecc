"""The known answers: calls whose values every release must give, on every device."""

import hashlib
import importlib
import math
from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from .._arguments.arrays import locate_device, module_at, on, to_host
from .._generator.generator import default_rng
from .._typing import TrialDesign

FILE = resources.files("nrng") / "known_answers.txt"
SEED, SIZE, STREAM_SIZE = 2026, 10007, 1000
DESIGNED_STREAMS, DESIGNED_DRAWS = 48, 3  # three of Sobol's points, and so many draws from each


class Answer(NamedTuple):
    digest: str
    call: str  # a Python expression


def answers() -> list[Answer]:
    lines = FILE.read_text("utf-8").splitlines()
    return [Answer(*line.split(" ", 1)) for line in lines if not line.startswith("#")]


def _digest(values: Any) -> str:
    array = to_host(values) if hasattr(values, "device") else np.asarray(values)
    content = array.astype(array.dtype.newbyteorder("<")).tobytes()
    return hashlib.sha256(f"{array.dtype.name}{array.shape}".encode() + content).hexdigest()[:16]


def _trial(*lines: str) -> Any:
    """A function of the stream `s` with these statements."""
    scope: dict[str, Any] = {"math": math, "np": np}
    exec("\n    ".join(["def trial(s):", *lines]), scope)
    return scope["trial"]


def evaluate(call: str, device: str = "cpu") -> str:
    """The digest of a call's values, and of the position at which it leaves the generator."""
    import nrng

    rng, location = default_rng(SEED, device=device), locate_device(device)

    def cycle(*values: Any) -> Any:
        return module_at(location).asarray(np.resize(values, SIZE))

    def second() -> Any:
        """The generator, which from now on is of edition 2."""
        rng.state = default_rng(SEED, edition=2).state
        return rng

    def shuffled(*values: Any) -> Any:
        rng.shuffle(array := cycle(*values))
        return array

    def stream(draw: Any) -> list[Any]:
        s = nrng.stream(int(rng.key()), 1)
        return [draw(s) for _ in range(STREAM_SIZE)]

    def designed(design: TrialDesign, draw: Any) -> list[Any]:
        key = int(rng.key())
        streams = [nrng.stream(key, i, design) for i in range(DESIGNED_STREAMS)]
        return [draw(s) for s in streams for _ in range(DESIGNED_DRAWS)]

    def simulated(trial: Any, *args: Any, design: TrialDesign = "iid") -> Any:
        result = nrng.simulate(
            trial, SIZE, args, seed=rng, device=device, design=design, progress=False
        )
        return result.mean, result.stderr

    def scipy() -> Any:
        return importlib.import_module("scipy.stats")

    def listed(*values: Any) -> Any:
        """As `cycle`, but on the host, for SciPy."""
        return np.resize(values, SIZE)

    helpers: dict[str, Any] = {
        f.__name__: f for f in (cycle, listed, second, shuffled, stream, designed, simulated, scipy)
    }
    helpers |= {"array": np.array, "on_device": module_at(location).array, "math": math}
    helpers |= {"trial": _trial, "np": np}
    with on(location):
        values = eval(call, {"nrng": nrng, "rng": rng, "N": SIZE, "inf": math.inf, **helpers})
        return _digest([_digest(values), str(rng.state["position"])])
