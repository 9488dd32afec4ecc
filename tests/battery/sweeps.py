"""The exhaustive forms of checks that the suite makes on a sample.

python3 bootstrap.py python -m tests.battery.sweeps [NAME ...]
"""

import argparse
import os
import subprocess
import sys

PROPERTIES = (
    "tests/entries",
    "tests/api/test_against_numpy.py",
    "tests/api/test_lcg.py",
    "tests/api/test_state.py",
    "tests/api/test_tables_setting.py",
    "tests/api/test_whole_ranges.py",
    "tests/distributions/test_units.py",
)
ON_THE_MOCK = "-m", "tests.support.mock_gpu"
# For each sweep: Python's arguments, and its additions to the environment.
SWEEPS = {
    "marked": (["-m", "pytest", "-q", "-m", "long"], {}),
    "properties": (["-m", "pytest", "-q", "-m", "", *PROPERTIES], {"NRNG_TEST_EXAMPLES": "400"}),
    "trials": (
        ["-m", "pytest", "-q", "tests/simulation/test_random_trials.py"],
        {"NRNG_TEST_TRIALS": "1000"},
    ),
    "kernels": ([*ON_THE_MOCK, "-m", "tests.support.every_kernel"], {}),
    "assembler": (["-m", "tests.support.audit"], {}),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SWEEPS))
    names, failed = parser.parse_args().names or SWEEPS, []
    if unknown := set(names) - set(SWEEPS):
        parser.error(f"NAME must be one of {', '.join(SWEEPS)}; got {', '.join(unknown)}")
    for name in names:
        arguments, settings = SWEEPS[name]
        if subprocess.call([sys.executable, *arguments], env=settings | dict(os.environ)):
            failed.append(name)
    print(f"Failed: {', '.join(failed)}" if failed else "All sweeps passed.")
    sys.exit(bool(failed))
