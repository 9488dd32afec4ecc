import numpy as np
import pytest

import nrng
from nrng_kernels.cuda import launch

from ..support.harness import same_bits


def rng(**options):
    return nrng.default_rng(1, **options)


class Foreign:
    """Another library's device array, with just one of the two protocols."""

    def __init__(self, array, names):
        vars(self).update({name: getattr(array, name) for name in names})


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


@pytest.mark.parametrize(
    "names", [["__cuda_array_interface__"], ["__dlpack__", "__dlpack_device__"]]
)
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


def test_broadcast_device_arrays_never_visit_the_host(standin):
    low, high = np.zeros((500, 1), "i4"), np.arange(1.0, 41)
    arrays = standin.asarray(low), standin.asarray(high)
    standin.log.uploaded = 0
    drawn = rng().uniform(*arrays)
    assert standin.log.uploaded == 0 and standin.log.downloaded < 64
    assert same_bits(drawn, rng().uniform(low, high))


def test_kernels_run_on_the_device_that_holds_the_arrays(standin):
    with standin.cuda.Device(1):
        shapes = standin.asarray(np.linspace(0.5, 2, 500))
    drawn = rng().gamma(shapes)
    assert drawn.device.id == rng().normal(size=3, device="cuda:1").device.id == 1
    assert {device for _, device in standin.log.launches} == {1} and standin.log.device == 0
    assert same_bits(drawn, rng().gamma(shapes.get()))
    with pytest.raises(RuntimeError, match="cards here are 0 to 1"):
        rng().normal(size=3, device="cuda:2")


@pytest.mark.gpu
def test_launches_follow_the_current_stream_and_index_past_32_bits():
    import cupy

    with cupy.cuda.Stream(non_blocking=True):
        tail = rng().integers(0, 256, 2**32 + 100, "u1", device="cuda")[-100:].get()
    assert same_bits(tail, rng().advance(2**32).integers(0, 256, 100, "u1"))
