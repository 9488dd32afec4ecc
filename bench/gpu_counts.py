"""What calls cost on a GPU, as far as that can be counted on the mock:

python -m tests.support.mock_gpu -m bench.gpu_counts
"""

import re
import sys
import timeit
from collections.abc import Callable
from typing import Any

import cupy
import numpy as np
from scipy import stats

import nrng
from nrng_kernels import declared
from nrng_kernels.cuda import launch, toolchain
from nrng_kernels.spec import Spec
from tests.support import mock_gpu

SIZE = 2**16
Call = Callable[[], Any]


def python_calls(call: Call) -> int:
    events: list[str] = []
    call()
    with mock_gpu.idle():  # or the mock's own calls would count
        sys.setprofile(lambda frame, event, argument: events.append(event))
        call()
        sys.setprofile(None)
    return events.count("call") - 1  # less the one that wraps it


def counted(call: Call) -> Any:
    """The counts of a second call, and its result. Its memory is what a fresh pool of CuPy's takes."""
    call(), cupy.cuda.Device().synchronize()
    with cupy.cuda.using_allocator((pool := cupy.cuda.MemoryPool()).malloc):
        counts, result = mock_gpu.machine.reset_counts(), call()
        mock_gpu.machine.reset_counts()
    counts.allocated = pool.total_bytes()
    cupy.cuda.Device().synchronize()
    return counts, result


def ptx_of(spec: Spec, dtype: str) -> str:
    variant = next(v for v in spec.variants() if v.result == dtype)
    return toolchain.to_ptx(launch.program(variant), "sm_80")


def float64_instructions(ptx: str) -> tuple[int, int]:
    """Those that compute in float64, and all, in a kernel's text."""
    opcodes = re.findall(r"^\s+(?:@\S+\s+)?([a-z][\w.]*)\s.*;", ptx, re.M)
    return sum(".f64" in x and not x.startswith(("ld", "st", "mov", "selp")) for x in opcodes), len(
        opcodes
    )


def calls() -> dict[str, Call]:
    rng, low = nrng.default_rng(1, device="cuda"), cupy.zeros(SIZE)
    high, single, table = low + 1, cupy.ones((256, 1), "float32"), nrng.from_scipy(stats.norm())
    product = nrng.from_grid([[1, 2]], [(0, 1), (0, 1)]).transform(lambda x, y: np.sin(x * y))
    rejecting = nrng.rejection(lambda x: np.exp(-x * x), [(-3, 3)])

    def trial(s: Any) -> float:
        return np.exp(s.normal())

    return {
        "normal": lambda: rng.normal(1.0, 2.0, SIZE),
        "poisson(4)": lambda: rng.poisson(4.0, SIZE),
        "uniform(a, b), device arrays": lambda: rng.uniform(low, high),
        "uniform(0, b), float32 and broadcast": lambda: rng.uniform(0, single, (256, 256)),
        "dirichlet, float32, 3-D": lambda: rng.dirichlet([1, 2, 3], SIZE, dtype="float32"),
        "multivariate_normal, float32, 3-D": lambda: rng.multivariate_normal(
            np.zeros(3), np.eye(3), SIZE, dtype="float32"
        ),
        "sample, Sobol": lambda: rng.sample(table, SIZE, design="sobol"),
        "sample, stratified": lambda: rng.sample(table, SIZE, design="stratified"),
        "sample, transform": lambda: rng.sample(product, SIZE),
        "sample, rejection with np.exp": lambda: rng.sample(rejecting, SIZE),
        "simulate, n = 1e6": lambda: nrng.simulate(trial, 10**6, seed=1, device="cuda"),
    }


def _host_times() -> None:
    rng, a = nrng.default_rng(1, device="cuda"), cupy.zeros(1000)
    rows: dict[str, Call] = {
        "CuPy's a + a": lambda: a + a,
        "normal(1.0, 2.0, 1000)": lambda: rng.normal(1.0, 2.0, 1000),
        "random(1000, float32)": lambda: rng.random(1000, "float32"),
        "poisson(4.0, 1000)": lambda: rng.poisson(4.0, 1000),
        "normal(out=a)": lambda: rng.normal(out=a),
    }
    counts = {label: python_calls(call) for label, call in rows.items()}
    with mock_gpu.idle():
        rounds = [[timeit.timeit(call, number=2000) for call in rows.values()] for _ in range(15)]
    times = np.min(rounds, 0) / 2000 * 1e6
    print("| | µs on the host | ratio | Python calls |\n| --- | ---: | ---: | ---: |")
    for (label, count), time in zip(counts.items(), times):
        print(f"| {label} | {time:.1f} | {time / times[0]:.2f} | {count} |")


def _traffic() -> None:
    print(
        "\n| | launches | most threads | waits | bytes up | bytes down | memory / result |\n| --- "
        + "| ---: " * 6
        + "|"
    )
    for label, call in calls().items():
        counts, result = counted(call)
        threads = max(x.threads for x in counts.launches)
        memory = f"{counts.allocated / result.nbytes:.2f}" if hasattr(result, "nbytes") else ""
        cells = len(counts.launches), threads, counts.waits, counts.uploaded, counts.downloaded
        print(f"| {label} | {' | '.join(f'{x:,}' for x in cells)} | {memory} |")


def _instructions() -> None:
    print(
        '\n| float32 results | float64 instructions | with `method="float32"` |\n| --- | ---: | ---: |'
    )
    for name in "beta", "dirichlet", "standard_t", "sample":
        method = declared.METHODS[name]
        counts = (
            float64_instructions(ptx_of(x, "float32"))
            for x in (method.spec, method.choices["float32"])
        )
        print(f"| {name} | {' | '.join('{:,} of {:,}'.format(*x) for x in counts)} |")
    loads = re.findall(
        r"ld\.global\.nc\.v2\.f64", ptx_of(declared.sample.choices["quantiles"], "float64")
    )
    print(f"\nA table's guide and record: {len(loads)} read-only loads of 128 bits.")


if __name__ == "__main__":
    _host_times(), _traffic(), _instructions()
