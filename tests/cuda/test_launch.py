import contextlib

import numpy as np
import pytest

import nrng
from nrng_kernels.cuda import launch

from ..support.harness import same_bits


def rng(**options):
    return nrng.default_rng(1, **options)


PROTOCOLS = [("__cuda_array_interface__",), ("__dlpack__", "__dlpack_device__")]


class Foreign:
    """Another library's device array, with just one of the two protocols, and a stream of its own."""

    def __init__(self, array, names, stream=None, read_only=False):
        def on_its_stream(**options):
            with array.device, stream or contextlib.nullcontext():
                return array.__dlpack__(**options)

        interface = array.__cuda_array_interface__ | {"data": (array.data.ptr, read_only)}
        offered = {
            "__cuda_array_interface__": interface,
            "__dlpack__": on_its_stream,
            "__dlpack_device__": array.__dlpack_device__,
        }
        vars(self).update({name: offered[name] for name in names}, memory=array)


def test_location_comes_from_out_then_parameters_then_device(cupy):
    shapes = np.array([1.0, 2, 3])
    assert isinstance(rng().gamma(cupy.asarray(shapes)), cupy.ndarray)
    assert isinstance(rng(device="cuda").gamma([1, 2, 3]), cupy.ndarray)
    assert isinstance(rng(device="cuda").gamma(shapes), np.ndarray)
    assert isinstance(rng(device="cuda").gamma(2, size=3, device="cpu"), np.ndarray)
    assert rng(device="cuda").gamma(2) == rng().gamma(2)
    assert same_bits(rng().gamma([1, 2, 3], out=cupy.empty(3)), rng().gamma(shapes))


def test_mixed_locations_name_the_arguments(cupy):
    generator, on_gpu = rng(), cupy.asarray(np.ones(3))
    with pytest.raises(ValueError, match="shape is on cuda:0, scale is on cpu"):
        generator.gamma(on_gpu, np.ones(3))
    with pytest.raises(ValueError, match="out is on cpu, shape is on cuda:0"):
        generator.gamma(on_gpu, out=np.ones(3))
    with pytest.raises(ValueError, match="out is on cuda:0, device is on cpu"):
        generator.random(out=on_gpu, device="cpu")
    with pytest.raises(ValueError, match=r"got -1.0 at index \(1,\)"):
        generator.gamma(cupy.asarray(np.array([1.0, -1])))
    assert generator.state == rng().state


@pytest.mark.parametrize("names", PROTOCOLS)
def test_other_libraries_arrays_are_filled_in_place(names, cupy):
    out = Foreign(memory := cupy.empty(9), names)
    assert rng().normal(out=out) is out and same_bits(memory, rng().normal(size=9))


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize(
    "part", [np.s_[:], np.s_[1:], np.s_[3:-2], np.s_[::2], np.s_[5:6], np.s_[:0]]
)
def test_any_alignment_and_stride(part, dtype, cupy, monkeypatch):
    monkeypatch.setattr(launch, "MAX_BLOCKS", 1)  # so that threads stride
    for offset in range(4):
        device, host = cupy.zeros(3000, dtype), np.zeros(3000, dtype)
        rng().advance(offset).gamma(1.0, out=device[part])
        rng().advance(offset).gamma(1.0, out=host[part])
        assert same_bits(device, host)


@pytest.mark.parametrize("threads", [7, 100])
def test_rejections_of_many_passes_are_retried(threads, cupy, monkeypatch):
    monkeypatch.setattr(launch, "MAX_BLOCKS", 1)
    monkeypatch.setattr(launch, "ENOUGH_THREADS", threads)
    for size in 999, 50_001:
        drawn = rng().truncated_normal(-1, 2, size=size, device="cuda")
        assert same_bits(drawn, rng().truncated_normal(-1, 2, size=size))


def test_broadcast_device_arrays_never_visit_the_host(cupy, mock):
    low, high = np.zeros((500, 1), "i4"), np.arange(1.0, 41)
    arrays = cupy.asarray(low), cupy.asarray(high)
    counts = mock.reset_counts()
    drawn = rng().uniform(*arrays)
    assert counts.uploaded == 0 and counts.downloaded < 64
    assert same_bits(drawn, rng().uniform(low, high))


