"""Fill the kernel cache ahead of time, or write PTX and cubins, which needs no GPU."""

import argparse
import re
import time
from pathlib import Path

from nrng_kernels import cache
from nrng_kernels.cpu.builtin import filler
from nrng_kernels.cpu.kernel import kernel, lanes_for
from nrng_kernels.cuda import devices, launch, toolchain
from nrng_kernels.specs import catalogue

from .._generator.generator import sampler_names, specs_of
from .files import replacing


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="samplers; by default, all")
    parser.add_argument("--arch", action="append", help="a CUDA architecture, such as sm_80")
    parser.add_argument("-o", "--output", type=Path, help="the folder for .ptx and .cubin files")


def _for_architecture(program: toolchain.Program, arch: str, folder: Path | None) -> str:
    ptx = toolchain.to_ptx(program, arch)
    cubin, report = toolchain.assemble(ptx, arch)
    if folder is None:
        toolchain.to_cubin(program, arch)
    else:
        folder.mkdir(parents=True, exist_ok=True)
        for suffix, content in ("ptx", ptx.encode()), ("cubin", cubin):
            with replacing(folder / f"{program.name}.{arch}.{suffix}") as stream:
                stream.write(content)
    return ", ".join([arch, *re.findall(r"\d+ registers|\d+ bytes spill stores", report)])


def _cards() -> range:
    try:
        return range(devices.cupy().cuda.runtime.getDeviceCount())
    except toolchain.CudaUnavailableError:
        return range(0)


def run(options: argparse.Namespace) -> int:
    if options.output and not options.arch:
        raise ValueError("-o needs --arch, such as --arch sm_80")
    known = catalogue()
    for name in options.names:
        if name not in known and name not in sampler_names():
            raise ValueError(f"NAME must be one of {', '.join(sampler_names())}; got {name!r}")
    groups = (
        specs_of(name) if name in sampler_names() else [known[name]] for name in options.names
    )
    specs = dict.fromkeys(spec for group in groups for spec in group) or known.values()
    cards = range(0) if options.arch else _cards()
    filler()
    for variant in (variant for spec in specs for variant in spec.variants()):
        began, program = time.perf_counter(), launch.program(variant)
        notes = [_for_architecture(program, arch, options.output) for arch in options.arch or ()]
        if not options.arch:
            kernel(variant, lanes_for(variant))
        for card in cards:
            with devices.cupy().cuda.Device(card):
                launch.load(program)
        print(f"{variant.name:44}{time.perf_counter() - began:6.2f} s  {'; '.join(notes)}".rstrip())
    if options.output is None and not (cache.folder() / cache.source_digest()).is_dir():
        raise OSError(f"nothing could be stored in {cache.folder()}; set NRNG_CACHE_DIR")
    return 0
