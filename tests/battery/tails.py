"""1e10 samples each against SciPy's CDF, in cells that reach to 1e-9 in both tails.

python3 bootstrap.py python -m tests.battery.tails [--seed N] [--edition N] [NAME ...]
"""

import argparse
import sys

import numpy as np
from scipy import stats

import nrng
from nrng._inspect.census import Census
from nrng._inspect.check import Report

COUNT, SLICE, LEVEL = 10**10, 10**5, 1e-4
CASES = {
    "normal": ((), stats.norm()),
    "exponential": ((), stats.expon()),
    "gamma": ((2.5,), stats.gamma(2.5)),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(CASES))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--edition", type=int, default=2)
    options, reports = parser.parse_args(), []
    for name in options.names or CASES:
        (args, truth), out = CASES[name], np.empty(SLICE)
        draw, census = (
            getattr(nrng.default_rng(options.seed, threads=1, edition=options.edition), name),
            Census(truth, COUNT, out.dtype),
        )
        for _ in range(COUNT // SLICE):
            census.add(draw(*args, out=out))
        reports.append(Report(COUNT, LEVEL, census.tests()))
        expected = COUNT * census.cells.probabilities[[0, -1]]
        print(f"{name}: {reports[-1]}")
        print(
            f"  outermost cells: {census.counts[[0, -1]]}, expected {expected.round(1)}", flush=True
        )
    sys.exit(not all(reports))
