import os
import signal
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import numpy as np
import pytest

import nrng
from nrng_kernels.cpu import threads

from ..support import processes


def test_threads_that_share_a_generator_get_disjoint_draws():
    rng, sizes = nrng.default_rng(1), [None, 1, 7, (2, 3), 300] * 400 + [300_000] * 4
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            drawn = np.concatenate([np.ravel(x) for x in pool.map(rng.random, sizes)])
    finally:
        sys.setswitchinterval(interval)
    assert np.array_equal(np.sort(drawn), np.sort(nrng.default_rng(1).random(drawn.size)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
def test_threads_and_compilation_work_after_fork():
    code = """
import multiprocessing, threading, nrng
def work(name):
    total = getattr(nrng.default_rng(1, threads=2), name)(size=10**7).sum()
    return total, any(thread.name.startswith("nrng") for thread in threading.enumerate())
first = work("normal")
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(work, ["normal", "exponential"]) == [first, work("exponential")], first[1])
"""
    assert processes.run(code) == "True True"


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="no interval timer")
@pytest.mark.parametrize("count", [1, 2])
def test_an_interrupt_stops_a_long_call_and_its_threads(count):
    code = f"""
import signal, threading, time, numpy as np, nrng
rng, out = nrng.default_rng(1, threads={count}, device="cpu"), np.zeros(4 * 10**8)
rng.gamma(0.5)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
try:
    rng.gamma(0.5, out=out)
except KeyboardInterrupt:
    written = np.count_nonzero(out[::1000])
    time.sleep(0.1)
    print(written < 100_000, written == np.count_nonzero(out[::1000]))
"""
    assert processes.run(code) == "True True"


@pytest.mark.parametrize("strided", [False, True])
def test_extra_memory_does_not_grow_with_size(strided):
    def peak(size):
        out, low = np.empty((size, 4))[:, :: 1 + strided], np.zeros((size, 1), "f4")
        tracemalloc.start()
        nrng.default_rng(1, threads=1).uniform(low, 1, out=out)
        return tracemalloc.get_traced_memory()[1], tracemalloc.stop()

    peak(10)
    assert peak(4 * 10**6)[0] < 2 * 2**20


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, np.inf),
        ({"cpu.max": "max 100000"}, np.inf),
        ({"cpu.max": "250000 100000"}, 2.5),
        ({"a/cpu.max": "100000 100000", "a/b/cpu.max": "400000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "300000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 3),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, np.inf),
    ],
)
def test_container_quotas(files, cores, tmp_path):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": "0::/a/b\n"}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert threads.container_quota(tmp_path) == cores


def test_the_default_thread_count_follows_the_environment_and_affinity(monkeypatch):
    monkeypatch.setenv("NRNG_NUM_THREADS", "5")
    assert nrng.default_rng().plan("normal", 10**8).threads == 5
    monkeypatch.setenv("NRNG_NUM_THREADS", "many")
    with pytest.raises(ValueError, match="NRNG_NUM_THREADS"):
        nrng.default_rng().normal(size=10**6)
    monkeypatch.delenv("NRNG_NUM_THREADS")
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: {3}, raising=False)
    assert nrng.default_rng().plan("normal", 10**8).threads == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda rng: rng.gnp_graph(4000, 0.2),
        lambda rng: rng.gnm_graph(4000, 10**6),
        lambda rng: rng.sample(nrng.from_table([0, 1], pdf=[1, 2]), 10**6, design="stratified"),
    ],
)
def test_staged_calls_use_no_more_threads_than_they_are_given(call, monkeypatch):
    monkeypatch.setenv("NRNG_NUM_THREADS", "3")
    for allowed, expected in (1, False), (None, True):
        with mock.patch.object(threads._pool, "submit", wraps=threads._pool.submit) as submit:
            call(nrng.default_rng(1, threads=allowed))
        assert submit.called == expected


def test_an_error_on_one_thread_waits_for_the_slices_of_the_others():
    """Otherwise they would still write, and `simulate` could name a later trial as the first to fail."""
    all_began, ended = threading.Barrier(4), []

    def work(start, stop):
        all_began.wait(30)
        if threading.current_thread() is not threading.main_thread():
            time.sleep(0.05 * start)
            ended.append(start)
            raise KeyError(start)
        ended.append(start)

    with pytest.raises(KeyError):
        threads.run_slices(work, 4, 1, 4)
    assert sorted(ended) == [0, 1, 2, 3]
