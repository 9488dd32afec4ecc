"""1e10 samples each against SciPy's CDF, in cells that reach to 1e-9 in both tails.

python3 bootstrap.py python -m tests.battery.tails [NAME ...]
"""

import sys

import numpy as np
from scipy import stats

import nrng
from nrng._inspect.check import Tally

COUNT, SLICE, LEVEL = 10**10, 10**5, 1e-4
CASES = {
    "normal": ((), stats.norm()),
    "exponential": ((), stats.expon()),
    "gamma": ((2.5,), stats.gamma(2.5)),
}

if __name__ == "__main__":
    reports = []
    for name in sys.argv[1:] or CASES:
        (args, truth), out = CASES[name], np.empty(SLICE)
        draw, tally = getattr(nrng.default_rng(1, threads=1), name), Tally(truth, COUNT, out.dtype)
        for _ in range(COUNT // SLICE):
            tally.add(draw(*args, out=out))
        reports.append(tally.report(LEVEL))
        expected = COUNT * tally.cells.probabilities[[0, -1]]
        print(f"{name}: {reports[-1]}")
        print(
            f"  outermost cells: {tally.counts[[0, -1]]}, expected {expected.round(1)}", flush=True
        )
    sys.exit(not all(reports))
