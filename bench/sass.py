"""python -m bench.sass: what can be measured of the CUDA kernels without a GPU.

It needs nvcc, and `pip install nvidia-cuda-nvdisasm nvidia-curand`.
"""

import contextlib
import dataclasses
import itertools
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import nrng
from nrng._runtime.call import Call
from nrng_kernels.cuda import assembler, launch, loops, toolchain
from nrng_kernels.declared.editions import in_edition
from nrng_kernels.primitives import tiles
from nrng_kernels.spec import Variant
from nrng_kernels.specs import catalogue

ARCHITECTURES = "sm_80", "sm_90"
WARP = 32
# One state for each thread, made once, and a loop that strides.
CURAND = """
#include <curand_kernel.h>
extern "C" __global__ void fill(unsigned long long seed, unsigned long long offset,
                                long long count, {vector} *out, {real} loc, {real} scale) {{
    long long thread = (long long)blockIdx.x * blockDim.x + threadIdx.x;
    curandStatePhilox4_32_10_t state;
    curand_init(seed, thread, 4 * offset, &state);
    #pragma unroll 1
    for (long long i = thread; i < count; i += (long long)gridDim.x * blockDim.x) {{
        {vector} v = {call}(&state);
        {scaling}
        out[i] = v;
    }}
}}
"""
PAIRS = [
    ("random_closed_open", "float32", "curand_uniform4"),
    ("normal", "float32", "curand_normal4"),
    ("random_closed_open", "float64", "curand_uniform2_double"),
    ("normal", "float64", "curand_normal2_double"),
]
# With the slots that each seeds. A loop leaves out a tile's set-up, so that is added at so many instructions.
IN_BOTH_EDITIONS = {
    "random_closed_open": 1,
    "normal": 1,
    "exponential": 1,
    "lognormal": 1,
    "gamma": 2,
}
SEEDING, SETTING_UP = 45, 100
REJECTING = [
    ("gamma", 2.5, 1), ("gamma", 1, 1), ("beta", 2, 3), ("normal_ziggurat", 0, 1),
    ("truncated_normal", -1, 2, 0, 1), ("vonmises", 0, 2), ("poisson", 1e6), ("zipf", 2),
]  # fmt: skip


def _ours(name: str, dtype: str, arch: str, edition: int = 1) -> tuple[bytes, str]:
    variant = next(
        v for v in in_edition(catalogue()[name], edition).variants() if v.result == dtype
    )
    return assembler.assemble(toolchain.to_ptx(launch.program(variant), arch), arch)


def _theirs(call: str, arch: str) -> tuple[bytes, str]:
    real, parts = ("double", "xy") if "double" in call else ("float", "xyzw")
    scaling = "".join(f"v.{x} = v.{x} * scale + loc;" for x in parts if "normal" in call)
    headers = Path(assembler.binary("nvdisasm")).parents[1] / "include"
    with tempfile.TemporaryDirectory() as folder:
        source, ptx = Path(folder, "fill.cu"), Path(folder, "fill.ptx")
        vector = f"{real}{len(parts)}"
        source.write_text(CURAND.format(call=call, real=real, vector=vector, scaling=scaling))
        command = ["nvcc", "-O3", "-ptx", f"-arch={arch}", "-Xcompiler", f"-idirafter{headers}"]
        subprocess.run([*command, str(source), "-o", str(ptx)], check=True)
        return assembler.assemble(ptx.read_text(), arch)


def listing(cubin: bytes) -> list[str]:
    """Instructions and labels."""
    with tempfile.NamedTemporaryFile(suffix=".cubin") as file:
        Path(file.name).write_bytes(cubin)
        text = subprocess.check_output([assembler.binary("nvdisasm"), "-c", file.name], text=True)
    found = re.findall(r"^\s+/\*[0-9a-f]+\*/\s+(.*?)\s*;|^(\.L_\w+):", text, re.M)
    return [code or label for code, label in found]


