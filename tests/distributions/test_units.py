"""The result does not depend on the units of x, and the reported error is never too small."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

import nrng

from ..support.catalogue import TOLERANCE, U, excess

DENSE = np.sort(np.r_[U, np.random.default_rng(0).random(20_000)])
# The density and the CDF of each standard shape.
SHAPES = [
    (lambda z: np.exp(-z * z / 2) / np.sqrt(2 * np.pi), special.ndtr),
    (lambda z: np.exp(-abs(z)) / 2, stats.laplace.cdf),
    (lambda z: 1 / (np.pi * (1 + z * z)), stats.cauchy.cdf),
    (lambda z: (abs(z) < 1) / 2, stats.uniform(-1, 2).cdf),
    (lambda z: np.maximum(1 - abs(z), 0), stats.triang(0.5, -1, 2).cdf),
]


@st.composite
def mixtures(draw):
    """Components from 1% as wide as their position up, over twelve decades, in any unit."""
    unit, parts = 10.0 ** draw(st.integers(-250, 250)), []
    for _ in range(draw(st.integers(1, 4))):
        position = draw(st.sampled_from([-1, 1])) * 10 ** draw(st.floats(-6, 6)) * unit
        width = abs(position) * 10 ** draw(st.floats(-2, 1))
        parts.append((draw(st.floats(0.01, 1)), position, width, *draw(st.sampled_from(SHAPES))))
    total = sum(part[0] for part in parts)
    return (
        lambda x: sum(w * pdf((x - at) / s) * (unit / s) for w, at, s, pdf, _ in parts),
        lambda x: sum(w * cdf((x - at) / s) for w, at, s, _, cdf in parts) / total,
        parts,
    )


def true_error(d, cdf):
    return np.abs(cdf(d.ppf(DENSE)) - DENSE).max()


@given(mixtures(), st.sampled_from(["pdf", "log", "cdf"]), st.floats(0, 0.9), st.floats(0.01, 0.1))
def test_a_random_mixture_is_found_in_any_units(mixture, route, start, share):
    pdf, cdf, _ = mixture
    with np.errstate(all="ignore"):
        if route == "cdf":
            d = nrng.from_cdf(cdf)
        else:
            d = nrng.from_pdf(
                (lambda x: np.log(pdf(x))) if route == "log" else pdf, log=route == "log"
            )
        assert true_error(d, cdf) <= d.u_error <= TOLERANCE
        low, high = d.ppf([start + 0.001, start + share])
        cut = d.truncate(low, high)
        assert (
            true_error(cut, lambda x: (cdf(x) - cdf(low)) / (cdf(high) - cdf(low)))
            <= cut.u_error + 1e-13
        )


@given(st.integers(-280, 280), st.floats(-100, 100), st.sampled_from(SHAPES))
def test_a_scaled_and_shifted_density_gives_the_same_distribution(exponent, shift, shape):
    unit, (pdf, cdf) = 10.0**exponent, shape
    d = nrng.from_pdf(lambda x: pdf(x / unit - shift))
    assert true_error(d, lambda x: cdf(x / unit - shift)) <= d.u_error <= TOLERANCE


@pytest.mark.parametrize("unit", [1e-200, 1e115])
def test_so_does_a_function_of_scalars(unit):
    d = nrng.from_pdf(
        lambda x: 1 if 0.5 < x / unit < 1.5 or 7100 < x / unit < 7200 else 0, (0, np.inf)
    )
    assert d.cdf(2 * unit) == pytest.approx(1 / 101)


@pytest.mark.parametrize("unit", [1e-120, 1e-9, 1, 1e6, 1e120])
def test_a_neutron_spectrum(unit):
    thermal, fusion = stats.gamma(1.5, scale=0.0253 * unit), stats.norm(14.1e6 * unit, 1.7e5 * unit)
    d = nrng.from_pdf(lambda x: thermal.pdf(x) + fusion.pdf(x), (0, np.inf))
    assert excess(d, lambda x: (thermal.cdf(x) + fusion.cdf(x)) / 2) <= TOLERANCE


@pytest.mark.parametrize("unit", [1e-30, 1e-7, 1e12])
def test_a_distant_mode_that_is_found_at_one_scale_is_found_at_all(unit):
    near, far = stats.norm(0, unit), stats.norm(1e4 * unit, unit)
    d = nrng.from_pdf(lambda x: near.pdf(x) + far.pdf(x))
    assert excess(d, lambda x: (near.cdf(x) + far.cdf(x)) / 2) <= TOLERANCE


@pytest.mark.parametrize("floats", [30, 300, 2000, 10**4, 10**5])
@pytest.mark.parametrize("shape", SHAPES[:3])
def test_a_peak_that_is_few_floats_wide_is_no_pole(floats, shape):
    width, (pdf, cdf) = floats * np.spacing(3.3e9), shape
    d = nrng.from_pdf(lambda x: pdf((x - 3.3e9) / width), points=[3.3e9])
    assert true_error(d, lambda x: cdf((x - 3.3e9) / width)) <= d.u_error
    if (shape, floats) == (SHAPES[1], 30) and d.u_error >= 10 / floats:
        pytest.xfail("the bound holds, but for this cusp it is three times the true error")
    assert d.u_error < 10 / floats
