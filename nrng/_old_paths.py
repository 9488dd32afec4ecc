"""Keeps the private module paths of earlier releases importable, because pickles name them.

A pickle refers to a class or a function by its module and its name. An old module that no longer
exists is made on demand, and one that still exists gets the rest of its old contents as well.
"""

import importlib
import importlib.abc
import importlib.machinery
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

_FAMILIES = "distributions graphs matrices selection shapes vectors"
_FITTING = "curves fit functions quadrature rays scan"
_GENERATED = "closed_form", "discrete", "gamma", "normal", "uniform"  # families of methods
# The modules of `nrng._distributions` that became members of its folders.
_REGROUPED = {
    "accuracy": "line.table_error",
    "between": "bounds_for_each",
    "compiled": "composed.compiled_function",
    "composed": "composed.through_others composed.mixtures",
    "continuous": "line.from_functions",
    "copula": "joint.copula",
    "counts": "discrete.wide_ranges",
    "discrete": "discrete.listed discrete.wide_ranges",
    "from_grid": "joint.from_histograms",
    "from_scipy": "scipy.conversion",
    "grid": "joint.grid joint.from_histograms",
    "integers": "exact_integers",
    "interpolant": "line.noisy_points",
    "joint": "joint.from_density",
    "joint_grid": "joint.grid_fitting",
    "kernel_estimate": "joint.kernel_estimate",
    "lattice": "discrete.list_or_table",
    "mixtures": "composed.mixtures",
    "pmf": "discrete.from_masses",
    "rejection": "composed.rejection",
    "scipy_arrays": "scipy.array_parameters",
    "scipy_discrete": "scipy.discrete_laws",
    "scipy_laws": "scipy.laws",
    "scipy_listing": "scipy.listing",
    "scipy_mixtures": "scipy.large_mixtures",
    "scipy_sums": "scipy.quick_sums",
    "scipy_truncation": "scipy.truncation",
    "table": "line.quantile_table",
    "tabulated": "line.from_points",
    "warped": "joint.warped_grid",
}
# Classes of methods that no longer exist. A pickled method names one, and the generator has them all.
RENAMED = {f"{n.title().replace('_', '')}Methods": "Generator" for n in _GENERATED}

# For each module of an earlier release that has moved, the modules that now hold its contents.
MOVED: dict[str, tuple[str, ...]] = {
    "nrng._arguments": ("nrng._arguments.conversion",),
    "nrng._arrays": ("nrng._arguments.arrays",),
    "nrng._call": ("nrng._runtime.call",),
    "nrng._checks": ("nrng._arguments.checks",),
    "nrng._core": ("nrng._generator.core",),
    "nrng._covariance": ("nrng._arguments.covariance",),
    "nrng._dispatch": ("nrng._runtime.cost_model",),
    "nrng._errors": ("nrng._arguments.errors",),
    "nrng._execute": ("nrng._runtime.slicing",),
    "nrng._generator": ("nrng._generator.generator",),
    "nrng._geometry": ("nrng._generator.geometry",),
    "nrng._graphs": ("nrng._generator.graph_models",),
    "nrng._known": ("nrng._cli.known",),
    "nrng._lcg": ("nrng._generator.lcg",),
    "nrng._machine": ("nrng._runtime.measurement",),
    "nrng._methods": (),
    "nrng._moments": ("nrng._simulation.moments",),
    "nrng._probabilities": ("nrng_kernels.routines.chances",),
    "nrng._simulation.blocks": ("nrng._simulation.moments",),
    **{f"nrng._simulation.{n}": (f"nrng._trials.{n}",) for n in ("compilation", "runner")},
    **{f"nrng.{n}.stream": ("nrng._stream.stream",) for n in ("_simulation", "_trials")},
    "nrng._staged": ("nrng._runtime.staged",),
    "nrng._state": ("nrng._generator.state", "nrng._runtime.cursor"),
    **{f"nrng._methods.{n}": (f"nrng._generator.methods.{n}",) for n in _FAMILIES.split()},
    **{
        f"nrng.{folder}.{n}": ("nrng._generator.generator",)
        for folder in ("_methods", "_generator.methods")
        for n in _GENERATED
    },
    **{
        f"nrng._distributions.{old}": tuple(f"nrng._distributions.{n}" for n in new.split())
        for old, new in _REGROUPED.items()
    },
    **{f"nrng._distributions.{n}": (f"nrng._distributions.fitting.{n}",) for n in _FITTING.split()},
    "nrng_kernels.routines.alias": ("nrng_kernels.tables.alias",),
    "nrng_kernels.routines.quantile_table": ("nrng_kernels.tables.quantile_table",),
    # Numba's own disk cache pickles the types of a user's function, and so names these.
    "nrng_kernels.user": (),
    "nrng_kernels.user.aliasing": ("nrng_kernels.numba_ext.aliasing",),
    "nrng_kernels.user.functions": ("nrng_kernels.trials.functions",),
    "nrng_kernels.user.pointwise": ("nrng_kernels.trials.pointwise",),
    "nrng_kernels.user.streams": ("nrng_kernels.numba_ext.streams",),
    "nrng_kernels.user.trials": ("nrng_kernels.trials.scalar.loop",),
    "nrng_kernels.user.types": ("nrng_kernels.numba_ext.types",),
}


def _forwarder(old: str) -> Callable[[str], Any]:
    """The module-level `__getattr__` that finds a name in the old module's successors."""

    def find(name: str) -> Any:
        if not name.startswith("__"):
            for successor in map(importlib.import_module, MOVED[old]):
                if hasattr(successor, current := RENAMED.get(name, name)):
                    return getattr(successor, current)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return find


class _Finder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """It stands last among the finders, so it is asked only for modules that do not exist."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> Any:
        if name in MOVED:
            return importlib.machinery.ModuleSpec(name, self, is_package=not MOVED[name])
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = _forwarder(module.__name__)


def install() -> None:
    """Call this once the generator's modules, some of which still bear old names, have been imported."""
    finder = _Finder()
    sys.meta_path.append(finder)
    for name in "composed", "discrete", "joint":  # now empty packages
        importlib.import_module(f"nrng._distributions.{name}")
    for name in MOVED.keys() & sys.modules.keys():
        finder.exec_module(sys.modules[name])
