"""Fill the kernel cache ahead of time, or write PTX and cubins, which needs no GPU."""

import argparse
import contextlib
import re
import time
from functools import partial
from pathlib import Path

from nrng_kernels import cache
from nrng_kernels.cpu import threads
from nrng_kernels.cpu.kernel import lanes_for
from nrng_kernels.cuda import assembler, devices, launch, toolchain
from nrng_kernels.declared import METHODS, Method
from nrng_kernels.declared.editions import EDITIONS, method_in_edition
from nrng_kernels.specs import catalogue

from . import compilations
from .compilations import Task
from .files import replacing
from .sample import whole

SECONDS_EACH, MEGABYTES_EACH = 0.4, 0.035  # of a task, as a mean over all of them on one core
TASKS_FOR_A_PROCESS = 8  # fewer are not worth its start


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="NAME", help="samplers; by default, all")
    parser.add_argument(
        "--edition", type=int, choices=EDITIONS, default=1, help="of the values (1)"
    )
    parser.add_argument("--arch", action="append", help="a CUDA architecture, such as sm_80")
    parser.add_argument("-o", "--output", type=Path, help="the folder for .ptx and .cubin files")
    parser.add_argument("-j", "--jobs", type=whole, help="processes; by default, one for each core")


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


def _on_card(program: toolchain.Program) -> None:
    """All cards run the same PTX."""
    toolchain.portable_ptx(program)


def _for_architectures(program: toolchain.Program, options: argparse.Namespace) -> str:
    return "; ".join(_for_architecture(program, arch, options.output) for arch in options.arch)


def _tasks(options: argparse.Namespace, has_a_card: bool) -> list[Task]:
    methods = [_named(name) for name in options.names or [*METHODS, *catalogue()]]
    own = [method_in_edition(method, options.edition) for method in methods]
    specs = list(dict.fromkeys(spec for method in own for spec in method.specs))
    variants = [variant for spec in specs for variant in spec.variants()]
    if options.arch:
        return [
            Task(x.name, partial(_for_architectures, launch.program(x), options)) for x in variants
        ]
    tasks = compilations.of_entries(methods + own) + compilations.of_routines(methods + own)
    tasks += [
        x
        for spec in specs
        for result in spec.results
        for x in compilations.of_small_calls(spec, result)
    ]
    tasks += [] if options.names else [compilations.of_the_bit_generator()]
    tasks += [compilations.of_a_kernel(x, lanes_for(x)) for x in variants]
    if has_a_card:
        tasks += [
            Task(f"{x.name}, for GPUs", partial(_on_card, launch.program(x))) for x in variants
        ]
    return tasks


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"


def run(options: argparse.Namespace) -> int:
    from tqdm import tqdm

    if options.output and not options.arch:
        raise ValueError("-o needs --arch, such as --arch sm_80")
    if options.jobs == 0:
        raise ValueError("--jobs must be at least 1")
    listing = partial(_tasks, options, not options.arch and bool(devices.present().numbers))
    count, began = len(listing()), time.perf_counter()
    processes = options.jobs or max(min(threads.available(), count // TASKS_FOR_A_PROCESS), 1)
    print(
        f"{count:,} to compile, in {processes} process{'es' * (processes > 1)}: about "
        f"{_duration(count * SECONDS_EACH / processes)} and {count * MEGABYTES_EACH:.1f} MB in "
        f"{options.output or cache.folder()}, less for what is already stored",
        flush=True,
    )
    with contextlib.closing(compilations.completed(listing, processes)) as results:
        for done, (name, seconds, notes) in enumerate(
            tqdm(results, total=count, disable=None, leave=False), 1
        ):
            tqdm.write(f"{done:5}/{count}  {name:52}{seconds:6.2f} s  {notes}".rstrip())
    print(f"done in {_duration(time.perf_counter() - began)}")
    if options.output is None and count and not cache.can_store():
        raise OSError(f"nothing could be stored in {cache.folder()}; set NRNG_CACHE_DIR")
    return 0
