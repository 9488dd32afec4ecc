"""Correlation matrices as people have them: labelled, of ranks, and not quite valid."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from nrng_kernels.constraints import FINITE, Parameter
from nrng_kernels.routines.cholesky import DEFAULT_TOLERANCE

from ..._arguments.arrays import to_host
from ..._arguments.checks import number, satisfying
from ..._arguments.conversion import float_array, one_of
from ..._arguments.covariance import SINGLE_TOLERANCE, factored
from ..._arguments.errors import naming
from ..._public import public
from ..fitting.functions import Floats

MEASURES = "pearson", "spearman", "kendall"
# Student's Spearman correlation is a mean over two ratios of gammas, with so many nodes for each. It is
# found for so many latent correlations, between which it is interpolated.
MIXING_NODES, ANGLES = 400, 257
NEWTON_STEPS, CONVERGED = 200, 1e-13  # for the nearest matrix; the second is a diagonal's error
DAMPING = 1e-8  # keeps a Newton step finite where the Jacobian is singular
MODERATE = Parameter(
    -1e3, 1e3, "from -1000 to 1000"
)  # further out, it is no correlation gone wrong
# With fewer degrees of freedom, a noticeable share of Student's samples is beyond the range of floats.
DEGREES = Parameter(0.1, np.inf, ">= 0.1")
AS_GAUSSIAN = 1e12  # degrees of freedom from which no sample can tell the two copulas apart


def checked_degrees(given: Any) -> float | None:
    """None for a Gaussian copula."""
    degrees = np.inf if given is None else number("df", given, DEGREES)
    return None if degrees >= AS_GAUSSIAN else degrees


def _is_a_frame(x: Any) -> bool:
    return hasattr(x, "iloc") and hasattr(x, "columns")


def _aligned(name: str, frame: Any, labels: list[Any]) -> Any:
    """The rows and columns of these labels, in their order."""
    for axis, own in ("index", frame.index), ("columns", frame.columns):
        if missing := [x for x in labels if x not in own]:
            raise ValueError(f"{name} lacks {missing[0]!r} in its {axis}, which has {list(own)}")
        if not own.is_unique:
            raise ValueError(f"{name} has {own[own.duplicated()][0]!r} twice in its {axis}")
    return frame.loc[labels, labels].to_numpy()


@functools.lru_cache(16)
def _spearman_of_students(df: float) -> tuple[Floats, Floats]:
    """Spearman's correlation at some arcsines of the latent one, and those.

    It is 6 / pi times the mean of arcsin(r sqrt(B C)), where B and C are the shares of two gammas of shape
    df / 2 in their sums with a third. The logits of B and C have a density in closed form.
    """
    shape = df / 2
    reach = 40 / shape + 12 / math.sqrt(shape)
    even = np.linspace(-1, 1, MIXING_NODES) * math.asinh(reach / (unit := min(reach / 12, 2.0)))
    z = unit * np.sinh(even)
    logs = shape * (z[:, None] + z - 3 * np.logaddexp(0, np.logaddexp.outer(z, z)))
    weights = np.exp(logs - logs.max()) * np.outer(np.cosh(even), np.cosh(even))
    roots = np.exp(-0.5 * np.logaddexp(0, -z))
    is_used = weights > 1e-16
    mixing, weights = np.outer(roots, roots)[is_used], weights[is_used] / weights.sum()
    angles = np.linspace(0, math.pi / 2, ANGLES)
    found = np.array([(np.arcsin(math.sin(x) * mixing) * weights).sum() for x in angles])
    return found / found[-1], angles


def _latent(matrix: Floats, measure: str, df: float | None) -> Floats:
    """From correlations of ranks to those of the normal or Student vector."""
    if measure == "kendall":
        return np.sin(math.pi / 2 * matrix)
    if df is None:
        return np.where(abs(matrix) == 1, matrix, 2 * np.sin(math.pi / 6 * matrix))
    from scipy.interpolate import CubicSpline

    return np.copysign(np.sin(CubicSpline(*_spearman_of_students(df))(abs(matrix))), matrix)


def _require_valid(matrix: Floats, tolerance: float, measure: str, df: float | None) -> None:
    try:
        factored("corr", matrix, len(matrix), "raise", tolerance)
    except ValueError:
        refusal = "corr is not symmetric positive-semidefinite"
        if (gaps := abs(matrix - matrix.T)).max() > tolerance:
            i, j = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
            raise ValueError(f"{refusal}: it differs at index {(i, j)} from {(j, i)}") from None
        least = f"least eigenvalue is {np.linalg.eigvalsh(matrix)[0]:.3g}"
        if measure == "pearson":
            advice = f"its {least}; nrng.nearest_correlation(corr) gives the closest valid matrix"
        else:
            options = f"measure={measure!r}{f', df={df:g}' if df and measure == 'spearman' else ''}"
            advice = (
                f"as the latent correlations that it stands for, its {least}; "
                f"nrng.nearest_correlation(corr, {options}) gives the closest valid matrix"
            )
        raise ValueError(f"{refusal}: {advice}") from None


def _require_a_unit_range(name: str, matrix: Floats) -> None:
    if abs(matrix).max() > 1:
        at = tuple(map(int, np.unravel_index(abs(matrix).argmax(), matrix.shape)))
        raise ValueError(f"{name} must be in [-1, 1], got {matrix[at]} at index {at}")


def latent_correlations(
    given: Any, dim: int, names: list[Any] | None, measure: str, df: float | None
) -> Floats:
    """A copula's `corr`, checked and converted."""
    given = _aligned("corr", given, names) if names and _is_a_frame(given) else given
    array = to_host(float_array("corr", given))
    matrix = satisfying("corr", array, FINITE)
    if matrix.ndim == 0:
        matrix = np.where(np.eye(dim), 1.0, matrix)
    if matrix.shape != (dim, dim):
        raise ValueError(f"corr must be a number or have shape {(dim, dim)}, got {matrix.shape}")
    if (off := abs(matrix.diagonal() - 1) > SINGLE_TOLERANCE).any():
        at = int(off.argmax())
        raise ValueError(
            f"corr must have 1 on its diagonal, got {matrix[at, at]} at index {(at, at)}"
        )
    is_single = array.dtype == np.float32  # its rounding may leave it slightly asymmetric
    matrix = matrix if is_single and measure == "pearson" else np.where(np.eye(dim), 1.0, matrix)
    if measure != "pearson":
        _require_a_unit_range("corr", matrix)
        matrix = _latent(matrix, measure, df)
    if is_single:
        _require_valid(matrix, SINGLE_TOLERANCE, measure, df)
        matrix = 0.5 * matrix + 0.5 * matrix.T
    matrix = np.where(np.eye(dim), 1.0, matrix)
    _require_valid(matrix, DEFAULT_TOLERANCE, measure, df)
    return matrix


