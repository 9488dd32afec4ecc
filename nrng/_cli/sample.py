"""Draw samples, and write them out or print a summary."""

import argparse
import inspect
import json
import math
import re
import time
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from nrng_kernels.declared.editions import EDITIONS

from .._arguments.arrays import to_host
from .._generator.generator import Generator, default_rng, sampler_names
from .files import writer

CHUNK = 2**22  # numbers in memory at a time
SUMMARY_SLICE = 2**15  # stays in cache through the summary's passes
SHOWN, MOST_SHOWN = (
    5,
    45,
)  # samples that are printed; with more numbers than the second, some are left out
_SHARED = ("self", "size", "dtype", "out", "device")


def whole(text: str) -> int:
    try:
        number = Decimal(text)
        if number.is_finite() and 0 <= number < 2**1024 and number == int(number):
            return int(number)
    except InvalidOperation:
        pass
    raise argparse.ArgumentTypeError(f"must be a whole number >= 0, such as 1e8, got {text!r}")


def _value(text: str) -> Any:
    """A number, a list such as 1,2 or [[1,0],[0,1]], or else the text itself."""
    spelled = re.sub(r"(?<![\w.])\.(?=\d)", "0.", text.lower())
    spelled = spelled.replace("inf", "Infinity").replace("nan", "NaN")
    for attempt in (
        lambda: json.loads(spelled),
        lambda: float(text),
        lambda: json.loads(f"[{spelled}]"),
    ):
        try:
            return attempt()
        except ValueError:
            continue
    return text


def configure(parser: argparse.ArgumentParser) -> None:
    samplers = parser.add_subparsers(dest="sampler", required=True, metavar="SAMPLER")
    for name in sampler_names():
        method = getattr(Generator, name)
        parameters = inspect.signature(method).parameters
        if not {"size", "dtype", "out"} <= parameters.keys() or name == "sample":
            continue
        summary = (method.__doc__ or "").split("\n")[0].replace("%", "%%")
        command = samplers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(own_parser=command)
        command._negative_number_matcher = re.compile(r"-(\d|\.\d|inf)")  # as in --loc -1e3
        command.add_argument("-n", dest="count", type=whole, default=10**6, help="samples (1e6)")
        command.add_argument("--edition", type=int, choices=EDITIONS, help="of the values (1)")
        command.add_argument("--seed", type=whole, help="by default, from the system")
        command.add_argument("-o", "--output", help="a .npy or .csv file, or - for standard output")
        command.add_argument("--dtype")
        command.add_argument("--device", default="auto", help="auto, cpu, cuda or cuda:N")
        command.add_argument("--threads", type=whole)
        for parameter in parameters.values():
            if parameter.name not in _SHARED:
                default, required = parameter.default, parameter.default is parameter.empty
                how: dict[str, Any] = {"type": str if isinstance(default, str) else _value}
                command.add_argument(
                    f"--{parameter.name.replace('_', '-')}",
                    dest=f"={parameter.name}",
                    default=argparse.SUPPRESS,
                    required=required,
                    help=None if required else f"default: {default}",
                    **{"action": "store_true"} if default is False else how | {"metavar": "X"},
                )


class Summary:
    def __init__(self) -> None:
        self.count, self.mean, self.squares = 0, 0.0, 0.0
        self.least, self.most = math.inf, -math.inf

    def add(self, chunk: np.ndarray[Any, Any]) -> None:
        """Of complex numbers, both parts count."""
        numbers = chunk.reshape(-1).view(chunk.real.dtype)
        for start in range(0, numbers.size, SUMMARY_SLICE):
            part = numbers[start : start + SUMMARY_SLICE]
            deviations = part - (mean := part.mean(dtype=np.float64))
            shift = mean - self.mean  # merged as in Chan, Golub and LeVeque (1979)
            step = shift * (part.size / (self.count + part.size))
            self.squares += np.einsum("i,i", deviations, deviations) + shift * (step * self.count)
            self.count, self.mean = self.count + part.size, self.mean + step
            self.least = min(self.least, part.min().item())
            self.most = max(self.most, part.max().item())

    def __str__(self) -> str:
        mean, std = self.mean, math.sqrt(self.squares / self.count)
        return f"mean {mean:.6g}  std {std:.6g}  min {self.least:.6g}  max {self.most:.6g}"


def run(options: argparse.Namespace) -> int:
    from tqdm import tqdm

    if options.count >= 2**60:
        raise ValueError(f"-n must be below 2**60, got {options.count}")
    rng = default_rng(
        options.seed, device=options.device, threads=options.threads, edition=options.edition
    )
    given = {name[1:]: value for name, value in vars(options).items() if name.startswith("=")}
    if not given.get("replace", True):
        raise ValueError("--replace must be true: samples are drawn a chunk at a time")
    method, start = getattr(rng, options.sampler), rng.state
    # One trial sample checks the arguments, compiles the kernel and shows the result's form.
    began = time.perf_counter()
    lists = [np.shape(value) for value in given.values() if isinstance(value, list)]
    try:
        model = method(**given, size=1, dtype=options.dtype)
    except ValueError:
        if not lists:
            raise
        model = method(**given, size=(1, *np.broadcast_shapes(*lists)), dtype=options.dtype)
    rows = max(min(CHUNK // max(model.size, 1), options.count), 1)
    buffer = (
        np.empty((rows, *model.shape[1:]), model.dtype)
        if isinstance(model, np.ndarray)
        else model.repeat(rows, axis=0)
    )
    # A long call has other kernels than a single sample. This also touches the buffer's pages.
    if options.count:
        method(**given, out=buffer)
    rng.state, preparing, first = start, time.perf_counter() - began, model[:0]
    summary, seconds, shape = Summary(), 0.0, (options.count, *model.shape[1:])
    with (
        writer(options.output, shape, model.dtype) as write,
        tqdm(total=options.count, unit_scale=True, unit="", disable=None, leave=False) as bar,
        np.errstate(all="ignore"),
    ):
        for done in range(0, options.count, rows):
            began = time.perf_counter()
            chunk = to_host(method(**given, out=buffer[: options.count - done]))
            seconds += time.perf_counter() - began
            write(chunk)
            if options.output is None:
                summary.add(chunk)
                first = first if done else chunk[:SHOWN].copy()
            bar.update(len(chunk))
    if options.output != "-":
        plan = rng.plan(options.sampler, rows, dtype=options.dtype)
        place = (
            plan.device
            if plan.threads == 0
            else f"{plan.threads} CPU thread{'s' * (plan.threads > 1)}"
        )
        seed = start["seed_sequence"]["entropy"]
        print(f"{options.sampler}: {options.count:,} samples, {model.dtype}, seed {seed}")
        if first.size:
            options_of_numbers: Any = {"precision": 6, "separator": ", ", "threshold": MOST_SHOWN}
            print(f"first: {np.array2string(first, prefix='first: ', **options_of_numbers)}")
        if options.output or summary.count:
            print(f"wrote {options.output}" if options.output else summary)
        if seconds:
            print(
                f"{options.count / seconds / 1e6:,.1f} million samples/s ({seconds:.3g} s drawing, {place})"
            )
            print(f"before that, {preparing:.2f} s to compile or load the kernels")
    return 0
