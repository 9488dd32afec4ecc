"""dieharder on the raw words. It needs the `dieharder` program, which Debian has.

python3 bootstrap.py python -m tests.battery.words [--all-lags] [SOURCE ...]
"""

import argparse
import collections
import contextlib
import re
import subprocess
import sys

import numba
import numpy as np

import nrng
from nrng._runtime.call import Call
from nrng_kernels.language import u64
from nrng_kernels.primitives import tiles
from nrng_kernels.spec import sampler

SEED, WAYS, ROWS = 1, 64, 2**10
LAGS = 0, 1, 2, 3, 7  # of the 33 that `dieharder -a` tries; a lag costs words in proportion
# dieharder's own list calls test 14 "Do Not Use", and 5 to 7 "Suspect".
TESTS = [
    *((number, 0) for number in [*range(5), *range(8, 14), 15, 16, 17, 100, 101, 102]),
    *((200, n) for n in range(1, 13)),
    *((number, n) for number in (201, 202) for n in range(2, 6)),
    *((number, 0) for number in range(204, 210)),
]


def bulk():
    rng = nrng.default_rng(SEED, threads=1)
    while True:
        yield rng.bytes(8 * WAYS * ROWS)


def bit_generator():
    """The words that other libraries get."""
    bits = nrng.default_rng(SEED).bit_generator
    while True:
        yield bits.random_raw(WAYS * ROWS).tobytes()


def spawned():
    """A 64-bit word of each child in turn."""
    children = nrng.default_rng(SEED, threads=1).spawn(WAYS)
    while True:
        yield np.stack(
            [rng.integers(2**64, size=ROWS, dtype="u8") for rng in children], 1
        ).tobytes()


@numba.njit
def _fill(key, first, out):
    for way in range(WAYS):
        s = nrng.stream(key, first + way)
        for row in range(ROWS):
            out[row, way] = s.integers(-(2**63), 2**63 - 1, True)


def streams():
    """A 64-bit word of each of 64 adjacent streams in turn, 1,024 times; then the next 64."""
    key, out = nrng.default_rng(SEED).key(), np.empty((ROWS, WAYS), np.int64)
    for first in range(0, 2**62, WAYS):
        _fill(key, first, out)
        yield out.tobytes()


def _tiled(shape, axes, rng=None):
    """Edition 2's words from the start of a tile, in blocks of this shape with their axes in this order."""
    rng = rng or nrng.default_rng(SEED, threads=1, edition=2)
    rng.advance(-rng.state["position"] % tiles.TILE)
    while True:
        yield rng.integers(2**64, size=shape, dtype="u8").transpose(axes)


def tile_order():
    """Edition 2's words, as a call gives them."""
    return (x.tobytes() for x in _tiled(WAYS * ROWS, 0))


def one_engine():
    """All the words of one of its engines, and then those of the next."""
    return (x.tobytes() for x in _tiled((WAYS, tiles.ROWS, tiles.ENGINES), (0, 2, 1)))


def across_tiles():
    """The words at one place of 64 successive tiles, and then those at the next place."""
    return (x.tobytes() for x in _tiled((WAYS, tiles.TILE), (1, 0)))


@sampler({}, results=("uint64",), width=4, cost=1, tiled=True)
def _four_slots(source):
    return tuple(source.bits(u64) for _ in range(4))


def across_slots():
    """The words of four slots for one element, and then those for the next."""
    rng = nrng.default_rng(SEED, threads=1)
    while True:
        yield Call(rng, WAYS * ROWS // 4, None, None, "cpu").run(_four_slots, (), (4,)).tobytes()


def across_keys():
    """The words at one position under 64 keys that are successive integers."""
    sources = []
    for key in range(WAYS):
        rng = nrng.default_rng(SEED, threads=1, edition=2)
        rng.state |= {"key": key}
        sources.append(_tiled(ROWS, 0, rng))
    return (np.stack(words, 1).tobytes() for words in zip(*sources))


SOURCES = {
    source.__name__: source
    for source in (
        bulk, bit_generator, spawned, streams, tile_order, one_engine, across_tiles, across_slots, across_keys
    )
}  # fmt: skip


def verdicts(chunks, number, ntuple):
    """A weak result is tried on more data until it passes or fails."""
    command = f"dieharder -g 200 -Y 1 -k 2 -d {number} -n {ntuple}".split()
    with subprocess.Popen(command, bufsize=0, stdin=-1, stdout=-1, pipesize=2**20) as process:
        with contextlib.suppress(BrokenPipeError):
            while True:
                process.stdin.write(next(chunks))
        text = process.stdout.read().decode()
    rows = [line for line in text.splitlines() if re.search("PASSED|WEAK|FAILED", line)]
    assert rows, text
    return [row for row in rows if row.split("|")[3] == rows[-1].split("|")[3]]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=", ".join(SOURCES))
    parser.add_argument("--all-lags", action="store_true")
    options, failed = parser.parse_args(), False
    for name in options.sources or SOURCES:
        chunks, tally = SOURCES[name](), collections.Counter()
        for test in TESTS + [(203, lag) for lag in (range(33) if options.all_lags else LAGS)]:
            for row in verdicts(chunks, *test):
                print(name, row, flush=True)
                tally[row.split("|")[-1].strip()] += 1
        print(f"{name}: {dict(tally)}", flush=True)
        failed |= bool(tally["FAILED"])
    sys.exit(failed)