def _newton_step(values: Floats, vectors: Floats, gradient: Floats) -> Floats:
    from scipy.sparse.linalg import LinearOperator, cg

    kept, gaps = np.maximum(values, 0), values[:, None] - values
    slopes = np.where(gaps == 0, values > 0, (kept[:, None] - kept) / np.where(gaps == 0, 1, gaps))
    size, damping = len(values), min(DAMPING, float(np.linalg.norm(gradient)))

    def jacobian(h: Floats) -> Floats:
        turned = vectors @ (slopes * (vectors.T * h @ vectors))
        return (turned * vectors).sum(1) + damping * h

    diagonal = ((vectors**2 @ slopes) * vectors**2).sum(1) + DAMPING
    operators = (LinearOperator((size, size), f) for f in (jacobian, lambda h: h / diagonal))
    accuracy = min(0.01, float(np.linalg.norm(gradient)))
    return cg(next(operators), -gradient, rtol=accuracy, M=next(operators))[0]


def _nearest(matrix: Floats) -> Floats:
    """Newton's method on the dual problem, which seeks what to add to the diagonal: Qi and Sun (2006)."""

    def dual(shift: Floats) -> tuple[float, Floats, Floats, Floats]:
        values, vectors = np.linalg.eigh(matrix + np.diag(shift))
        kept = np.maximum(values, 0)
        return kept @ kept / 2 - shift.sum(), vectors**2 @ kept - 1, values, vectors

    shift = 1 - matrix.diagonal()
    height, gradient, values, vectors = dual(shift)
    for _ in range(NEWTON_STEPS):
        if abs(gradient).max() <= CONVERGED * max(abs(values).max(), 1):
            break
        step, rounding = _newton_step(values, vectors, gradient), 1e-15 * (values @ values)
        while (tried := dual(shift + step))[0] > height + 1e-4 * (gradient @ step) + rounding:
            step /= 2
        shift, (height, gradient, values, vectors) = shift + step, tried
    else:
        raise ValueError("matrix is too far from a correlation matrix for the search to end")
    factor = vectors * np.sqrt(np.maximum(values, 0))
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    found = factor @ factor.T
    return np.where(np.eye(len(found)), 1.0, np.clip(0.5 * found + 0.5 * found.T, -1, 1))