def _shortest(lines: list[str], store: int, goal: int) -> list[int]:
    """The lines on the shortest way from one store to another, or round the loop to itself."""
    reached: dict[int, list[int]] = {}
    front = [(1, store + 1, [store])]
    while goal not in reached:
        front.sort(reverse=True)
        count, at, path = front.pop()
        if at not in reached and at < len(lines):
            reached[at], line = path, lines[at]
            after = (count, path) if line.startswith(".") else (count + 1, [*path, at])
            if target := re.search(r"BRA.*\((\.L_\w+)\)", line):
                front.append((after[0], lines.index(target[1]), after[1]))
            if not re.match(r"BRA `|EXIT|RET", line):
                front.append((after[0], at + 1, after[1]))
    return reached[goal]


def one_pass(lines: list[str]) -> int:
    """Instructions on the shortest way round the loop through its 128-bit store.

    That leaves out set-up, and rare paths such as the slow one of a division.
    """
    store = next(i for i, line in enumerate(lines) if "STG.E.128" in line)
    return len(_shortest(lines, store, store))


def _for_a_row(lines: list[str]) -> float:
    """Likewise for one row of a whole tile. Its loop is the shortest that has stores for several rows."""
    stores = [i for i, line in enumerate(lines) if "STG.E" in line]
    figures = []
    for store in stores:
        with contextlib.suppress(IndexError):  # a store that is in no loop
            loop = _shortest(lines, store, store)
            if len(rows := [i for i in stores if min(loop) <= i <= max(loop)]) > 1:
                legs = zip(rows, rows[1:] + rows[:1])
                figures.append(sum(len(_shortest(lines, *leg)) for leg in legs) / len(rows))
    return min(figures)


def _figures(cubin: bytes, report: str) -> list[int]:
    numbers = (re.findall(rf"(\d+) {what}", report) for what in ("registers", "bytes spill stores"))
    return [one_pass(listing(cubin)), *(max(map(int, found)) for found in numbers)]


def _acceptance(spec: Any, arguments: list[float]) -> float:
    def verdict(source: Any, *constants: Any) -> Any:
        return spec.draw(source, *constants).accepted

    probe = dataclasses.replace(spec, draw=verdict, specialise=None)
    return Call(nrng.default_rng(1), 10**6, None, None, "cpu").run(probe, arguments).mean()


def _busy(rate: float, elements: int) -> float:
    """The share of a warp's attempts that are needed, if its threads retry so many together."""
    retries = nrng.default_rng(1).negative_binomial(elements, rate, (10**4, WARP))
    return float((elements + retries.mean()) / (elements + np.mean(retries.max(1))))


def _editions() -> None:
    print("| Instructions for a sample | edition 1 | edition 2 |\n| --- | ---: | ---: |")
    for name, dtype in itertools.product(IN_BOTH_EDITIONS, ("float64", "float32")):
        first, second = (listing(_ours(name, dtype, ARCHITECTURES[0], n)[0]) for n in (1, 2))
        lanes, slots = (
            loops.lanes_for(Variant(catalogue()[name], dtype, ())),
            IN_BOTH_EDITIONS[name],
        )
        tiled = _for_a_row(second) + (slots * SEEDING + SETTING_UP) / tiles.ROWS
        print(f"| {name.split('_')[0]}, {dtype} | {one_pass(first) / lanes:.0f} | {tiled:.0f} |")
    print()


def main() -> None:
    _editions()
    print("| | | instructions | cuRAND's | ratio | registers | cuRAND's | spilled bytes |")
    print("| --- | --- " + "| ---: " * 6 + "|")
    for name, dtype, call in PAIRS:
        for arch in ARCHITECTURES:
            ours, theirs = _figures(*_ours(name, dtype, arch)), _figures(*_theirs(call, arch))
            cells = ours[0], theirs[0], f"{ours[0] / theirs[0]:.2f}", ours[1], theirs[1], ours[2]
            print(f"| {name.split('_')[0]}, {dtype} | {arch} | {' | '.join(map(str, cells))} |")
    print("\n| | accepted | lanes at work, large call | small call |\n| --- " + "| ---: " * 3 + "|")
    for name, *arguments in REJECTING:
        spec = catalogue()[name]
        rate, lanes = _acceptance(spec, arguments), loops.lanes_for(Variant(spec, "float64", ()))
        shares = rate, _busy(rate, loops.BATCHED), _busy(rate, lanes)
        print(
            f"| {name}{tuple(arguments)} | {' | '.join(f'{x:.1%}' for x in shares)} |".replace(
                ",)", ")"
            )
        )


if __name__ == "__main__":
    main()
