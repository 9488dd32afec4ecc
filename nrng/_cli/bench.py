"""Time a few samplers beside NumPy, and on a card beside CuPy and the card's memory."""

import argparse
import functools
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.cuda import devices
from nrng_kernels.declared.editions import EDITIONS

from .._arguments.arrays import HOST, check_device, locate_device, on, to_host
from .._generator.generator import default_rng
from . import info
from .sample import whole

CPU_SAMPLES, GPU_SAMPLES, SMALL_CALL = 2**20, 2**26, 1000
FEWEST_ROUNDS, SECONDS = 3, 0.2
COMPARED = 2**16 + 7  # samples of each row, with the CPU's
# A method that all three libraries have, its parameters, and its dtype if it takes one in all.
ROWS: list[tuple[str, tuple[float, ...], str | None]] = [
    ("random", (), "float64"),
    ("random", (), "float32"),
    ("standard_normal", (), "float64"),
    ("standard_normal", (), "float32"),
    ("standard_exponential", (), "float32"),
    ("standard_gamma", (2.5,), "float32"),
    ("beta", (2.0, 5.0), None),
    ("poisson", (4.0,), None),
]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--device", help="cpu, cuda or cuda:N; by default the CPU and the first card"
    )
    parser.add_argument(
        "-n", "--count", type=whole, help="samples a call; by default 2^20, and 2^26 on a card"
    )
    parser.add_argument(
        "--seconds", type=float, default=SECONDS, help="for each figure; default: 0.2"
    )
    parser.add_argument(
        "--edition", type=int, choices=EDITIONS, default=1, help="of the values (1)"
    )


def _best(call: Callable[[], object], wait: Callable[[], object], budget: float) -> float:
    """The least seconds that a call takes. The first call is not timed, as it may compile."""
    call(), wait()
    times, deadline = list[float](), time.perf_counter() + budget
    while len(times) < FEWEST_ROUNDS or time.perf_counter() < deadline:
        began = time.perf_counter()
        call(), wait()
        times.append(time.perf_counter() - began)
    return min(times)


def _draw(rng: Any, method: str, parameters: tuple[float, ...], options: Any) -> Any:
    return getattr(rng, method)(*parameters, **options)


def _table(
    ours: Any, peer: Any, name: str, count: int, timed: Callable[..., float], bandwidth: float
) -> None:
    headings = f"{'':32}{'nrng, M/s':>11}{name + ', M/s':>13}{'ratio':>8}"
    print(headings + "  of bandwidth" * bool(bandwidth))
    for method, parameters, dtype in ROWS:
        options = {"size": count} | ({"dtype": np.dtype(dtype)} if dtype else {})
        own, other = (
            functools.partial(_draw, rng, method, parameters, options) for rng in (ours, peer)
        )
        label, seconds = (
            f"{method}{list(parameters) or ''} {dtype or ''}".replace("[", "(").replace("]", ")"),
            timed(own),
        )
        try:
            compared = f"{count / (theirs := timed(other)) / 1e6:13,.0f}{theirs / seconds:7.2f}x"
        except Exception:  # a peer that fails is no reason to lose our own figure
            compared = f"{'failed':>13}{'':8}"
        share = (
            f"{count * np.dtype(dtype).itemsize / seconds / bandwidth:14.0%}" if bandwidth else ""
        )
        print(f"{label:32}{count / seconds / 1e6:11,.0f}{compared}{share}", flush=True)


def _on_cpu(count: int, budget: float, edition: int) -> None:
    print(f"cpu: one thread, {count:,} samples a call, beside NumPy {np.__version__}")
    ours, peer = default_rng(1, device="cpu", threads=1, edition=edition), np.random.default_rng(1)
    _table(ours, peer, "NumPy", count, lambda call: _best(call, bool, budget), 0)


def _wrong_rows(count: int, edition: int) -> list[str]:
    """Those whose values on the current card are not the CPU's."""
    wrong = []
    for method, parameters, dtype in ROWS:
        options = {"size": min(count, COMPARED), "dtype": dtype}
        generators = (default_rng(1, device=device, edition=edition) for device in ("cpu", "cuda"))
        if (
            len({to_host(_draw(rng, method, parameters, options)).tobytes() for rng in generators})
            > 1
        ):
            wrong.append(f"{method} {dtype or ''}".strip())
    return wrong


def on_a_card(
    card: int, count: int = GPU_SAMPLES, budget: float = SECONDS, edition: int = 1
) -> bool:
    """Print its rates, and return whether its values are right."""
    with on(card):
        _time_the_card(card, count, budget, edition)
        wrong = _wrong_rows(count, edition)
    print(
        f"values: WRONG for {', '.join(wrong)}" if wrong else "values: all rows have the CPU's bits"
    )
    return not wrong


def _time_the_card(card: int, count: int, budget: float, edition: int) -> None:
    cupy, ours = devices.cupy(), default_rng(1, device="cuda", edition=edition)
    wait = cupy.cuda.get_current_stream().synchronize

    def timed(call: Callable[[], object]) -> float:
        return _best(call, wait, budget)

    memory = cupy.empty(count, "float64")
    bandwidth = memory.nbytes / timed(lambda: memory.data.memset_async(0, memory.nbytes))
    print(
        f"cuda:{card}: {devices.names()[card]}, {count:,} samples a call, beside CuPy {cupy.__version__}"
    )
    print(f"its memory is filled with zeros at {bandwidth / 1e9:,.1f} GB/s")
    try:
        peer = cupy.random.default_rng(1)
    except Exception:  # as in `_table`
        peer = None
    _table(ours, peer, "CuPy", count, timed, bandwidth)
    small = memory[:SMALL_CALL]
    calls = timed(lambda: ours.normal(size=SMALL_CALL)), timed(lambda: small + small)
    print(
        "a call for {:,} samples takes {:.1f} us, and CuPy's a + a {:.1f} us".format(
            SMALL_CALL, *(1e6 * x for x in calls)
        )
    )


def run(options: argparse.Namespace) -> int:
    if options.count is not None and options.count < 1 or not 0 <= options.seconds <= 3600:
        raise ValueError("--count must be at least 1, and --seconds from 0 to 3600")
    chosen = (
        None if options.device in (None, "auto") else locate_device(check_device(options.device))
    )
    print(
        f"{info.heading()}\nedition {options.edition}; M/s is millions of samples a second, at best"
    )
    if chosen in (None, HOST):
        _on_cpu(options.count or CPU_SAMPLES, options.seconds, options.edition)
    if chosen is None and not (cards := devices.present()).numbers:
        print(f"no GPU was timed: {cards.absence}")
    elif chosen != HOST:
        return int(
            not on_a_card(
                chosen or 0, options.count or GPU_SAMPLES, options.seconds, options.edition
            )
        )
    return 0
