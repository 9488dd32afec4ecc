"""Measures how often `interval()` covers the truth, for each problem, design and size.

    python3 bootstrap.py python -m tests.battery.coverage [--seeds 400] [PROBLEM...]

A cell is the percentage of seeds that were covered, and then that of those with a warning, if any.
"""

import argparse
import itertools
import sys
from concurrent.futures import ProcessPoolExecutor

from ..support.coverage import DESIGNS, PROBLEMS, measured

SIZES = [2**power for power in range(8, 17)]


def row(name, design, seeds):
    return [measured(PROBLEMS[name], design, n, seeds) for n in SIZES]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seeds", type=int, default=400)
    parser.add_argument("names", nargs="*", default=list(PROBLEMS))
    options, failures = parser.parse_args(), 0
    rows = list(itertools.product(options.names, DESIGNS, [options.seeds]))
    print(f"{'':36}" + "".join(f"{n:<10}" for n in SIZES))
    with ProcessPoolExecutor() as pool:
        for (name, design, _), found in zip(rows, pool.map(row, *zip(*rows))):
            print(f"{name:24}{design:12}", end="")
            for shares in found:
                failures += (has_failed := not shares.are_honest(PROBLEMS[name]))
                warned = (
                    f"/{100 * shares.warned:.2g}".replace("1e+02", "100") if shares.warned else ""
                )
                print(
                    f"{100 * shares.covered:.0f}{warned}{' !' if has_failed else ''}".ljust(10),
                    end="",
                )
            print(flush=True)
    print(
        f"{failures} of {len(rows) * len(SIZES)} cells mislead too often, or warn of an ordinary problem"
    )
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
