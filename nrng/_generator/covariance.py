"""Covariance and scale matrices: checked, and factored as the specs take them."""

from typing import Any

import numpy as np

from nrng_kernels.constraints import FINITE
from nrng_kernels.resident import Resident
from nrng_kernels.routines import cholesky

from .._arguments.checks import satisfying
from .._arguments.errors import warn

SINGLE_TOLERANCE = 1e-6  # float32 entries are rounded by more than NumPy's default tolerance


def factored(name: str, given: Any, dim: int, check_valid: str, tol: float) -> tuple[Any, ...]:
    """The arguments for `specs.multivariate_normal.FACTOR`."""
    if given.shape != (dim, dim):
        raise ValueError(f"{name} must have shape {(dim, dim)}, got {given.shape}")
    matrix = satisfying(name, given, FINITE)
    with np.errstate(all="ignore"):
        lower, order = cholesky.factor(0.5 * matrix + 0.5 * matrix.T)
        if check_valid != "ignore":
            tol = max(tol, SINGLE_TOLERANCE) if given.dtype == np.float32 else tol
            deviations = np.sqrt(np.abs(matrix.diagonal()))
            # Relative to the variables' own scales, so that their units do not matter.
            allowed = cholesky.allowed_error(dim, tol) * np.outer(deviations, deviations)
            if not (np.abs(lower @ lower.T - matrix) <= allowed).all() and not _nearly_valid(
                matrix, deviations, tol
            ):
                message = f"{name} is not symmetric positive-semidefinite"
                if check_valid == "raise":
                    raise ValueError(message)
                warn(message, RuntimeWarning)
    return Resident(lower[order]), Resident(order), lower.shape[1]


def _nearly_valid(matrix: Any, deviations: Any, tol: float) -> bool:
    """Factoring magnifies a slight indefiniteness, so the eigenvalues have the last word."""
    scales = np.where(deviations > 0, deviations, max(deviations.max(), 1e-300))
    correlation = matrix / scales / scales[:, None]
    if not (np.abs(correlation - correlation.T) <= tol).all():
        return False
    eigenvalues = np.linalg.eigvalsh(correlation)
    return bool(eigenvalues[0] >= -tol * max(eigenvalues[-1], 1))