def test_kernels_run_on_the_device_that_holds_the_arrays(cupy, mock):
    with cupy.cuda.Device(1):
        shapes = cupy.asarray(np.linspace(0.5, 2, 500))
    drawn = rng().gamma(shapes)
    assert drawn.device.id == rng().normal(size=3, device="cuda:1").device.id == 1
    assert {launch.card for launch in mock.counts.launches} == {1} and mock.card == 0
    assert same_bits(drawn, rng().gamma(shapes.get()))
    with pytest.raises(RuntimeError, match="cards here are 0 to 1"):
        rng().normal(size=3, device="cuda:2")


@pytest.mark.gpu
def test_launches_follow_the_current_stream_and_index_past_32_bits():
    import cupy

    with cupy.cuda.Stream(non_blocking=True):
        tail = rng().integers(0, 256, 2**32 + 100, "u1", device="cuda")[-100:].get()
    assert same_bits(tail, rng().advance(2**32).integers(0, 256, 100, "u1"))


@pytest.mark.parametrize("dtype", ["?", "i1", "u4", "i8", "u8", "f2", "f4", "f8"])
def test_parameters_of_any_dtype_and_layout(dtype, cupy):
    host = (np.arange(1, 2 * 3 * 4 * 5 * 6 + 1) % 7 + 1).astype(dtype).reshape(2, 3, 4, 5, 6)
    for view in (
        lambda x: x[1, 1],
        lambda x: x.T,
        lambda x: x[:, ::-1, :1, 1::2],
        lambda x: x[0, 0, 0, 0, :1],
    ):
        x, size = view(cupy.asarray(host)), (2, *view(host).shape)
        assert same_bits(rng().binomial(x, 0.3, size), rng().binomial(view(host), 0.3, size))
        assert same_bits(
            rng().uniform(-1, x, dtype="f4"), rng().uniform(-1, view(host), dtype="f4")
        )


def test_bad_device_parameters_are_worded_as_on_the_host(cupy):
    for method, given, options in [
        ("uniform", ([0.0, 3], [1.0, 2]), {}),
        ("normal", ([0, np.nan], [1, 1]), {}),
        ("normal", ([0, 1e39], [1, 1]), {"dtype": "f4"}),
        ("binomial", ([3, -1], [0.5]), {}),
        ("poisson", ([1, 3e9],), {"dtype": "i4"}),
    ]:
        messages = []
        for xp in np, cupy:
            with pytest.raises(ValueError, match="index") as caught:
                getattr(generator := rng(), method)(*map(xp.asarray, given), **options)
            messages.append(str(caught.value))
        assert messages[0] == messages[1] and generator.state == rng().state


def test_out_may_be_a_parameter(cupy):
    x = cupy.linspace(0.5, 3, 999)
    expected = rng().gamma(x.get()[::-1])
    assert same_bits(rng().gamma(x[::-1], out=x), expected)


@pytest.mark.parametrize("dim", [1, 12, 13, 24, 25, 300])
def test_rows_in_shared_and_in_global_memory(dim, cupy, monkeypatch):
    monkeypatch.setattr(launch, "MAX_BLOCKS", 2)
    alpha = np.linspace(0.5, 2, dim)
    assert same_bits(rng().dirichlet(alpha, 601, device="cuda"), rng().dirichlet(alpha, 601))


def test_the_short_way_to_a_card_declines_what_it_should(cupy):
    generator = rng(device="cuda")
    for call, error in [
        (lambda: generator.normal(0, -1.0, 9), ValueError),
        (lambda: generator.normal(0, 1e39, 9, dtype="f4"), ValueError),
        (lambda: generator.uniform(2, 1, 9), ValueError),
        (lambda: generator.normal(size=-1), ValueError),
        (lambda: generator.normal(size=(2, 2.5)), TypeError),
        (lambda: generator.normal(size=9, dtype=[]), TypeError),
        (lambda: generator.normal(size=9, out=cupy.empty(8)), ValueError),
        (lambda: generator.normal(out=cupy.empty(8), dtype="f4"), TypeError),
        (lambda: generator.normal(out=cupy.empty(8), device=1), TypeError),
    ]:
        with pytest.raises(error, match="^(normal|uniform): "):
            call()
    assert generator.state == rng().state and generator.normal(size=(0, 3)).shape == (0, 3)
