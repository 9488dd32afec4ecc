"""Fast random variates of any distribution, with the same bits on CPU and GPU."""

import importlib
from typing import TYPE_CHECKING, Any

from . import _old_paths, _old_pickles
from ._generator.bit_generator import BitGenerator
from ._generator.generator import Generator, default_rng
from ._generator.graph_models import adjacency
from ._generator.lcg import LCG
from ._version import __version__

if TYPE_CHECKING:
    from . import dask as dask
    from . import random as random
    from ._distributions.base import Distribution
    from ._distributions.base import restore_distribution as restore_distribution
    from ._distributions.composed.mixtures import mixture
    from ._distributions.composed.rejection import rejection
    from ._distributions.discrete.from_masses import from_pmf
    from ._distributions.discrete.listed import discrete
    from ._distributions.joint.copula import copula
    from ._distributions.joint.correlations import nearest_correlation
    from ._distributions.joint.from_density import from_joint_pdf
    from ._distributions.joint.from_histograms import from_grid
    from ._distributions.joint.kernel_estimate import from_samples
    from ._distributions.line.from_functions import from_cdf, from_pdf, from_ppf
    from ._distributions.line.from_points import from_histogram, from_table
    from ._distributions.scipy.conversion import from_scipy
    from ._inspect.check import check
    from ._inspect.plot import plot
    from ._simulation.reading.estimate import Estimate
    from ._simulation.result import Result
    from ._simulation.simulate import simulate
    from ._stream.stream import Stream, stream
    from ._trials.each import each
    from ._trials.tally import Scores as Scores
    from ._trials.tally import Tally

__all__ = [
    "LCG", "BitGenerator", "Distribution", "Estimate", "Generator", "Result", "Stream", "Tally",
    "__version__", "adjacency", "check", "copula", "default_rng", "discrete", "each", "from_cdf", "from_grid",
    "from_histogram", "from_joint_pdf", "from_pdf", "from_pmf", "from_ppf", "from_samples",
    "from_scipy", "from_table", "mixture", "nearest_correlation", "plot", "rejection", "simulate", "stream",
]  # fmt: skip

_old_paths.install()
_old_pickles.install(Generator)

# Most programs need few of these, and their imports take longer than most samples do.
_LAZY = {
    "Distribution": "._distributions.base",
    "restore_distribution": "._distributions.base",
    "mixture": "._distributions.composed.mixtures",
    "rejection": "._distributions.composed.rejection",
    "from_pmf": "._distributions.discrete.from_masses",
    "discrete": "._distributions.discrete.listed",
    "copula": "._distributions.joint.copula",
    "nearest_correlation": "._distributions.joint.correlations",
    "from_joint_pdf": "._distributions.joint.from_density",
    "from_grid": "._distributions.joint.from_histograms",
    "from_samples": "._distributions.joint.kernel_estimate",
    "from_cdf": "._distributions.line.from_functions",
    "from_pdf": "._distributions.line.from_functions",
    "from_ppf": "._distributions.line.from_functions",
    "from_histogram": "._distributions.line.from_points",
    "from_table": "._distributions.line.from_points",
    "from_scipy": "._distributions.scipy.conversion",
    "check": "._inspect.check",
    "plot": "._inspect.plot",
    "Estimate": "._simulation.reading.estimate",
    "Result": "._simulation.result",
    "Scores": "._trials.tally",
    "Stream": "._stream.stream",
    "Tally": "._trials.tally",
    "each": "._trials.each",
    "simulate": "._simulation.simulate",
    "stream": "._stream.stream",
}


def _find(name: str) -> Any:
    if name in ("dask", "random"):
        return importlib.import_module(f".{name}", __name__)
    if name == "arange":  # Dask's `permutation` takes it from the bit generator's package
        return importlib.import_module("numpy").arange
    if name not in _LAZY:
        raise AttributeError(f"module 'nrng' has no attribute {name!r}")
    globals()[name] = found = getattr(importlib.import_module(_LAZY[name], __name__), name)
    return found


if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these
    __getattr__ = _find


def __dir__() -> list[str]:
    return __all__
