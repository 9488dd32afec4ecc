"""Fresh interpreters, for what depends on a process's environment or life."""

import os
import subprocess
import sys
from pathlib import Path

from . import mock_gpu

ROOT = Path(__file__).parents[2]
# The options of a Dask cluster that listens on nothing else.
LOOPBACK = {
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
}


def start(*arguments, cwd=ROOT, **environment):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process, timeout=1800):
    try:
        out, errors = process.communicate(timeout=timeout)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    return out.strip()


def on_a_gpu(code, folder, **environment):
    """Runs a script on the real cards, or else on the mock's."""
    (script := Path(folder, "script.py")).write_text(code)
    mock = ["-m", "tests.support.mock_gpu"] * mock_gpu.is_needed()
    return finish(start(*mock, script, **environment), timeout=600)


def run(code, **environment):
    return finish(start("-c", code, **environment), timeout=300)


def call_in_a_new_process(function):
    """For a test's function that may crash, or needs the main thread, which alone gets Ctrl-C."""
    assert run(f"import {function.__module__} as m; m.{function.__name__}(); print('ok')") == "ok"
