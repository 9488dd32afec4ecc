"""Reference distributions that SciPy lacks, or has in a form that does not serve."""

import numpy as np
from scipy import special, stats


def finite(values, probabilities):
    return stats.rv_discrete(values=(values, np.divide(probabilities, np.sum(probabilities))))


class Counts:
    """Counts from 1, given the survival function. Quantiles are by bisection, up to 2^62."""

    def __init__(self, survival):
        self.survival = survival

    def sf(self, k):
        return np.where(k < 1, 1.0, self.survival(np.floor(np.maximum(k, 1.0))))

    def cdf(self, k):
        return 1 - self.sf(k)

    def pmf(self, k):
        return np.where(k == np.floor(k), self.sf(k - 1) - self.sf(k), 0.0)

    def isf(self, q):
        low, high = np.zeros_like(q), np.full_like(q, 2.0**62)
        for _ in range(70):
            middle = np.floor((low + high) / 2)
            above = self.sf(middle) > q
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return high

    def ppf(self, q):
        return self.isf(1 - q)


def zipf(a):
    """Conditioned on fitting in int64."""
    beyond = special.zeta(a, 2.0**63 + 4096)
    return Counts(lambda k: (special.zeta(a, k + 1) - beyond) / (special.zeta(a, 1) - beyond))


def logseries(p):
    k = np.arange(1, 60 / (1 - p))
    survival = np.r_[np.cumsum((p**k / k)[::-1])[::-1] / -np.log1p(-p), 0]
    return Counts(lambda k: survival[np.minimum(k, len(survival) - 1).astype(int)])


def hypergeometric(ngood, nbad, nsample):
    """SciPy's probabilities in a table, as its own CDF is slow."""
    mean = int(ngood) * int(nsample) / (ngood + nbad)
    k = np.arange(max(0, int(mean - 12 * mean**0.5 - 40)), int(mean + 12 * mean**0.5 + 40))
    return finite(k, np.exp(stats.hypergeom.logpmf(k, ngood + nbad, ngood, nsample)))


def column(j):
    return lambda x: x[:, j]


def projection(weights):
    return lambda x: x.reshape(len(x), -1).astype(float) @ np.ravel(weights)
