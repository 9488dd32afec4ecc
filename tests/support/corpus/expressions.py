"""NumPy's and SciPy's functions as trials call them, with seeded arguments to try them on.

In an expression, `a` and `b` are vectors of one length, `m` is a matrix with as many columns, `t` has
three axes, `q` is a well-conditioned square matrix, `i` holds indices into `a`, `k` is a small integer
and `x` is a float.
"""

import numpy as np

NAMES = "a, b, m, t, q, i, k, x"


def _listed(text):
    return [x.strip() for line in text.strip().splitlines() for x in line.split(" ; ")]


# These are tried with floats, NaNs among them, and with integers.
OF_ANY_NUMBERS = _listed("""
a + b * 2 - 1 ; a / (b + 100) ; a // 3 + b % 4 ; -a + abs(b) ; a**2 + b**3 ; m * a + m[:, :1]
t - t[:1] ; (a < b) | (a == 2) & ~(b >= 1) ; np.minimum(a, b) + np.maximum(a, 1)
np.fmin(a, b) + np.fmax(a, b) ; np.sign(a) * np.square(b) ; np.where(a > b, a, 0.5)
np.where(a > 0)[0] ; np.clip(m, -1, 2) ; a.clip(min=0) ; np.select([a > 1, a < -1], [a, b], 7)
np.logical_xor(a > 0, b) ; np.isclose(a, b) ; np.array_equal(a, b) ; np.allclose(a, a)
np.nan_to_num(a) ; np.isnan(m) + np.isfinite(m) * 2 ; np.divmod(a, 3)[1] ; np.round(a, 1)
np.floor(a) + np.ceil(b) + np.trunc(a) ; np.add.outer(a, b) ; np.subtract.outer(m, a)[..., :2]
np.outer(a, m) ; a[1:] - a[:-1] ; a[::-1] ; a[k::2] ; a[-k:] ; a[:k:-2] ; m[:, None, ::2]
m[..., -1] ; m[k - 2] ; t[:, 0, ::-1] ; a[i] ; m[:, i] ; t[[0, -1], :, [0, 0]]
t[:, [0], [0, -1]] ; m[i[:, None] * 0, i] ; a[a > 0] ; m[m > 0] ; m[:, a > 0] ; m[m[:, 0] > 0]
a[a > 0].sum() ; a[b > 0].mean() ; a[b > 0].max() ; len(a[a > b]) ; a[k] ; m.T
t.transpose(2, 0, 1) ; np.swapaxes(t, 0, -1) ; np.moveaxis(t, 0, 2) ; m.reshape(-1)
m.T.ravel() ; t.reshape(len(t), -1) ; a.reshape(-1, 1) ; m.T.flatten() ; np.expand_dims(a, 1)
np.squeeze(m[:1], 0) ; np.atleast_2d(a) ; np.broadcast_to(a, m.shape) ; np.flip(t, (0, 2))
np.fliplr(m) + np.flipud(m) ; np.concatenate([a, b, [1, 2]]) ; np.concatenate((m, m), axis=1)
np.concatenate(m) ; np.append(m, x) ; np.stack([a, b], axis=1) ; np.vstack([m, a])
np.hstack([a, 1]) ; np.column_stack([a, b]) ; np.r_[0, a, x] ; np.c_[a, b] ; np.roll(a, k)
np.roll(m, -1, axis=0) ; np.roll(m, (1, 2), (0, 1)) ; np.repeat(a, 2)
np.repeat(m, np.arange(len(m)), axis=0) ; np.tile(a, (2, 2)) ; np.delete(a, 0)
np.delete(m, i, axis=1) ; np.insert(a, 1, 5) ; np.pad(m, 1)
np.pad(a, (1, 2), constant_values=3) ; np.take(m, i, axis=1)
np.take_along_axis(m, np.argsort(m, 1, kind="stable"), 1) ; np.diff(a) ; np.diff(m, 2, axis=0)
np.diff(a, prepend=0) ; np.nonzero(m > 0)[1] ; np.flatnonzero(a) ; np.argwhere(m > 1)
np.diag(a) ; np.diag(m, 1) ; np.triu(m, 1) + np.tril(m, -1) ; np.trace(m)
m[np.triu_indices(min(m.shape), 1)] ; np.meshgrid(a, b[:2])[1]
np.unravel_index(m.argmax(), m.shape) ; np.array(a.tolist()) ; np.array([a, b])
np.array([[x, 1], [k, 2]]) ; a.sum() ; m.sum(0) ; t.sum((0, 2), keepdims=True)
m.prod(axis=-1) ; a.max() ; m.min(1) ; np.amax(t, 1) ; m.max(initial=-5) ; (m > 0).any(0)
np.all(m, 1) ; (a > 0).sum() ; (a > 0).mean() ; m.mean(1) ; a.mean() ; a.var()
m.std(0, ddof=1) ; np.var(t, (0, 1)) ; np.ptp(m, 1) ; np.count_nonzero(m > 0, axis=1)
a.argmax() ; m.argmin(0) ; np.argmax(m > 0, 1) ; np.nansum(m, 0) ; np.nanmean(a)
np.nanstd(m, 1) ; np.nanmax(a) ; np.average(m, 1, np.abs(a) + 1) ; a.cumsum() ; np.cumsum(m)
m.cumsum(0) ; np.cumprod(t, -1) ; np.maximum.accumulate(a) ; np.minimum.reduce([a, b])
np.add.reduce(m) ; np.cumsum(a > 0) ; np.sort(a) ; np.sort(m, 0) ; np.sort(t, None)
np.argsort(a, kind="stable") ; np.partition(a, 0)[0] ; np.median(a) ; np.median(m, axis=1)
np.quantile(a, 0.3) ; np.percentile(m, [10, 50, 97.5], axis=0) ; np.unique(a)
np.unique(m, return_counts=True)[1] ; np.searchsorted(np.sort(a), b)
np.sort(a).searchsorted(x, "right") ; np.digitize(a, [-1, 0, 2]) ; np.isin(a, b)
np.intersect1d(a, b) ; np.setdiff1d(a, b) ; np.bincount(abs(i), minlength=3)
np.bincount(abs(i), i * x) ; np.histogram(a, 4, (-3, 3))[0]
np.histogram(a, [-2, 0, 1, 5], density=True)[0] ; a @ b ; m @ a ; m.T @ m
t @ t.transpose(0, 2, 1) ; np.dot(a, m.T) ; np.inner(a, b) ; np.linalg.norm(a)
np.linalg.norm(m, axis=1) ; np.linalg.norm(a, 1) ; np.linalg.norm(a, np.inf)
np.cross(q[0, :3], np.array([1, x, k])) ; np.cov(m) ; np.cov(a, b, ddof=0)
np.corrcoef(a, b)[0, 1] ; np.trapezoid(a, dx=x) ; np.convolve(a, [1, 2, 3], "same")
np.polyval(a, x) ; np.zeros_like(m) + np.ones(len(a)) ; np.full((2, k), x) ; np.full_like(a, 3)
np.eye(k, 3) ; np.arange(k, 9, 2) ; np.arange(0, x + 3, 0.3) ; np.linspace(x, 2, k)
np.linspace(0, 1, 4, endpoint=False) ; a.astype(bool) ; sum(a) + min(b) + max(a) ; sorted(i)
sum(y * z for y, z in zip(a, b)) ; [y + 1 for y in a if y > 0] ; np.einsum("ij,j->i", m, a)
np.einsum("ij,ij", m, m) ; np.kron(a, b[:2]) ; np.nanmedian(a) ; np.array_split(a, 3)[1]
np.split(m, [1], axis=1)[1] ; np.logical_and.accumulate(a > -2) ; np.ediff1d(a)
np.union1d(a, b) ; np.unique(a, return_index=True)[1] ; np.unique(i, return_inverse=True)[1]
np.gradient(a) ; np.nancumsum(a)
""")
# These are tried with floats that are finite, and with integers.
OF_FINITE_NUMBERS = _listed("""
np.exp(a) + np.log1p(np.abs(b)) ; np.sqrt(np.abs(m)) ** x
np.sin(a) * np.cos(b) + np.arctan2(a, b) ; np.tanh(a) + np.hypot(a, b) + np.logaddexp(a, b)
2.0**a + np.power(1.5, b) ; np.sinc(a) + np.heaviside(a, 0.5)
np.interp(a, [-1, 0, 2], [3, 1, 4], left=0) ; a.astype(int) ; a.astype(np.float32) * 0.1
np.rint(a).astype("i1") ; np.linalg.solve(q, q[0] + x) ; np.linalg.inv(q) ; np.linalg.det(q)
np.linalg.cholesky(q @ q.T) ; np.linalg.matrix_power(q, 3)
np.linalg.lstsq(q[:, :2], q[-1], rcond=None)[0] ; np.polyfit(q[0], q[1], 1)
np.linalg.eigvalsh(q + q.T) ; np.linalg.slogdet(q)[1] ; np.abs(np.exp(1j * a).sum())
((a + 1j * b) / (x + 2j)).imag ; np.angle(a + 0.5j) ; np.real(np.conj(a * 1j + b) ** 2)
np.var(a + 1j * b) ; np.histogram(a, 3)[1] ; special.ndtr(a) ; special.log_ndtr(a * 20)
special.ndtri(special.expit(a * 30)) ; special.erf(a) + special.erfc(b)
special.erfinv(np.tanh(a)) ; special.gammaln(np.abs(a) + 0.5) ; special.logit(special.expit(a))
special.log_expit(a) ; special.xlogy(np.abs(a), np.abs(a)) ; special.betaln(np.abs(a) + 1, 2)
special.logsumexp(m, axis=1) ; special.softmax(a) ; special.erfcinv(np.exp(-np.abs(a)))
special.comb(k + 5, 2) ; special.factorial(k) ; stats.norm.pdf(a, 1, 2)
stats.norm.cdf(m, scale=x + 3) ; stats.norm.ppf(special.expit(a), loc=b)
stats.norm(x, 2).logpdf(a) ; stats.norm.sf(a) + stats.norm.isf(0.1)
stats.t.ppf(0.975, len(a) + 1) ; statistics.mean(a.tolist()) ; statistics.stdev(a.tolist())
math.fsum(a)
np.geomspace(x, 9, k + 2)
""")
# Each changes `c`, which is a copy of `m`, and that is compared.
STATEMENTS = _listed("""
c[0] = a ; c[:, 1:] -= c[:, :-1] ; c[::-1] = c ; c[c > 0] = 0 ; c[c < 0] *= 2 ; c[:, i] += 1
c[0, i] = i ; c.T[0] = 5 ; c.reshape(-1)[::2] = k ; c.sort() ; c[0].sort() ; c.fill(2)
np.fill_diagonal(c, 9) ; c += c[0] ; np.add.at(c[0], i, 1) ; np.maximum(c, 0, out=c)
c[0], c[-1] = c[-1], c[0] ; c[[0, -1]] = c[[-1, 0]] ; c[m > 0] = m[m > 0] + 1
c[0, 0] += c.sum() ; np.cumsum(m, axis=1, out=c) ; c.flat[k] = 7 ; np.clip(c, 0, 1, out=c)
""")


def arguments(seed, dtype, has_nans):
    """The first has no empty axis, and every fourth has one."""
    rng = np.random.default_rng(seed)
    length = 0 if seed % 4 == 3 else rng.integers(1, 9) if seed % 4 == 1 else rng.integers(3, 45)

    def numbers(*shape):
        found = rng.normal(0, 2, shape)
        found = np.where(rng.random(shape) < 0.3, found.round(), found)  # for ties
        if has_nans and seed % 4 == 2 and np.dtype(dtype).kind == "f":
            found[rng.random(shape) < 0.15] = np.nan
        return (np.abs(found) if np.dtype(dtype).kind == "u" else found).astype(dtype)

    size = rng.integers(3, 6)
    return (
        numbers(length), numbers(length), numbers(rng.integers(2, 5), length),
        numbers(*rng.integers(1, 4, 3)), rng.normal(size=(size, size)) + 4 * np.eye(size)[::-1],
        rng.integers(-length, max(length, 1), min(length, 5)), int(rng.integers(4)),
        float(rng.uniform(0.1, 2)),
    )  # fmt: skip
