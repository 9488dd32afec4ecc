"""What every CUDA kernel must satisfy. To check them all on every architecture:

python3 bootstrap.py python -m tests.support.audit
"""

import functools
import re
import struct
import sys
from concurrent.futures import ProcessPoolExecutor

from nrng_kernels.cuda import assembler, launch, toolchain
from nrng_kernels.declared.editions import TWINS
from nrng_kernels.specs import catalogue

INEXACT = re.compile(
    r"\b(?:(?:add|sub|mul|mad|fma|div|rcp|sqrt)(?!\.rn\.f(?:32|64)\b)(?:\.\w+)*\.f(?:16|32|64)(?:x2)?"
    r"|\w+(?:\.\w+)*\.(?:approx|ftz|full)(?:\.\w+)*)\b"
)


def faults(ptx, report):
    """Arithmetic that ptxas may fuse or that is approximate; spills; use of local memory."""
    return sorted(set(INEXACT.findall(ptx))) + re.findall(
        r"\b[1-9]\d* bytes (?:spill|stack) \w+", report
    )


@functools.cache
def has_an_assembler():
    try:
        return bool(assembler.binary("ptxas"))
    except toolchain.CudaUnavailableError:
        return False


def instructions(cubin):
    """Each takes 16 bytes, in the sections of an ELF file that are marked as code."""
    (first,), (count,) = struct.unpack_from("<Q", cubin, 40), struct.unpack_from("<H", cubin, 60)
    sections = [struct.unpack_from("<IIQQQQ", cubin, first + 64 * k) for k in range(count)]
    return sum(size for _, _, flags, _, _, size in sections if flags & 4) // 16


def programs():
    specs = *catalogue().values(), *TWINS.values()
    return [launch.program(v) for spec in specs for v in spec.variants()]


def audit(number):
    program, found = programs()[number], []
    ptx = toolchain.to_ptx(program)
    for arch in assembler.ARCHITECTURES:
        found += [
            f"{program.name} {arch}: {x}" for x in faults(ptx, assembler.assemble(ptx, arch)[1])
        ]
    return found


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(audit, range(len(programs()))))
    print(*(line for lines in results for line in lines), sep="\n")
    print(
        f"{len(results)} kernels on {assembler.ARCHITECTURES}: {sum(map(bool, results))} with faults"
    )
    sys.exit(any(results))
