"""The mock GPU is strict where a card is. This checks the checker."""

import threading

import numpy as np
import pytest

from nrng_kernels.cuda import launch, toolchain
from nrng_kernels.specs import catalogue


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
    with pytest.raises(cupy.cuda.runtime.CUDARuntimeError, match="IllegalAddress"):
        cupy.empty(5)  # the context is lost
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


def ptx():
    return toolchain.portable_ptx(launch.program(next(catalogue()["exponential"].variants())))


def in_a_new_thread(function):
    raised = []

    def run():
        try:
            function()
        except Exception as error:
            raised.append(error)

    (thread := threading.Thread(target=run)).start()
    thread.join()
    if raised:
        raise raised[0]


def event_of_another_card(cuda):
    with cuda.Device(1):
        event = cuda.Event()
    event.record()


def time_of_unfinished_work(cuda):
    start, end = cuda.Event(), cuda.Event()
    start.record(), end.record()
    cuda.get_elapsed_time(start, end)


def destroyed_stream(cuda):
    cuda.runtime.streamDestroy(stream := cuda.runtime.streamCreate())
    cuda.runtime.streamSynchronize(stream)


def freed_twice(cuda):
    cuda.runtime.free(address := cuda.runtime.malloc(8))
    cuda.runtime.free(address)


def copy(cuda, size, direction):
    memory, host = cuda.malloc_async(8), np.zeros(2)
    cuda.runtime.memcpy(memory.ptr, host.ctypes.data, size, direction)


@pytest.mark.parametrize(
    ("mistake", "status"),
    [
        (lambda cuda: in_a_new_thread(lambda: cuda.driver.moduleLoadData(ptx())), 201),
        (lambda cuda: cuda.Module().load(ptx().replace(b".version 7.0", b".version 9.9")), 222),
        (lambda cuda: cuda.Module().load(ptx().replace(b"sm_50", b"sm_90")), 209),
        (lambda cuda: cuda.Module().load(b"no PTX"), 218),
        (lambda cuda: cuda.Module().load_file("missing.cubin"), 301),
        (lambda cuda: cuda.runtime.setDevice(2), 101),
        (event_of_another_card, 400),
        (time_of_unfinished_work, 600),
        (destroyed_stream, 400),
        (freed_twice, 1),
        (lambda cuda: copy(cuda, 16, cuda.runtime.memcpyHostToDevice), 1),
        (lambda cuda: copy(cuda, 8, cuda.runtime.memcpyDeviceToHost), 1),
    ],
)
def test_a_call_fails_where_the_documentation_says_so(mistake, status, cupy, mock):
    with pytest.raises(RuntimeError) as raised:
        mistake(cupy.cuda)
    assert raised.value.status == status


def test_the_watchdog_ends_a_long_kernel(cupy, mock):
    x, mock.pace = cupy.zeros(999), 1.0
    x += 1
    with pytest.raises(RuntimeError, match="LaunchTimeout"):
        x.get()
    mock.faults.clear()
