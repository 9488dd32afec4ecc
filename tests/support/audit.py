"""What every CUDA kernel must satisfy. To check them all on every architecture:

python3 bootstrap.py python -m tests.support.audit
"""

import re
import sys
from concurrent.futures import ProcessPoolExecutor

from nrng_kernels.cuda import launch, toolchain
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


def programs():
    specs = *catalogue().values(), *TWINS.values()
    return [launch.program(v) for spec in specs for v in spec.variants()]


def audit(number):
    program, found = programs()[number], []
    for arch in toolchain.ARCHITECTURES:
        ptx = toolchain.to_ptx(program, arch)
        found += [
            f"{program.name} {arch}: {x}" for x in faults(ptx, toolchain.assemble(ptx, arch)[1])
        ]
    return found


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(audit, range(len(programs()))))
    print(*(line for lines in results for line in lines), sep="\n")
    print(
        f"{len(results)} kernels on {toolchain.ARCHITECTURES}: {sum(map(bool, results))} with faults"
    )
    sys.exit(any(results))
