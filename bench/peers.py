"""One call, as each library that is installed would spell it."""

import contextlib
import functools
import importlib
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

import nrng
from nrng_kernels.cuda import devices

Calls = dict[str, Callable[[], object]]
FIRST_EDITION, OURS = (nrng.default_rng(1, device="cpu", threads=1, edition=n) for n in (1, 2))
NUMPY = np.random.default_rng(1)

_SCIPY: dict[str, Callable[..., Any]] = {
    "normal": stats.norm,
    "exponential": lambda scale: stats.expon(scale=scale),
    "gamma": stats.gamma,
    "bernoulli": stats.bernoulli,
    "cauchy": stats.cauchy,
    "truncated_normal": stats.truncnorm,
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
}
_TORCH = {
    "random": "uniform_", "uniform": "uniform_", "normal": "normal_", "lognormal": "log_normal_",
    "exponential": "exponential_", "cauchy": "cauchy_", "bernoulli": "bernoulli_",
}  # fmt: skip
_RANDOMPACK = {  # its method, and the names of its parameters
    "random": ("unif",), "uniform": ("unif", "a", "b"), "normal": ("normal", "mu", "sigma"),
    "lognormal": ("lognormal", "mu", "sigma"), "exponential": ("exp", "scale"), "gamma": ("gamma", "shape"),
    "beta": ("beta", "a", "b"), "chisquare": ("chi2", "nu"), "standard_t": ("t", "nu"),
    "f": ("f", "nu1", "nu2"), "gumbel": ("gumbel", "mu", "beta"), "weibull": ("weibull", "shape"),
}  # fmt: skip
_NUMPY_FLOAT32 = {"random": 0, "normal": 0, "exponential": 0, "gamma": 1}  # arguments they take


@functools.cache
def optional(name: str) -> Any:
    try:
        module = importlib.import_module(name)
    except ImportError:
        return None
    if name == "torch":
        module.set_num_threads(1)
    return module


@functools.cache
def gpu() -> Any:
    """CuPy, if there is a card."""
    return devices.cupy() if devices.present().numbers else None


def _numpy(method: str, args: tuple[Any, ...], size: Any, dtype: str | None) -> Any:
    """Where NumPy has no such method or dtype, what its users write instead."""
    if method == "bernoulli":
        return lambda: NUMPY.random(size) < args[0]
    if method == "cauchy":
        return lambda: NUMPY.standard_cauchy(size)
    if dtype and method in _NUMPY_FLOAT32:
        own = getattr(NUMPY, method if method == "random" else f"standard_{method}")
        return functools.partial(own, *args[: _NUMPY_FLOAT32[method]], size=size, dtype=dtype)
    if hasattr(NUMPY, method):
        return functools.partial(getattr(NUMPY, method), *args, size=size)


@functools.cache
def _mkl_state() -> Any:
    module = optional("mkl_random")
    return module and getattr(module, "MKLRandomState", module.RandomState)(1, brng="SFMT19937")


def _mkl(method: str, args: tuple[Any, ...], size: Any) -> Any:
    if any(map(np.ndim, args)) and method != "poisson":
        return None  # mkl_random 1.5 can crash the process on other array parameters
    names = {"random": "random_sample", "integers": "randint", "cauchy": "standard_cauchy"}
    if own := getattr(_mkl_state(), names.get(method, method), None):
        return functools.partial(own, *args if method != "cauchy" else (), size=size)


@functools.cache
def _randompack_state() -> Any:
    module = optional("randompack")
    return module and module.Rng()


def _randompack(method: str, args: tuple[Any, ...], size: Any, dtype: str | None) -> Any:
    if not _randompack_state() or method not in _RANDOMPACK or any(map(np.ndim, args)):
        return None
    name, *parameters = _RANDOMPACK[method]
    own = getattr(_randompack_state(), name)
    return functools.partial(own, size, **dict(zip(parameters, args)), dtype=np.dtype(dtype))


def _torch(method: str, args: tuple[Any, ...], size: int, dtype: str | None) -> Any:
    if (torch := optional("torch")) and method in _TORCH and not any(map(np.ndim, args)):
        kind = getattr(torch, dtype or "float64")
        return lambda: getattr(torch.empty(size, dtype=kind), _TORCH[method])(*args)


def on_cpu(method: str, args: tuple[Any, ...], size: Any, dtype: str | None = None) -> Calls:
    """With one thread. Each call allocates its result."""
    ours = functools.partial(getattr(OURS, method), *args, size=size, dtype=dtype)
    calls = {"nrng": ours, "NumPy": _numpy(method, args, size, dtype)}
    if dtype is None:
        calls["mkl_random"] = _mkl(method, args, size)
    if dtype is None and method in _SCIPY:
        calls["SciPy"] = functools.partial(_SCIPY[method](*args).rvs, size, NUMPY)
    calls["edition 1"] = functools.partial(
        getattr(FIRST_EDITION, method), *args, size=size, dtype=dtype
    )
    calls["randompack"] = _randompack(method, args, size, dtype)
    calls["PyTorch"] = _torch(method, args, size, dtype)
    return {name: call for name, call in calls.items() if call}


def on_gpu(method: str, args: tuple[Any, ...], size: int, dtype: str | None) -> Calls:
    """Each call waits for the card. CuPy's Generator runs on XORWOW, its default, and on Philox."""
    cupy = gpu()
    args = tuple(cupy.asarray(x) if np.ndim(x) else x for x in args)
    ours = getattr(nrng.default_rng(1, device="cuda", edition=2), method)
    calls: Calls = {"nrng": functools.partial(ours, *args, size=size, dtype=dtype)}
    if method == "normal" and not any(map(np.ndim, args)):
        method, args = "standard_normal", ()
    owners = {
        "CuPy XORWOW": cupy.random.default_rng(1),
        "CuPy Philox": cupy.random.Generator(cupy.random.Philox4x3210(1)),
        "CuPy legacy": cupy.random,
    }
    for name, owner in owners.items():
        if own := getattr(owner, method, None):
            call = functools.partial(own, *args, size=size, **{"dtype": dtype} if dtype else {})
            # CuPy does not offer every method in every dtype, and its legacy ones need cuRAND.
            with contextlib.suppress(TypeError, ValueError, NotImplementedError, ImportError):
                call()
                calls[name] = call
    wait = cupy.cuda.Device().synchronize
    return {name: functools.partial(lambda f: (f(), wait()), call) for name, call in calls.items()}
