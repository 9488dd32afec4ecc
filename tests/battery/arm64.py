"""Runs the pinned values, the compiled entries and the bit generator on an emulated arm64.

    python3 bootstrap.py python -m tests.battery.arm64 [PYTEST ARGUMENTS]

It needs Debian with qemu-user. It downloads Debian's arm64 Python and the aarch64 wheels into the
folder `build/arm64`, and installs nothing on the system.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
DEBIAN_PACKAGES = "python3", "libstdc++6"
TEST_PACKAGES = "pytest", "pytest-xdist", "hypothesis", "mpmath", "cffi", "pandas", "dask", "tblib"
WHEEL_TAGS = "manylinux_2_28_aarch64", "manylinux_2_27_aarch64", "manylinux2014_aarch64"
TESTS = "tests/entries", "tests/protocol/test_bit_generator.py", "tests/kernels/test_language.py"
CPU = "neoverse-n1"  # that of Graviton 2


def unpack_python(folder: Path) -> None:
    """apt gets a state of its own, in which nothing is installed yet."""
    for part in "lists/partial", "downloaded/partial":
        (folder / "apt" / part).mkdir(parents=True, exist_ok=True)
    (folder / "apt/status").touch()
    settings = {
        "APT::Architecture": "arm64",
        "APT::Architectures": "arm64",
        "Dir::State": folder / "apt",
        "Dir::State::status": folder / "apt/status",
        "Dir::Cache": folder / "apt",
        "Dir::Cache::archives": folder / "apt/downloaded",
    }
    apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
    subprocess.check_call([*apt, "update"])
    subprocess.check_call([*apt, "install", "-d", "--no-install-recommends", *DEBIAN_PACKAGES])
    for package in (folder / "apt/downloaded").glob("*.deb"):
        subprocess.check_call(["dpkg-deb", "--extract", package, folder / "system"])


def unpack_wheels(folder: Path) -> None:
    version = (folder / "system/usr/bin/python3").readlink().name.removeprefix("python")
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    subprocess.check_call([
        sys.executable, "-m", "pip", "install", "--quiet", "--only-binary=:all:", "--no-compile",
        f"--target={folder / 'wheels'}", f"--python-version={version}",
        *(f"--platform={tag}" for tag in WHEEL_TAGS), *needed, *TEST_PACKAGES,
    ])  # fmt: skip


def launcher(folder: Path) -> Path:
    """A script that stands for the emulated Python, so that the tests can start further ones."""
    script, system = folder / "python", folder / "system"
    script.write_text(
        f'#!/bin/sh\nexport PYTHONHOME="{system}/usr" PYTHONPATH="{ROOT}:{ROOT}/kernels:{folder}/wheels"\n'
        f'exec qemu-aarch64 -cpu {CPU} -L "{system}" -0 "$0" "{system}/usr/bin/python3" "$@"\n'
    )
    script.chmod(0o755)
    return script


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--folder", type=Path, default=ROOT / "build/arm64")
    options, chosen = parser.parse_known_args()
    if missing := [name for name in ("qemu-aarch64", "apt-get") if not shutil.which(name)]:
        parser.error(f"{missing[0]} is needed: on Debian, install qemu-user")
    folder = options.folder.absolute()
    if not (folder / "python").exists():
        unpack_python(folder)
        unpack_wheels(folder)
    # The emulator shows the host's /proc/cpuinfo, from which LLVM would learn nothing.
    processor = {"NUMBA_CPU_NAME": CPU, "NUMBA_CPU_FEATURES": "+neon"}
    environment = os.environ | processor | {"NRNG_TEST_CACHE": str(folder / "kernels")}
    tests = chosen or ["tests/test_known_answers.py", *TESTS, "-k", "not other_cpu_targets"]
    with_long_cases = "-m", ""
    command = [launcher(folder), "-m", "pytest", *with_long_cases, *tests]
    return subprocess.call(command, cwd=ROOT, env=environment)


if __name__ == "__main__":
    sys.exit(main())
