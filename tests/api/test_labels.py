"""Arguments are paired by position, so labels that disagree get a warning."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import nrng

MEAN = pd.Series([0.2, 0.3, 0.5], ["oil", "gas", "tin"])
COV = pd.DataFrame(np.eye(3), MEAN.index, MEAN.index)
CALLS = {
    "multivariate_normal": lambda rng, order: rng.multivariate_normal(MEAN[order], COV),
    "multivariate_t": lambda rng, order: rng.multivariate_t(MEAN[order], COV, 5),
    "truncated_multivariate_normal": lambda rng, order: rng.truncated_multivariate_normal(
        MEAN, COV, MEAN[order], 9
    ),
    "normal": lambda rng, order: rng.normal(MEAN, MEAN[order]),
    "choice": lambda rng, order: rng.choice(MEAN, p=MEAN[order]),
    "sample": lambda rng, order: rng.sample(stats.norm(), low=MEAN, high=MEAN[order] + 1),
    "discrete": lambda rng, order: nrng.discrete(MEAN, MEAN[order]),
    "from_samples": lambda rng, order: nrng.from_samples(MEAN, MEAN[order]),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", CALLS)
def test_labels_in_different_orders_are_named_before_any_draw(name):
    rng = nrng.default_rng(1)
    CALLS[name](rng, ["oil", "gas", "tin"])
    before = rng.state
    with pytest.raises(UserWarning, match=f"^{name}: labels.*'gas', 'oil', 'tin'"):
        CALLS[name](rng, ["gas", "oil", "tin"])
    assert rng.state == before


def test_a_matrix_whose_rows_and_columns_disagree_gets_a_warning():
    with pytest.warns(UserWarning, match="index of cov.*columns of cov"):
        nrng.default_rng(1).multivariate_normal(
            np.zeros(3), COV[["gas", "oil", "tin"]], check_valid="ignore"
        )


@pytest.mark.filterwarnings("error")
def test_labels_that_have_nothing_to_do_with_each_other_get_none():
    assert nrng.default_rng(1).multivariate_normal(MEAN, pd.DataFrame(np.eye(3))).shape == (3,)
