"""Covariance and scale matrices: checked, and factored as the specs take them."""

import math
from typing import Any

import numpy as np

from nrng_kernels.constraints import FINITE
from nrng_kernels.cpu.threads import available
from nrng_kernels.resident import Resident
from nrng_kernels.routines import blocked_cholesky, cholesky

from .checks import satisfying
from .errors import warn

BLOCKED = 64  # rows, from which the blocked factorisation is the quicker
TINY = 1e-140  # a standard deviation below this may lose digits to underflow
DISTORTED = 1e-7  # of the largest variance: a factor that is further off has pivoted on noise
NOISE_MARGIN = 16  # a pivot must be so many times the most negative eigenvalue
SINGLE_TOLERANCE = 1e-6  # float32 entries are rounded by more than NumPy's default tolerance


def _factor(matrix: Any, noise: float, threads: int | None) -> tuple[Any, Any, float]:
    """The factor of the symmetric part, its order, and a bound on the relative asymmetry."""
    if len(matrix) >= BLOCKED:
        return blocked_cholesky.factor(matrix, noise, threads or available())
    return *cholesky.factor(0.5 * matrix + 0.5 * matrix.T, noise), math.inf


def factored(
    name: str, given: Any, dim: int, check_valid: str, tol: float, threads: int | None = 1
) -> tuple[Any, ...]:
    """The arguments for `specs.multivariate_normal.FACTOR`."""
    if given.shape != (dim, dim):
        raise ValueError(f"{name} must have shape {(dim, dim)}, got {given.shape}")
    matrix = satisfying(name, given, FINITE)
    tol = max(tol, SINGLE_TOLERANCE) if given.dtype == np.float32 else tol
    with np.errstate(all="ignore"):
        deviations = np.sqrt(np.abs(matrix.diagonal()))
        lower, order, asymmetry = _factor(matrix, 0.0, threads)
        # At full rank nothing was cut off, so only rounding is left, which is less than allowed.
        if (
            lower.shape[1] == dim
            and asymmetry <= cholesky.allowed_error(dim, tol)
            and deviations.min() > TINY
        ):
            return Resident(lower[order]), Resident(order), dim
        error = np.abs(lower @ lower.T - matrix)
        # Relative to the variables' own scales, so that their units do not matter.
        allowed = cholesky.allowed_error(dim, tol) * np.outer(deviations, deviations)
        if not (error <= allowed).all():
            largest, noise = deviations.max() ** 2, _rounding_noise(matrix, tol)
            if noise and not error.max() <= DISTORTED * largest:
                lower, order, _ = _factor(matrix, noise, threads)
            if not noise and check_valid != "ignore" and not _nearly_valid(matrix, deviations, tol):
                message = f"{name} is not symmetric positive-semidefinite"
                if check_valid == "raise":
                    raise ValueError(message)
                warn(message, RuntimeWarning)
    return Resident(lower[order]), Resident(order), lower.shape[1]


def square_factor(
    name: str, given: Any, check_valid: str = "raise", tol: float = cholesky.DEFAULT_TOLERANCE
) -> Any:
    """A square matrix L with L L' = given. It is triangular but for the order of its rows."""
    lower, order, rank = factored(name, given, len(given), check_valid, tol)
    square = np.zeros(given.shape)
    square[order.host, :rank] = lower.host.reshape(len(given), rank)
    return square


def _rounding_noise(matrix: Any, tol: float) -> float:
    """If the matrix is valid but for errors of one size in all entries, a bound on those. Else 0.

    Such a matrix is a difference, as a Gaussian process's posterior is. Where nothing is left of a
    variance, its row is all rounding error, and means nothing on that variable's own scale.
    """
    largest = np.abs(matrix.diagonal()).max()
    # As in NumPy `tol` is absolute here, unless the whole matrix is small, or so large that it rounds.
    allowed = max(tol * min(largest, 1), cholesky.allowed_error(len(matrix), 0.0) * largest)
    if not np.abs(matrix - matrix.T).max() <= allowed:
        return 0.0
    eigenvalues = np.linalg.eigvalsh(matrix)
    if not eigenvalues[0] >= -allowed:
        return 0.0
    # A power of 16, so that the last bits of the eigenvalues seldom decide it.
    noise = max(-NOISE_MARGIN * eigenvalues[0], cholesky.allowed_error(len(matrix), 0.0) * largest)
    return float(16.0 ** np.ceil(np.log2(noise) / 4))


def _nearly_valid(matrix: Any, deviations: Any, tol: float) -> bool:
    """Factoring magnifies a slight indefiniteness, so the eigenvalues have the last word."""
    scales = np.where(deviations > 0, deviations, max(deviations.max(), 1e-300))
    correlation = matrix / scales / scales[:, None]
    if not (np.abs(correlation - correlation.T) <= tol).all():
        return False
    eigenvalues = np.linalg.eigvalsh(correlation)
    return bool(eigenvalues[0] >= -tol * max(eigenvalues[-1], 1))
