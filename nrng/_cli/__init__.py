"""The `nrng` command."""

import _thread
import argparse
import os
import signal
import sys
import threading
from collections.abc import Sequence
from typing import Any

from .._version import __version__
from . import bench, compile, info, sample, selftest

COMMANDS = {
    "sample": sample,
    "info": info,
    "selftest": selftest,
    "bench": bench,
    "compile": compile,
}
BY_A_SIGNAL = 128  # A command that a signal ends exits with this plus the signal's number.
FINALISER_SECONDS = 0.01  # A finaliser has usually returned after this long.


def _terminate(number: int, frame: object) -> None:
    raise SystemExit(BY_A_SIGNAL + number)  # unwinds, so unfinished files are removed


def _repeat_a_lost_signal(unraisable: Any) -> None:
    """Python discards what a handler raises inside a finaliser, and compiling runs many of those."""
    error = unraisable.exc_value
    if isinstance(error, KeyboardInterrupt):
        number = signal.SIGINT
    elif isinstance(error, SystemExit) and isinstance(error.code, int) and error.code > BY_A_SIGNAL:
        number = signal.Signals(error.code - BY_A_SIGNAL)
    else:
        return sys.__unraisablehook__(unraisable)
    threading.Timer(FINALISER_SECONDS, _thread.interrupt_main, [number]).start()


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
    earlier, sys.unraisablehook = sys.unraisablehook, _repeat_a_lost_signal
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
    finally:
        sys.unraisablehook = earlier
