"""Fill the kernel cache ahead of time, or write PTX and cubins, which needs no GPU."""

import argparse
import re
import time
from collections.abc import Sequence
from pathlib import Path

from nrng_kernels import cache
from nrng_kernels.cpu.kernel import kernel, lanes_for
from nrng_kernels.cuda import assembler, devices, launch, toolchain
from nrng_kernels.declared import METHODS, Method
from nrng_kernels.declared.editions import EDITIONS, method_in_edition
from nrng_kernels.entries import records, words
from nrng_kernels.spec import Spec
from nrng_kernels.specs import catalogue

from .._runtime.compiled import ROUTES
from .files import replacing


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="samplers; by default, all")
    parser.add_argument(
        "--edition", type=int, choices=EDITIONS, default=1, help="of the values (1)"
    )
    parser.add_argument("--arch", action="append", help="a CUDA architecture, such as sm_80")
    parser.add_argument("-o", "--output", type=Path, help="the folder for .ptx and .cubin files")


def _for_architecture(program: toolchain.Program, arch: str, folder: Path | None) -> str:
    """The report is of the PTX that a card is given. The files' PTX differs from that in its target."""
    cubin, report = assembler.assemble(toolchain.portable_ptx(program).decode(), arch)
    if folder is not None:
        ptx = toolchain.to_ptx(program, arch)
        folder.mkdir(parents=True, exist_ok=True)
        for suffix, content in ("ptx", ptx.encode()), ("cubin", cubin):
            with replacing(folder / f"{program.name}.{arch}.{suffix}") as stream:
                stream.write(content)
    return ", ".join([arch, *re.findall(r"\d+ registers|\d+ bytes spill stores", report)])


def _named(name: str) -> Method:
    """A sampler, or a single spec."""
    if name in METHODS:
        return METHODS[name]
    if name in catalogue():
        return Method(catalogue()[name])
    raise ValueError(f"NAME must be one of {', '.join(METHODS)}; got {name!r}")


def _report(name: str, began: float, notes: Sequence[str] = ()) -> None:
    print(f"{name:44}{time.perf_counter() - began:6.2f} s  {'; '.join(notes)}".rstrip())


def _for_the_host(methods: list[Method], specs: list[Spec]) -> None:
    """What the CPU needs besides vector kernels: routines, and the code of small calls."""
    for routine in dict.fromkeys(routine for method in methods for routine in method.routines):
        began, _ = time.perf_counter(), routine.compiled
        _report(str(routine.name), began)
    began = time.perf_counter()
    for route in ROUTES:  # an entry that serves no sampler in particular serves them all
        if not route.entry.methods or set(route.entry.methods) & set(methods):
            route.load()
    for spec in filter(records.is_supported, specs):
        for result in spec.results:
            records.record(spec, result).load_all_but_vector_kernels()
    _report("small calls", began)


def run(options: argparse.Namespace) -> int:
    if options.output and not options.arch:
        raise ValueError("-o needs --arch, such as --arch sm_80")
    methods = [_named(name) for name in options.names or [*METHODS, *catalogue()]]
    own = [method_in_edition(method, options.edition) for method in methods]
    specs = list(dict.fromkeys(spec for method in own for spec in method.specs))
    cards = range(0) if options.arch else devices.present().numbers
    if not options.arch:
        _for_the_host(methods + own, specs)
    if not options.arch and not options.names:
        began, _ = time.perf_counter(), (words.functions(), words.fill.compiled)
        _report("bit generator", began)
    for variant in (variant for spec in specs for variant in spec.variants()):
        began, program = time.perf_counter(), launch.program(variant)
        notes = [_for_architecture(program, arch, options.output) for arch in options.arch or ()]
        if not options.arch:
            kernel(variant, lanes_for(variant))
        for card in cards:
            with devices.cupy().cuda.Device(card):
                launch.load(program)
        _report(variant.name, began, notes)
    stored = options.output is None and (specs or not options.arch)
    if stored and not cache.kernel_folder().is_dir():
        raise OSError(f"nothing could be stored in {cache.folder()}; set NRNG_CACHE_DIR")
    return 0
