"""The tests that `check` combines. Each returns a p-value that is valid or conservative."""

import numpy as np
from scipy import special

from .cells import Cells, Floats, pool
from .order import bernstein

POOLED = 40  # expected counts below this make the chi-square law too optimistic far in its tail


def chi_square(observed: Floats, probabilities: Floats) -> float:
    if observed[probabilities == 0].any():
        return 0.0
    seen, expected = pool(observed, probabilities * observed.sum(), POOLED)
    if len(seen) < 2:
        return 1.0
    return float(special.chdtrc(len(seen) - 1, ((seen - expected) ** 2 / expected).sum()))


def kolmogorov(observed: Floats, cells: Cells) -> float:
    gap = np.abs(np.cumsum(observed)[:-1] / observed.sum() - cells.below).max(initial=0.0)
    return float(special.kolmogorov(gap * np.sqrt(observed.sum())))


def tail(counts: Floats, probabilities: Floats, total: int) -> float:
    """Exact binomial tests of the counts beyond each threshold in one tail."""
    outer = probabilities < 0.05
    k, p = counts[outer], np.maximum(probabilities[outer], 0.0)
    at_least = np.where(k > 0, special.betainc(np.maximum(k, 1), total - k + 1, p), 1.0)
    at_most = np.where(k < total, special.betaincc(k + 1, np.maximum(total - k, 1), p), 1.0)
    return float(min(1.0, 2 * len(k) * np.minimum(at_least, at_most).min())) if len(k) else 1.0


def score_moment(observed: Floats, probabilities: Floats, power: int) -> float:
    """A moment of the cells' normal scores, which exists even where the distribution's does not."""
    middle = np.clip(np.cumsum(probabilities) - probabilities / 2, 1e-15, 1 - 1e-15)
    scores = special.ndtri(middle) ** power
    scores -= probabilities @ scores
    total = observed.sum()
    variance, third = probabilities @ scores**2, probabilities @ np.abs(scores) ** 3
    if variance < 1e-20 or third / variance**1.5 > 0.1 * np.sqrt(total):
        return 1.0  # too lopsided for the normal law; the other tests cover such cases
    return float(2 * special.ndtr(-abs(observed @ scores) / np.sqrt(total * variance)))


def independence(table: Floats) -> float:
    """Chi-square on a contingency table, without the rows and columns that are too thin."""
    thick = np.sqrt(POOLED * table.sum())
    table = table[table.sum(1) >= max(thick, 1)][:, table.sum(0) >= max(thick, 1)]
    if min(table.shape) < 2:
        return 1.0
    expected = np.outer(table.sum(1), table.sum(0) / table.sum())
    freedom = (table.shape[0] - 1) * (table.shape[1] - 1)
    statistic = ((table - expected) ** 2 / np.maximum(expected, 1e-300)).sum()
    return float(special.chdtrc(freedom, statistic))


def homogeneity(a: Floats, b: Floats) -> float:
    """Chi-square on two samples' counts in the same cells. Thin cells join their neighbours."""
    both, share = a + b, a.sum() / (a + b).sum()
    seen, total = pool(a, both, POOLED / min(share, 1 - share))
    if len(seen) < 2:
        return 1.0
    statistic = ((seen - share * total) ** 2 / (total * share * (1 - share))).sum()
    return float(special.chdtrc(len(seen) - 1, statistic))


def score_difference(a: Floats, b: Floats, scores: Floats) -> float:
    """Whether the first sample's sum of scores is what any part of both together would have."""
    both, share = a + b, a.sum() / (a + b).sum()
    centred = scores - scores @ both / both.sum()
    variance = share * (1 - share) * (both @ centred**2)
    return bernstein(np.asarray(a @ centred), variance, np.abs(centred[both > 0]).max())
