"""`from_scipy` and `from_pdf` across SciPy's continuous distributions, judged by SciPy's CDF:

python3 bootstrap.py python -m tests.support.catalogue [NAME ...]

The test suite runs those that SciPy evaluates quickly.
"""

import sys
import time
import warnings

import numpy as np
from scipy import stats
from scipy.stats._distr_params import distcont

import nrng

TOLERANCE = 1e-10
TAILS = 10.0 ** -np.arange(2, 13)
U = np.sort(np.r_[(np.arange(200) + 0.37) / 200, TAILS, 1 - TAILS])
ROUTES = {
    "from_scipy": nrng.from_scipy,
    "from_pdf": lambda frozen: nrng.from_pdf(frozen.pdf, frozen.support()),
}


def excess(d, cdf, u=U):
    """The u-error beyond the mass of the two floats on either side."""
    x = d.ppf(u)
    step = 2 * np.spacing(np.abs(x))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return max((cdf(x - step) - u).max(), (u - cdf(x + step)).max())


if __name__ == "__main__":
    for name, shapes in distcont:
        for route, convert in ROUTES.items() if name in sys.argv[1:] or not sys.argv[1:] else ():
            frozen, began = getattr(stats, name)(*shapes), time.perf_counter()
            try:
                d = convert(frozen)
                seconds, error = time.perf_counter() - began, excess(d, frozen.cdf)
                verdict = f"{error:8.1e} {seconds:7.2f} s {'' if error <= TOLERANCE else 'MISSED'}"
            except ValueError as refusal:
                verdict = f"REFUSED: {refusal}"
            print(f"{name:20}{route:12}{verdict}", flush=True)
