"""Vectors of probabilities, which users round."""

from typing import Any

import numpy as np


def sum_tolerance(dtype: np.dtype[Any]) -> float:
    """How far from 1 a sum may be. Even float64 entries may have been normalised in float32."""
    return max(float(np.sqrt(np.finfo(dtype).eps)) if dtype.kind == "f" else 0.0, 1e-6)


def conditional_chances(pvals: np.ndarray[Any, Any], tolerance: float) -> np.ndarray[Any, Any]:
    """For each category, its chance and that of all later ones, given that it is no earlier one.

    As in NumPy, the last category gets what the others leave, unless the sum is 1 already.
    """
    p = np.array(pvals, np.float64)
    totals = np.cumsum(p, axis=-1)  # in a fixed order, unlike `sum`
    others = totals[..., -2] if p.shape[-1] > 1 else np.zeros(p.shape[:-1])
    if (others > 1 + tolerance).any():
        raise ValueError(f"pvals[:-1] must sum to at most 1, got {others.max()}")
    p[..., -1] = np.where(
        abs(totals[..., -1] - 1) <= tolerance, p[..., -1], np.maximum(1 - others, 0)
    )
    rest = np.cumsum(p[..., ::-1], axis=-1)[..., ::-1]
    later = np.concatenate([rest[..., 1:], np.zeros_like(rest[..., :1])], axis=-1)
    return np.stack([p, later], axis=-1) / np.where(rest > 0, rest, 1)[..., None]
