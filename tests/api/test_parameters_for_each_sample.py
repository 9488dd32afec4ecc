"""Samplers whose vectors and matrices differ from sample to sample."""

import numpy as np
import pytest
from scipy import special, stats

import nrng

from ..support.harness import fits, frequencies_fit, same_bits, seeded


def covariances(count, dim, rank):
    source = np.random.default_rng(dim)
    roots = source.normal(size=(count, dim, rank)) * 10.0 ** source.integers(-3, 4, (count, dim, 1))
    return roots @ roots.mT


@pytest.mark.parametrize(("dim", "rank"), [(1, 1), (2, 2), (3, 3), (3, 1), (5, 3), (70, 70)])
def test_a_normal_vector_has_the_value_of_its_own_parameters_alone(dim, rank):
    cov, mean = covariances(40, dim, rank), np.arange(40.0 * dim).reshape(40, dim)
    alone = seeded(dim)
    expected = [alone.multivariate_normal(m, c) for m, c in zip(mean, cov)]
    assert same_bits(seeded(dim).multivariate_normal(mean, cov), expected)


def test_whitened_vectors_of_different_covariances_are_standard_normal():
    cov = covariances(100_000, 3, 5)
    x = seeded("whitened").multivariate_normal([0, 0, 0], cov)
    z = np.linalg.solve(np.linalg.cholesky(cov), x[..., None])[..., 0]
    assert fits(z.ravel(), stats.norm()) and fits((z * z).sum(1), stats.chi2(3))


def test_leading_axes_broadcast():
    rng, mean, cov = seeded("axes"), np.arange(8.0).reshape(4, 1, 2), np.zeros((3, 2, 2))
    assert np.array_equal(
        rng.multivariate_normal(mean, cov, (5, 4, 3)), np.broadcast_to(mean, (5, 4, 3, 2))
    )
    assert np.array_equal(rng.multivariate_normal(mean, cov[0]), mean)
    assert np.array_equal(rng.dirichlet(np.eye(3), (2, 3)), [np.eye(3)] * 2)
    assert np.array_equal(rng.categorical(np.eye(3), (2, 3)), [[0, 1, 2]] * 2)


@pytest.mark.parametrize("method", ["float64", "float32"])
def test_a_dirichlet_vector_has_the_value_of_its_own_row_alone(method):
    alpha = 10.0 ** np.random.default_rng(0).uniform(-4, 30, (60, 4)) * (
        np.arange(240) % 7 > 0
    ).reshape(60, 4)
    alone = seeded(method)
    expected = [alone.dirichlet(row, method=method) for row in alpha]
    assert same_bits(seeded(method).dirichlet(alpha, method=method), expected)


@pytest.mark.parametrize("width", [1, 2, 7, 64, 65])
def test_each_row_of_categories_has_its_own_frequencies(width):
    logits = np.random.default_rng(width).normal(900, 2, (2, width))
    logits[:, 2::3] = -np.inf
    p, rng = special.softmax(logits, 1), seeded(width)
    for given in {"p": p}, {"logits": logits}:
        (name, rows), state = next(iter(given.items())), rng.state
        x = rng.categorical(**{name: np.tile(rows, (30_000, 1, 1))})
        assert (p[[0, 1], x] > 0).all()
        assert width == 1 or all(frequencies_fit(x[:, j], p[j]) for j in (0, 1))
        rng.state = state
        assert same_bits(rng.categorical(**given, size=(30_000, 2)), x)


BAD = np.array([np.eye(2), [[1, 2], [2, 1]]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda r: r.multivariate_normal([0, 0], BAD, check_valid="raise"),
            r"cov at index \(1,\) is not",
        ),
        (lambda r: r.multivariate_normal([[0, 0], [0, np.nan]], BAD[0]), r"mean .* index \(1, 1\)"),
        (lambda r: r.multivariate_normal([0, 0], BAD * np.nan), r"cov .* index \(0, 0, 0\)"),
        (lambda r: r.multivariate_normal(np.zeros((3, 2)), BAD), "do not broadcast"),
        (lambda r: r.dirichlet([[1, 1], [0, 0]]), r"alpha .* index \(1,\)"),
        (lambda r: r.dirichlet([[1, 1], [1, -1]]), r"alpha .* index \(1, 1\)"),
        (lambda r: r.categorical([[0.5, 0.5], [0.5, 0.6]]), r"p must sum to 1.* index \(1,\)"),
        (lambda r: r.categorical([[0.5, 0.5], [1.5, -0.5]]), r"p must be .* index \(1, "),
        (lambda r: r.categorical([[0.5, 0.5], [np.nan, 1]]), r"p must be .* index \(1, 0\)"),
        (lambda r: r.categorical(logits=[[0, 1], [-np.inf] * 2]), r"all -inf at index \(1,\)"),
        (lambda r: r.categorical(logits=[[0, 1], [0, np.inf]]), r"logits .* index \(1, 1\)"),
        (lambda r: r.categorical(), "one of p and logits"),
        (lambda r: r.stable([1, 2.5], 0), r"alpha .* index \(1,\)"),
        (lambda r: r.loggamma([1, 0]), r"shape .* index \(1,\)"),
        (lambda r: r.complex_normal(1j, [1, -1]), r"scale .* index \(1,\)"),
    ],
)
def test_a_bad_parameter_is_named_with_its_index_and_the_generator_stays(call, message):
    rng = nrng.default_rng(1)
    with pytest.raises(ValueError, match=message):
        call(rng)
    assert rng.state == nrng.default_rng(1).state
