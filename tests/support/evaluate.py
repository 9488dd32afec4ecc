"""Runs spec code on chosen inputs."""

import contextlib
import dataclasses
import functools
from unittest import mock

import numpy as np

import nrng
from nrng._runtime import slicing
from nrng._runtime.call import Call
from nrng_kernels.constraints import ANY, WORD
from nrng_kernels.language import passes, u32, u64, where
from nrng_kernels.language.trace import current
from nrng_kernels.primitives.counters import RetrySource
from nrng_kernels.primitives.source import Source
from nrng_kernels.spec import sampler


def draw(spec, *values, size=None, dtype=None, device=None, seed=0):
    rng = nrng.default_rng(seed)
    if spec.width > 1:
        return Call(rng, size, dtype, None, device).run(spec, values, (spec.width,))
    return rng._draw(spec.name, spec, size, dtype, None, device, *values)


@functools.cache
def _elementwise(function, words, result):
    @sampler(
        {f"x{i}": WORD if word else ANY for i, word in enumerate(words)},
        cost=20,
        single=True,
        results=(result,),
    )
    def evaluated(source, *arguments):
        return function(*arguments)

    return evaluated


def evaluate(function, *arrays, dtype="float64", device=None):
    """`function` on each element. Arguments are floats of the result's dtype, or uint64 words."""
    spec = _elementwise(function, tuple(x.dtype == np.uint64 for x in arrays), dtype)
    return draw(spec, *arrays, device=device)


class ScriptedSource(Source):
    """Hands out the given words in turn, again and again."""

    def __init__(self, model, words, in_loops=False):
        super().__init__(model.real, model.result)
        self.in_loops = in_loops  # whether the first pass of a loop gets them too
        self.model, self.words, self.depth = model, list(words), len(current().iterations)

    def bits(self, kind):
        looping = len(current().iterations) > self.depth
        if looping and not self.in_loops:  # a loop that waits for other words must get them
            return self.model.bits(kind)
        self.words.append(self.words.pop(0))
        word = self.words[-1]
        word = word if kind == u64 else u32(word >> 32) & ~0xFFF | u32(word) & 0xFFF
        return where(passes() == 0, word, self.model.bits(kind)) if looping else word


@functools.cache
def scripted(spec, in_loops=False):
    """The spec with its first attempt fed from three extra parameters. Retries are random."""

    def fed(source, *arguments):
        if not isinstance(source, RetrySource):
            source = ScriptedSource(source, arguments[-3:], in_loops)
        own = spec.width is None  # then the row comes first
        return spec.draw(source, *arguments[:own], *spec.constants(*arguments[own:-3]))

    parameters = {**spec.parameters, "w0": WORD, "w1": WORD, "w2": WORD}
    return dataclasses.replace(
        spec,
        draw=fed,
        parameters=parameters,
        prepare=None,
        specialise=None,
        rules=(),
        cost=100,
        minority=None,
    )


_ENDS = [0, 1, 2, 3, 2**63 - 1, 2**63, 2**63 + 1, 2**64 - 4, 2**64 - 2, 2**64 - 1]
EXTREME_WORDS = np.array(np.meshgrid(*[np.array(_ENDS, np.uint64)] * 3)).reshape(3, -1)


def fed(spec, arguments, words):
    """A sample for each of these words."""
    return draw(scripted(spec), *arguments, words, 0, 0)


@contextlib.contextmanager
def launches_of(name, extreme=False):
    """Checks that the general route launches this spec. If `extreme`, it gets EXTREME_WORDS."""
    fill, launched = slicing.cpu.fill, []

    def watched(variant, key, position, out, arguments, width, room):
        if variant.spec.name == name:
            launched.append(variant)
            if extreme:
                arguments = [*arguments, *(np.resize(w, out.size // width) for w in EXTREME_WORDS)]
                spec, arrays = scripted(variant.spec, True), (*variant.arrays, True, True, True)
                variant = variant._replace(spec=spec, arrays=arrays)
        fill(variant, key, position, out, arguments, width, room)

    with mock.patch.object(slicing.cpu, "fill", watched):
        yield
    assert launched, name
