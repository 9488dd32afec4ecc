"""TestU01's Crush on the raw words, each as two of 32 bits. It needs that library's shared objects.

python3 bootstrap.py python -m tests.battery.crush [--library PATH] [--small] [SOURCE ...]
"""

import argparse
import contextlib
import ctypes.util
import re
import subprocess
import sys
import tempfile

from .words import SOURCES

# TestU01 reports a p-value within 1e-3 of 0 or 1, which one of Crush's 144 does in a quarter of all runs.
# Its guide calls those within 1e-10 clear failures.
FAILURE = 1e-10
READER = """
import ctypes, sys
library = ctypes.CDLL(sys.argv[1])
library.ufile_CreateReadBin.restype = ctypes.c_void_p
source = library.ufile_CreateReadBin(b"/dev/stdin", ctypes.c_long(2**16))
getattr(library, sys.argv[2])(ctypes.c_void_p(source))
ctypes.CDLL(None).fflush(None)
"""


def summary(chunks, library, battery):
    with tempfile.TemporaryFile("w+") as report:
        command = [sys.executable, "-c", READER, library, battery]
        with subprocess.Popen(
            command, bufsize=0, stdin=-1, stdout=report, pipesize=2**20
        ) as reader:
            with contextlib.suppress(BrokenPipeError):
                while True:
                    reader.stdin.write(next(chunks))
        report.seek(0)
        _, found, text = report.read().partition("========= Summary results")
    assert found, "TestU01 did not finish"
    return text


def has_failed(text):
    small = re.findall(r"(\d[.\d]*e\s*-\d+)$", text, re.M)
    return bool(re.search(r"eps1?\s*$", text, re.M)) or any(
        float(p.replace(" ", "")) < FAILURE for p in small
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", metavar="SOURCE", help=", ".join(SOURCES))
    parser.add_argument("--library", default=ctypes.util.find_library("testu01"))
    parser.add_argument("--small", action="store_true", help="run SmallCrush")
    options, failed = parser.parse_args(), False
    if options.library is None:
        parser.error("libtestu01 was not found; give its path as --library")
    for name in options.sources or ["tile_order"]:
        text = summary(SOURCES[name](), options.library, f"bbattery_{'Small' * options.small}Crush")
        print(name, text, flush=True)
        failed |= has_failed(text)
    sys.exit(failed)
