"""What a simulation keeps by default, and what it refuses to keep."""

from nrng_kernels.trials.outcome import Outcome

from .batches import batches_for
from .buckets import MOST_BUCKETS
from .study.study import Study
from .totals import Wanted

WIDEST_BY_DEFAULT, WIDEST_COV = 128, 4096  # components whose covariance is kept
MOST_COLUMNS = (
    2**20
)  # of a study; each takes about 1 KB, and three times that while sums are merged
MOST_NUMBERS = 2**27  # in a study's covariances, in its tallies, or in its buckets
MOST_COUNTED_APART = 256  # components of all cells; each then has up to 4 MB of buckets


def wanted_of(study: Study, outcome: Outcome, n: int, quantiles: bool, cov: bool | None) -> Wanted:
    width, cells, design = outcome.width, max(study.cells, 1), study.design
    if cov and width > WIDEST_COV:
        raise ValueError(f"cov can be kept for at most {WIDEST_COV:,} components, got {width:,}")
    is_small = width <= WIDEST_BY_DEFAULT and cells * width**2 <= WIDEST_COV**2
    counts_apart = quantiles and design != "iid" and cells * width <= MOST_COUNTED_APART
    wanted = Wanted(
        outcome.form, width, design, study.job.bins, width > 1 and (is_small if cov is None else cov),
        quantiles, outcome.may_be_none, 0, counts_apart,
        study.cells, study.directions.count, study.scored,
    )  # fmt: skip
    if study.cells:
        _check_size(wanted, n)
    is_plain = wanted.columns == 1 or wanted.only_moments and not study.cells
    return (
        wanted
        if is_plain or design == "sobol"
        else wanted._replace(batches=batches_for(wanted.columns))
    )


def _check_size(wanted: Wanted, n: int) -> None:
    needs = {
        "means": (wanted.columns, MOST_COLUMNS),
        "covariances": (wanted.cov * wanted.cells * wanted.width**2, MOST_NUMBERS),
        "bins of tallies": (wanted.cells * wanted.bins, MOST_NUMBERS),
        "buckets for quantiles": (
            wanted.quantiles * wanted.cells * wanted.width * min(n, MOST_BUCKETS),
            MOST_NUMBERS,
        ),
    }
    for what, (count, most) in needs.items():
        if count > most:
            raise ValueError(
                f"over and wrt would need {count:,} {what}, and at most {most:,} are kept in memory; "
                "run the sweep in parts with one seed"
            )
