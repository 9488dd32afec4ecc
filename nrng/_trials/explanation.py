"""Numba's report on a trial that it cannot compile, cut down to one cause and the user's line."""

import dis
import linecache
import re
import traceback
import types
from collections.abc import Iterator
from typing import Any

from nrng_kernels.trials.fingerprint import Fingerprint

LONGEST_CAUSE = 200  # characters
# The lines of a report that name a cause, the most telling first, and how each is worded.
CAUSES = {
    r"(?:TypingError: )?((?:[\w.]+: )?[^:]*(?:must (?:be|return)|nrng stream).*)": "{}",
    r"(?:\w+: )*((?:Untyped global name|Unknown attribute|Can(?:no|')t unify|name '\w+' is not).*)": "{}",
    r"(Use of unsupported opcode \(\w+\)).*": "{}",
    r">>> (.*)": "there is no {}",
}
_NOT_THE_USERS = re.compile(r"[/\\](nrng[/\\]_|nrng_kernels[/\\]|numba[/\\])|^<string>$")


def _places(error: Exception, report: str, fingerprint: Fingerprint) -> Iterator[tuple[str, Any]]:
    """Files and lines that may be at fault, the innermost first. Numba has no one way to give them."""
    yield from re.findall(r'File "(.*)", line (\d+)', report)
    yield from re.findall(r"Raised from (.*) \((\d+)\)", report)
    if undefined := re.search(r"name '(\w+)' is not defined", report):
        for code in (x for x in fingerprint.objects if isinstance(x, types.CodeType)):
            for step in dis.get_instructions(code):
                if step.opname == "LOAD_GLOBAL" and step.argval == undefined[1]:
                    lines = (
                        line for start, end, line in code.co_lines() if start <= step.offset < end
                    )
                    yield code.co_filename, next(lines)
    for frame, _ in reversed(list(traceback.walk_tb(error.__traceback__))):
        location: Any = getattr(frame.f_locals.get("self"), "__dict__", {}).get("loc")
        if hasattr(location, "filename"):
            yield location.filename, location.line


def explained(error: Exception, fingerprint: Fingerprint) -> TypeError:
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = [line.strip() for line in report.splitlines()]
    named = (
        words.format(found[1])
        for pattern, words in CAUSES.items()
        for line in lines
        if (found := re.fullmatch(pattern, line))
    )
    others = (line for line in lines if line and not line.startswith("Failed in"))
    cause = next(named, None) or next(others, "a call has arguments that Numba cannot take")
    cause = re.sub(r" of type Module\(<module '([\w.]+)'.*", r" of \1", cause)
    users = (
        f'File "{file}", line {line}: {linecache.getline(file, int(line)).strip()}\n'
        for file, line in _places(error, report, fingerprint)
        if not _NOT_THE_USERS.search(file)
    )
    return TypeError(
        f"trial cannot be compiled: {cause[:LONGEST_CAUSE]}\n{next(users, '')}"
        "A trial may use its stream, numbers, arrays, math and functions that do likewise. "
        "To run it as plain Python, call trial(nrng.stream(0, 0), *args)."
    )
