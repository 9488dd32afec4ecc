"""The mock GPU is strict where a card is. This checks the checker."""

import numpy as np
import pytest


def test_work_is_done_only_when_something_waits_for_it(cupy, mock):
    x = cupy.zeros(5)
    cupy.cuda.Device().synchronize()
    with (side := cupy.cuda.Stream(non_blocking=True)):
        x += 1
    assert not x.get().any()
    cupy.cuda.get_current_stream().wait_event(side.record())
    assert x.get().all()
    with cupy.cuda.Stream():  # the default stream waits for this kind
        x += 1
    assert (x.get() == 2).all()


def early_free(cupy):
    x, out = cupy.empty(5), cupy.empty(5)
    with cupy.cuda.Stream(non_blocking=True):
        cupy.add(x, x, out)
    return out


def past_the_end(cupy):
    x = cupy.empty(5)
    cupy.ndarray(6, float, x.data).fill(1)
    return x


def on_another_card(cupy):
    with cupy.cuda.Device(1):
        x = cupy.empty(5)
    cupy.ndarray(
        5, float, cupy.cuda.MemoryPointer(cupy.cuda.UnownedMemory(x.data.ptr, 40, x, 0), 0)
    ).fill(1)
    return x


@pytest.mark.parametrize("mistake", [early_free, past_the_end, on_another_card])
def test_a_kernel_that_reaches_other_memory_fails(mistake, cupy, mock):
    _kept = mistake(cupy)
    with pytest.raises(cupy.cuda.runtime.CUDARuntimeError, match="IllegalAddress"):
        cupy.cuda.Device().synchronize()
    assert len(mock.faults) == 1
    mock.faults.clear()


def test_cupys_own_kernels_give_numpys_values(cupy):
    x = np.linspace(-3, 9, 777)
    for function in np.sum, np.cumsum, np.argmax, np.flatnonzero, lambda x: np.sin(1e9 * x) ** 2:
        np.testing.assert_allclose(function(cupy.asarray(x)).get(), function(x), 1e-12, 1e-12)


def test_conversions_follow_the_instruction_set(cupy):
    assert cupy.asarray([np.nan, 1e30]).astype("int64").tolist() == [-(2**63), 2**63 - 1]
    assert cupy.asarray([np.nan], "float32").astype("int32").tolist() == [0]
    assert cupy.asarray(np.float32([1e-40])).astype(float).tolist() == [0]  # CuPy compiles with ftz