def _of_ranks(latent: Floats, measure: str, df: float | None) -> Floats:
    """The inverse of `_latent`, by bisection, so that going there and back stays valid."""
    low, high = np.full(latent.shape, -1.0), np.full(latent.shape, 1.0)
    for _ in range(54):
        is_low = _latent(middle := (low + high) / 2, measure, df) < latent
        low, high = np.where(is_low, middle, low), np.where(is_low, high, middle)
    return np.where(abs(latent) == 1, latent, high)


@public
def nearest_correlation(
    matrix: ArrayLike, *, measure: str = "pearson", df: float | None = None
) -> Any:
    """Find the correlation matrix that is nearest to a square matrix, in the Frobenius norm.

    Correlations that were rounded, set by experts, or computed over missing values are often not those of
    any vector. The result is: it is symmetric, has 1 on its diagonal and has no eigenvalue below 0. If the
    matrix had one, the result is singular, which `copula` allows.

    Parameters
    ----------
    matrix : array_like or DataFrame
        A square matrix of finite numbers. A DataFrame's columns are put in the order of its index.
    measure : {"pearson", "spearman", "kendall"}
        As for `copula`. For correlations of ranks, the distance is that between the latent correlations
        which they stand for, and the result is again of ranks.
    df : float, optional
        The degrees of freedom, if Spearman's correlations are for a Student copula.

    Returns
    -------
    ndarray or DataFrame
        A valid matrix comes back unchanged.

    Examples
    --------
    >>> nrng.nearest_correlation([[1, 1, 0], [1, 1, 1], [0, 1, 1]]).round(4)
    array([[1.    , 0.7607, 0.1573],
           [0.7607, 1.    , 0.7607],
           [0.1573, 0.7607, 1.    ]])
    """
    with naming("nearest_correlation"), np.errstate(all="ignore"):
        measure, df = one_of("measure", measure, MEASURES), checked_degrees(df)
        frame: Any = matrix if _is_a_frame(matrix) else None
        if frame is not None:
            is_labelled = frame.shape[0] == frame.shape[1] and frame.index.isin(frame.columns).any()
            matrix = (
                _aligned("matrix", frame, list(frame.index)) if is_labelled else frame.to_numpy()
            )
        given = satisfying("matrix", to_host(float_array("matrix", matrix)), MODERATE).astype(float)
        if given.ndim != 2 or given.shape[0] != given.shape[1] or not given.size:
            raise ValueError(f"matrix must be square, got shape {given.shape}")
        found = np.where(np.eye(len(given)), 1.0, 0.5 * given + 0.5 * given.T)
        if measure != "pearson":
            _require_a_unit_range("matrix", found)
        latent = found if measure == "pearson" else _latent(found, measure, df)
        if np.linalg.eigvalsh(latent)[0] < -np.finfo(float).eps * len(latent):
            found = (
                _nearest(latent)
                if measure == "pearson"
                else _of_ranks(_nearest(latent), measure, df)
            )
        if frame is None:
            return found
        return type(frame)(found, frame.index, frame.index if is_labelled else frame.columns)
