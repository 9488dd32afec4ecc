"""python -m bench.instructions: the instructions in the CPU kernels' main loops, for each sample.

It compares processors that cannot be timed. The loop is a kernel's first attempts, with both sides of
every branch and without its retries. A floating-point or multiplying instruction that works on a single
number is counted as *scalar*. Each call of Philox has one, for a product that all lanes share.
"""

import re
from collections.abc import Sequence
from typing import Any

from nrng_kernels.batch import Batch, signature
from nrng_kernels.cpu import jit, kernel
from nrng_kernels.cpu.ahead import Ahead
from nrng_kernels.language import f64, scalar, u8, u64
from nrng_kernels.language.lanes import bitmask, interleave
from nrng_kernels.specs import catalogue

CASES = [("random_closed_open", ()), ("normal", (0.0, 1.0)), ("gamma", (2.5, 1.0))]
# x86-64 has the width in the instruction's name, and arm64 in the name of its first register.
SCALAR = re.compile(
    r"v(add|sub|mul|div|sqrt|min|max|round|fn?m(add|sub)\d+|u?comi|cvt\w+2)s[sd]\w*\s|i?mul[qlx]*\s"
    r"|(f(?!mov)\w+|[su]cvtf)\s+[sd]\d|(u?mul[lh]?|u?maddl?)\s+[wx]\d|(callq?|blr?)\s"
)
ON_THE_STACK = re.compile(r"\(%rsp\)|\[sp\b")


@scalar
def _first_attempts(batch: Batch, lanes: int) -> None:
    ahead = Ahead(batch.first + u64(batch.start(lanes)), lanes)
    for at in range(batch.start(lanes), batch.count, lanes):
        _one_pass(batch, at, lanes, ahead)


def _one_pass(batch: Batch, at: Any, lanes: int, ahead: Ahead) -> None:
    with ahead.one_pass():
        components, accepted = batch.first_attempts(at, lanes, fetch=ahead.fetch)
    batch.out.store(at * len(components), interleave(*components))
    if accepted is not None:
        batch.scratch.view(u8).view(u64)[at] = u64(bitmask(accepted))


def assembly(name: str, parameters: Sequence[float]) -> tuple[str, int]:
    """The code of a float64 kernel's main loop with these parameters, and the samples of one pass."""
    variant = next(
        v for v in catalogue()[name].variants() if v.result == "float64" and not any(v.arrays)
    )
    lanes = kernel.lanes_for(variant)

    def trace(*head: Any) -> None:
        _first_attempts(Batch(variant, (*head, *map(f64, parameters))), lanes)

    with jit.source_order():
        module = jit.optimised(jit.as_kernel(signature(variant)[: kernel.HEAD], trace))
        return jit.machine().emit_assembly(module), lanes * variant.spec.width


def longest_loop(text: str) -> list[str]:
    """The instructions from a label to the last jump back to it."""
    instructions: list[str] = []
    labels: dict[str, int] = {}
    loops = []
    for line in map(str.strip, text.splitlines()):
        if line.endswith(":"):
            labels[line[:-1]] = len(instructions)
        elif line and line[0].isalpha():
            instructions.append(line)
            if re.match(r"j|b\b|cbn?z|tbn?z", line) and line.split()[-1] in labels:
                loops.append(instructions[labels[line.split()[-1]] :])
    return max(loops, key=len)


def main() -> None:
    print(f"| {jit.target().name} | instructions | on the stack | scalar, in a whole pass |")
    print("| --- | ---: | ---: | ---: |")
    for name, parameters in CASES:
        text, samples = assembly(name, parameters)
        loop = longest_loop(text)
        stack = sum(bool(ON_THE_STACK.search(line)) for line in loop)
        scalars = sum(bool(SCALAR.match(line)) for line in loop)
        print(f"| {name} | {len(loop) / samples:.1f} | {stack / samples:.1f} | {scalars} |")


if __name__ == "__main__":
    main()
