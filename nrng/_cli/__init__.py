"""The `nrng` command."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence

from .._version import __version__
from . import bench, compile, info, sample, selftest

COMMANDS = {
    "sample": sample,
    "info": info,
    "selftest": selftest,
    "bench": bench,
    "compile": compile,
}


def _terminate(number: int, frame: object) -> None:
    raise SystemExit(128 + number)  # unwinds, so unfinished files are removed


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="nrng", description="Random samples, fast.")
    parser.add_argument("--version", action="version", version=f"nrng {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        module.configure(commands.add_parser(name, help=module.__doc__, description=module.__doc__))
    options, unknown = parser.parse_known_args(argv)
    if unknown:  # the innermost parser knows the options that were meant
        own = getattr(options, "own_parser", commands.choices[options.command])
        own.exit(
            2,
            f"{own.format_help()}\n{own.prog}: error: unrecognized arguments: {' '.join(unknown)}\n",
        )
    for name in "SIGTERM", "SIGHUP":
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _terminate)
    try:
        status = COMMANDS[options.command].run(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader has had enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        print("nrng: interrupted", file=sys.stderr)
        return 130
    except (ValueError, TypeError, OverflowError, RuntimeError, OSError, MemoryError) as error:
        print(f"nrng: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError | TypeError | OverflowError) else 1
