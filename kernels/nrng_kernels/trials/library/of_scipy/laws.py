"""SciPy's distributions: `rvs` of any family whose own formula compiles, and their functions."""

from typing import Any

import numpy as np

from ...frontend.builder import now
from ...frontend.values import StreamValue, constant
from ...graph import Untranslatable
from .. import on_the_host
from ..distributions import evaluated
from ..maths import vectorised
from ..registry import continuous, decline, implements, intrinsic, leave_to_python
from . import special

_METHODS = tuple(
    "pdf logpdf cdf logcdf sf logsf ppf isf pmf logpmf mean var std median interval".split()
)


def is_a_family(x: Any) -> bool:
    return type(x).__module__.startswith("scipy.stats") and hasattr(x, "_parse_args_rvs")


class Frozen:
    """A law that a trial has frozen itself."""

    def __init__(self, dist: Any, /, *args: Any, **kwds: Any) -> None:
        self.dist, self.args, self.kwds = dist, args, kwds

    def rvs(self, size: Any = None, random_state: Any = None) -> Any:
        return self.dist.rvs(*self.args, size=size, random_state=random_state, **self.kwds)

    def __getattr__(self, name: str) -> Any:
        if name not in _METHODS:
            decline("it uses a method of a law that lanes lack")
        return lambda *given: getattr(self.dist, name)(*given, *self.args, **self.kwds)


frozen = Frozen
implements("scipy.stats.rv_frozen.rvs")(Frozen.rvs)


@intrinsic
def _stream_for(dist: Any, random_state: Any) -> StreamValue:
    if random_state is None and is_a_family(dist) and dist._random_state is _GLOBAL:
        return now().second_stream()
    if not isinstance(random_state, StreamValue):
        raise Untranslatable("`rvs` gets another generator than the trial's stream")
    return random_state


_GLOBAL = np.random.mtrand._rand


@implements("scipy.stats.rv_generic.rvs", "scipy.stats.rv_continuous.rvs")
def _rvs(
    dist: Any,
    *args: Any,
    size: Any = None,
    random_state: Any = None,
    discrete: bool = False,
    **kwds: Any,
) -> Any:
    """It makes the calls that SciPy makes, so a trial has the same draws when it runs as Python."""
    shapes, loc, scale = dist._parse_args(*args, **kwds)
    if not (np.all(dist._argcheck(*shapes)) and np.all(np.greater(scale, 0))):
        leave_to_python("a law of SciPy's has a parameter at the edge of its range, or beyond")
    if size is None:
        size = np.shape(sum([np.asarray(x) for x in (*shapes, loc, scale)]))
    x = (
        dist._rvs(*shapes, size=size, random_state=_stream_for(dist, random_state))
        * np.asarray(scale)
        + loc
    )
    if discrete:
        return int(x) if np.ndim(x) == 0 else x.astype(np.int64)
    return x


implements("scipy.stats.rv_discrete.rvs")(
    lambda dist, *args, **kwds: _rvs(dist, *args, discrete=True, **kwds)
)


def _density(z: float) -> float:
    return -0.5 * z * z - special.LOG_ROOT_OF_TAU


_ndtr, _log_ndtr, _ndtri = map(vectorised, (special.ndtr, special.log_ndtr, special.ndtri))
_OF_THE_NORMAL = {
    "pdf": lambda x, loc, scale: np.exp(_density((x - loc) / scale)) / scale,
    "logpdf": lambda x, loc, scale: _density((x - loc) / scale) - np.log(scale),
    "cdf": lambda x, loc, scale: _ndtr((x - loc) / scale),
    "sf": lambda x, loc, scale: _ndtr((loc - x) / scale),
    "logcdf": lambda x, loc, scale: _log_ndtr((x - loc) / scale),
    "logsf": lambda x, loc, scale: _log_ndtr((loc - x) / scale),
    "ppf": lambda q, loc, scale: _ndtri(q) * scale + loc,
    "isf": lambda q, loc, scale: loc - _ndtri(q) * scale,
}


@continuous
def _of_the_normal(formula: Any, x: Any, loc: Any = 0.0, scale: Any = 1.0) -> Any:
    return formula(
        np.asarray(x, float)[()],
        np.asarray(loc)[()],
        np.where(np.greater(scale, 0), scale, np.nan)[()],
    )


def _model(dist: Any, method: str, args: tuple[Any, ...], kwds: dict[str, Any]) -> Any:
    what = f"each parameter of `{dist.name}`"
    keywords = {name: constant(x, what) for name, x in kwds.items()}
    return now().host.model_of_a_law(dist, method, constant(args, what), keywords)


def _method(name: str) -> Any:
    @intrinsic
    def method(dist: Any, /, *args: Any, **kwds: Any) -> Any:
        if not is_a_family(dist):
            raise Untranslatable("it uses a law of a class of its own")
        if type(dist).__name__ == "norm_gen" and name in _OF_THE_NORMAL:
            return now().call(_of_the_normal, _OF_THE_NORMAL[name], *args, **kwds)
        try:
            return on_the_host.result_of(getattr(dist, name), *args, **kwds)
        except Untranslatable:  # as when its first argument differs between trials
            if not args or (model := _model(dist, name, args[1:], kwds)) is None:
                raise
        return now().call(evaluated, now().record.computed(model), args[0])

    return method


def _of_a_frozen_law(name: str) -> Any:
    return lambda law, *given: getattr(law.dist, name)(*given, *law.args, **law.kwds)


for _name in _METHODS:
    implements(
        *(f"scipy.stats.rv_{kind}.{_name}" for kind in ("generic", "continuous", "discrete"))
    )(_method(_name))
    implements(
        *(f"scipy.stats.rv_{kind}frozen.{_name}" for kind in ("", "continuous_", "discrete_"))
    )(_of_a_frozen_law(_name))
