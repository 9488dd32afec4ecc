"""The order in which the CPU does its work never changes a value."""

import _thread
import dataclasses
import signal
import threading

import numpy as np
import pytest

import nrng
from nrng._generator import large_matrices
from nrng._runtime import slicing
from nrng_kernels import declared
from nrng_kernels.cpu import kernel, launch, loops
from nrng_kernels.routines import blocked_cholesky, cholesky
from nrng_kernels.spec import Variant
from nrng_kernels.specs import counting

from ..support.routes import general

COUNT = 2 * loops.CHUNK + 77
NUMPY = np.random.default_rng(3)


def mixed(rare, usual):
    """The rare regime's share grows along the array, from none of the lanes to all of them."""
    chosen = NUMPY.random(COUNT) < np.linspace(-0.1, 1.1, COUNT)
    return np.where(chosen, NUMPY.uniform(*rare, COUNT), NUMPY.uniform(*usual, COUNT))


def one_by_one(spec, result, position, arrays):
    """From the scalar kernel, which has no schedule."""
    out, code = (
        np.empty(COUNT, result),
        kernel.kernel(Variant(spec, result, (True,) * len(arrays)), 1),
    )
    head = code.pack_head(7, position, COUNT, *launch.slots([out]), 1, 0)
    code.run(head + code.pack_parameters(*launch.slots(arrays)))
    return out


@pytest.mark.parametrize(
    "name, result, arrays",
    [
        ("gamma", "float64", [mixed((0, 1), (1, 3)), mixed((1, 2), (2, 3))]),
        ("gamma", "float32", [mixed((0, 1), (1, 3)).astype("f4"), np.ones(COUNT, "f4")]),
        ("beta", "float64", [mixed((0.1, 1), (1, 3)), mixed((0.9, 3), (1, 3))]),
        ("poisson", "int64", [mixed((0, 25), (25, 90))]),
        ("binomial", "int64", [mixed((0, 60), (100, 900)).astype("i8"), mixed((0, 1), (0.3, 0.7))]),
    ],
)
def test_lanes_that_are_set_aside_keep_their_values(name, result, arrays):
    spec, out = declared.METHODS[name].spec, np.empty(COUNT, result)
    assert spec.minority is not None
    for position in 0, 3, 2**32 - 5001, 2**64 - 9000:
        launch.fill(Variant(spec, result, (True,) * len(arrays)), 7, position, out, arrays, 1, 0)
        assert np.array_equal(out, one_by_one(spec, result, position, arrays))


@pytest.mark.parametrize("name", ["poisson", "binomial"])
def test_a_decision_in_float32_is_the_one_that_float64_makes(name, monkeypatch):
    count, spec = 2**21, declared.METHODS[name].spec
    sizes = (
        np.exp(NUMPY.uniform(np.log(25), np.log(2.0**52), count) * NUMPY.random(count) ** 2) + 50
    )
    arrays = [sizes] if name == "poisson" else [sizes.astype("i8"), NUMPY.random(count)]

    def drawn(spec):
        out = np.empty(count, "int64")
        launch.fill(Variant(spec, "int64", (True,) * len(arrays)), 7, 0, out, arrays, 1, 0)
        return out

    def uncached(source, k):
        return spec.draw(source, k)

    usual = drawn(spec)
    monkeypatch.setattr(counting, "LARGEST_ESTIMATED", 0.0)  # so every decision is in doubt
    assert np.array_equal(usual, drawn(dataclasses.replace(spec, draw=uncached)))


@pytest.mark.parametrize("threads", [1, 3])
def test_large_matrices_have_the_values_of_their_specs(threads, monkeypatch):
    roots = NUMPY.normal(size=(131, 140))

    def drawn():
        rng = general(nrng.default_rng(5, threads=threads)).advance(3)
        return [
            rng.orthogonal(97, 2),
            rng.orthogonal(131, special=True, dtype="float32"),
            rng.unitary(101),
            rng.wishart([131.5, 400], roots @ roots.T),
            rng.wishart(140, roots[:, :70] @ roots[:, :70].T),
            rng.random(),
        ]

    blocked = drawn()
    monkeypatch.setattr(large_matrices, "LARGE", 10**9)
    assert all(np.array_equal(a, b) for a, b in zip(blocked, drawn()))


@pytest.mark.parametrize(
    "n, rank", [(64, 64), (97, 97), (150, 48), (150, 101), (333, 333), (70, 0)]
)
@pytest.mark.parametrize("noise", [0.0, 2.0**-20])
def test_the_blocked_factor_is_the_plain_one(n, rank, noise):
    roots = NUMPY.normal(size=(n, rank)) * 10 ** NUMPY.uniform(-2, 2, (n, 1))
    matrix = roots @ roots.T
    lower, order = cholesky.factor(0.5 * matrix + 0.5 * matrix.T, noise)
    blocked, its_order, _ = blocked_cholesky.factor(matrix, noise, 2)
    assert np.array_equal(blocked, lower) and np.array_equal(its_order, order)


@pytest.mark.parametrize("threads", [1, 2])
def test_long_samples_have_the_values_of_short_ones(threads, monkeypatch):
    def drawn():
        out = np.empty((5, 2 * 10**5))[:, ::2]
        return general(nrng.default_rng(5, threads=threads)).dirichlet(np.ones(10**5), out=out)

    usual = drawn()
    monkeypatch.setattr(slicing, "LONG_SAMPLE", 0.0)
    assert np.array_equal(usual, drawn())


@pytest.fixture
def interruptible():
    """A process that was started in the background inherits a setting that ignores Ctrl-C."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("interruptible")
def test_an_interrupt_abandons_a_long_sample_which_then_leaves_out_alone(monkeypatch):
    release, finished, fill = threading.Event(), threading.Event(), slicing.fill

    def stuck(*arguments):
        _thread.interrupt_main()
        release.wait(60)
        fill(*arguments)
        finished.set()

    out = np.zeros(10**6)
    monkeypatch.setattr(slicing, "LONG_SAMPLE", 0.0)
    monkeypatch.setattr(slicing, "fill", stuck)
    with pytest.raises(KeyboardInterrupt):
        general(nrng.default_rng(5)).dirichlet(np.ones(10**6), out=out)
    assert not finished.is_set()
    release.set()
    assert finished.wait(60) and not out.any()
