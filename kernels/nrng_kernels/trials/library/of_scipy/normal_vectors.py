"""SciPy's `multivariate_normal`, frozen or not."""

import math
from typing import Any

import numpy as np

from ...frontend.builder import now
from ...frontend.values import Outside
from ...graph import Untranslatable
from ..distributions import stream_for
from ..draws import ahead_of_trials
from ..registry import implements, intrinsic, leave_to_python

# SciPy takes a matrix for singular if its eigenvalues differ by 1e10. Python decides any that comes near.
WORST_CONDITION = 1e8


def _whitening(cov: Any) -> tuple[Any, Any, Any]:
    """The inverse of Cholesky's factor, the logarithm of the density at the mean, and whether they hold."""
    sign, log_determinant = np.linalg.slogdet(cov)
    values = np.linalg.eigvalsh(cov)
    if not (sign > 0 and values[0] * WORST_CONDITION > values[-1]):
        return np.zeros(cov.shape), 0.0, False
    log_scale = -0.5 * (log_determinant + len(cov) * math.log(math.tau))
    return np.linalg.inv(np.linalg.cholesky(cov)), float(log_scale), True


class NormalVector:
    def __init__(self, mean: Any = None, cov: Any = 1, allow_singular: bool = False) -> None:
        cov = cov if isinstance(cov, np.ndarray) else np.asarray(cov, float)
        self.mean = np.zeros(len(cov)) if mean is None else np.asarray(mean, float)
        self.cov = cov if cov.ndim == 2 else np.eye(len(self.mean)) * cov
        if len(self.mean) < 2 or self.cov.shape != (len(self.mean), len(self.mean)):
            leave_to_python(
                "SciPy's multivariate normal has one dimension, or a cov of another size"
            )

    def rvs(self, size: Any = 1, random_state: Any = None) -> Any:
        stream = stream_for(random_state)
        if size == 1:
            return stream.multivariate_normal(self.mean, self.cov)
        return np.squeeze(stream.multivariate_normal(self.mean, self.cov, size))

    def logpdf(self, x: Any) -> Any:
        whitening, log_scale, is_regular = ahead_of_trials(_whitening, self.cov) or _whitening(
            self.cov
        )
        if not is_regular:
            leave_to_python("SciPy's multivariate normal has a cov that is singular, or nearly so")
        z = (np.asarray(x, float) - self.mean) @ whitening.T
        return np.squeeze(log_scale - 0.5 * np.sum(z * z, -1))[()]

    def pdf(self, x: Any) -> Any:
        return np.exp(self.logpdf(x))


def _parameters(law: Any) -> Any:
    """With another kind of `Covariance`, or a seed of its own, SciPy draws in other ways."""
    is_plain = (
        type(law.cov_object).__name__ == "CovViaPSD" and law.random_state is np.random.mtrand._rand
    )
    return (law.mean, law.cov) if is_plain else None


@intrinsic
def _parameters_of(law: Any) -> Any:
    found = now().record.read(law.read, "call", _parameters) if isinstance(law, Outside) else None
    if found is None:
        raise Untranslatable("SciPy's multivariate normal has a seed or a Covariance of its own")
    return found


def _of_a_frozen_law(name: str) -> Any:
    return lambda law, *given, **named: getattr(NormalVector(*_parameters_of(law)), name)(
        *given, **named
    )


def _of_a_place(name: str) -> Any:
    return lambda x, mean=None, cov=1: getattr(NormalVector(mean, cov), name)(x)


for _name in "rvs", "pdf", "logpdf":
    implements(f"scipy.stats.multivariate_normal_frozen.{_name}")(_of_a_frozen_law(_name))
for _name in "pdf", "logpdf":
    implements(f"scipy.stats.multivariate_normal_gen.{_name}")(_of_a_place(_name))
implements("scipy.stats.multivariate_normal_gen")(
    lambda *given, **named: NormalVector(*given, **named)
)


@implements("scipy.stats.multivariate_normal_gen.rvs")
def _rvs(mean: Any = None, cov: Any = 1, size: Any = 1, random_state: Any = None) -> Any:
    return NormalVector(mean, cov).rvs(size, random_state)
