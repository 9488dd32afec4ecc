"""Executes every CUDA kernel of the catalogue, and compares it with the CPU's. It takes long.

    python -m tests.support.mock_gpu -m tests.support.every_kernel [K/N] [NAME...]

On a card, leave out the mock. K/N takes every Nth kernel from the Kth, for N processes at once.
A spec's arguments are those that it gets in the tests of its sampler. Each is then passed as a scalar or
as an array, in every layout and with every dtype that the spec has.
"""

import itertools
import sys
import warnings
from unittest import mock

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import nrng
from nrng._runtime import slicing
from nrng_kernels.constraints import Lookup, Ordinal
from nrng_kernels.cpu import launch as cpu
from nrng_kernels.cuda import devices
from nrng_kernels.cuda import launch as cuda
from nrng_kernels.declared.editions import TWINS
from nrng_kernels.resident import Resident
from nrng_kernels.spec import Variant
from nrng_kernels.specs import catalogue

from ..table import SAMPLERS
from .domains import CASES, SPECS
from .harness import same_bits
from .routes import general

COUNT, POSITION = 203, 2**64 - 101


def examples():
    """For each spec's name: the spec, and the arguments, width and room of one of its launches."""
    found, fill = {}, cpu.fill

    def recording(variant, key, position, out, arguments, width, room):
        arguments = [np.array(x) if isinstance(x, np.ndarray) else x for x in arguments]
        found.setdefault(variant.spec.name, (variant.spec, arguments, width, room))
        fill(variant, key, position, out, arguments, width, room)

    with mock.patch.object(slicing.cpu, "fill", recording), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for row, options in itertools.product(SAMPLERS, ({}, {"tables": False}, {"edition": 2})):
            row.draw(general(nrng.default_rng(0, **options)), row.cases[0].args, 9, row.dtypes[0])
        # No row of the table and no case selects this method's spec.
        general(nrng.default_rng(0)).standard_exponential(9, method="inv")
        for name in sorted(CASES.keys() - found.keys()):

            @settings(
                max_examples=1,
                derandomize=True,
                database=None,
                deadline=None,
                suppress_health_check=list(HealthCheck),
            )
            @given(st.data())
            def run(data):
                CASES[name](data.draw, general(nrng.default_rng(0)), 9)  # noqa: B023

            run()
    for spec, twin in TWINS.items():
        found.setdefault(twin.name, (twin, *found[spec.name][1:]))
    return found


def layouts(spec):
    """All of them, or for a spec with many parameters, none, all, and each alone as an array."""
    choices = [(False, True)[: 1 + spec.may_vary(name)] for name in spec.parameters]
    every = list(itertools.product(*choices))
    return every if len(every) <= 16 else [x for x in every if sum(x) <= 1 or x == every[-1]]


def agrees(variant, arguments, width, room):
    cupy, given = devices.cupy(), []
    kinds = zip(variant.spec.parameters.values(), variant.parameter_types(), variant.arrays)
    for x, (parameter, kind, array) in zip(arguments, kinds):
        if isinstance(parameter, Lookup) and variant.spec.parameters.get("number") == Ordinal():
            x = Resident(np.resize(x.host, COUNT * len(x.host)))  # a row for each sample
        elif not isinstance(parameter, Lookup):
            x = (
                np.resize(x, COUNT).astype(kind.dtype)
                if array
                else np.ravel(x).astype(kind.dtype)[0].item()
            )
        given.append(x)
    on_host, on_card = (
        np.zeros(COUNT * width, variant.result),
        cupy.zeros(COUNT * width, variant.result),
    )
    cpu.fill(variant, 1, POSITION, on_host, given, width, room)
    moved = [cupy.asarray(x) if isinstance(x, np.ndarray) else x for x in given]
    cuda.fill(variant, 1, POSITION, on_card, moved, width, room)
    return same_bits(on_card, on_host)


def main(arguments):
    part, parts = map(
        int, (arguments.pop(0) if arguments and "/" in arguments[0] else "1/1").split("/")
    )
    found, specs = examples(), catalogue() | SPECS | {x.name: x for x in TWINS.values()}
    variants = [
        Variant(spec, result, layout)
        for name, spec in specs.items()
        if name in (arguments or specs)
        for result, layout in itertools.product(spec.results, layouts(spec))
    ][part - 1 :: parts]
    failed = []
    for variant in variants:
        try:
            fault = "" if agrees(variant, *found[variant.spec.name][1:]) else "other bits"
        except Exception as error:  # a spec without an example counts as failed too
            fault = repr(error)
        if fault:
            failed.append(variant.name)
        print(variant.name, f"FAILED: {fault}" if fault else "ok", flush=True)
    print(f"{len(variants) - len(failed)} of {len(variants)} kernels give the CPU's bits")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
