"""The methods of nrng's distributions. Each runs a *model*, which `nrng/_distributions/models` defines."""

from typing import Any

import numpy as np

from ..frontend.builder import now
from ..frontend.values import DistributionValue, Outside, StreamValue, constant
from ..graph import Untranslatable
from .registry import implements, intrinsic


@intrinsic
def model_of(d: Any, method: str) -> Any:
    """For a distribution, or for a law of SciPy's."""
    if not isinstance(d, DistributionValue | Outside):
        raise Untranslatable(f"`{method}` gets a distribution that the trial has made itself")
    found = now().record.read(d.read, "call", now().host.model_maker(constant(method)))
    if found is None:
        raise Untranslatable(f"it uses `{method}` of a distribution, which lanes lack for its kind")
    return found


def evaluated(model: Any, x: Any) -> Any:
    """At a number, a point, or an array of them. The model has one item for each axis of a point."""
    axes, function, *data = model
    x = np.asarray(x, float)
    if x.ndim == len(axes):
        return function(x[()], *data)
    batch = x.shape[: x.ndim - len(axes)]
    values = np.array([function(own, *data) for own in x.reshape((-1, *x.shape[len(batch) :]))])
    return values.reshape((*batch, *values.shape[1:]))


def _method(name: str) -> Any:
    if name in ("ppf", "isf"):
        return lambda d, u: evaluated(model_of(d, name), u)
    return lambda d, x: evaluated(model_of(d, name), x)


for _name in "pdf", "pmf", "cdf", "sf", "ppf", "isf":
    implements(f"distribution.{_name}")(_method(_name))
implements("distribution.mean")(lambda d: model_of(d, "mean"))
implements("distribution.std")(lambda d: model_of(d, "std"))
implements("distribution.var")(lambda d: model_of(d, "var"))


@implements("distribution.rvs")
def _rvs(d: Any, size: Any = None, random_state: Any = None) -> Any:
    return stream_for(random_state).sample(d, size)


@intrinsic
def stream_for(random_state: Any) -> Any:
    if random_state is None:
        return now().second_stream()
    if not isinstance(random_state, StreamValue):
        raise Untranslatable("`rvs` gets another generator than the trial's stream")
    return random_state
