"""Run a command in the project's own environment, `.venv`, setting that up first if need be.

    python3 bootstrap.py nrng sample normal -n 1e8 --seed 1
    python3 bootstrap.py pytest

Only what the command needs is installed.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
BIN = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
EXTRAS = {
    "pytest": "test",
    "ruff": "lint",
    "mypy": "lint",
    "bench": "bench",
    "tests": "test",
    "mkdocs": "docs",
}


def install(extra: str) -> None:
    stamp = ENVIRONMENT / f"installed-{extra or 'core'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing nrng{f'[{extra}]' if extra else ''} into .venv ...", file=sys.stderr)
    if not any(BIN.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    target = f"{ROOT}[{extra}]" if extra else str(ROOT)
    pip = [str(BIN / "python"), "-m", "pip", "install", "--quiet", "--editable", target]
    if subprocess.call(pip, stdout=sys.stderr):
        sys.exit("The installation failed; pip's messages are above.")
    stamp.write_text(wanted)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("nrng needs Python 3.11 or newer.")
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    program, *arguments = sys.argv[1:]
    module = arguments[1].split(".")[0] if arguments[:1] == ["-m"] and arguments[1:] else program
    install(EXTRAS.get(module, ""))
    command = [str(BIN / program), *arguments]
    if os.name == "nt":
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)


if __name__ == "__main__":
    main()
