"""What each sampler runs. This is the one place that ties a method's name to its specs.

The methods of a generator, their compiled entries, streams, Dask arrays, the command line and the
generic tests all read it. A variable's name here is the name of the method.
"""

from collections.abc import Mapping
from typing import Any

from .batch import unrolled
from .cpu.routine import Routine
from .routines import (
    blocked_cholesky,
    chances,
    cholesky,
    grown_graphs,
    large_haar,
    large_wishart,
    products,
)
from .routines import shuffle as swaps
from .spec import Spec
from .specs import beta as beta_specs
from .specs import binomial as binomial_specs
from .specs import categorical as categorical_specs
from .specs import chisquare as chisquare_specs
from .specs import copula as copula_specs
from .specs import covariances as covariances_specs
from .specs import directions as directions_specs
from .specs import dirichlet as dirichlet_specs
from .specs import exponential as exponential_specs
from .specs import gamma as gamma_specs
from .specs import geometric as geometric_specs
from .specs import graphs as graphs_specs
from .specs import haar as haar_specs
from .specs import hypergeometric as hypergeometric_specs
from .specs import integers as integers_specs
from .specs import kernel_estimate as kernel_estimate_specs
from .specs import location_scale as location_scale_specs
from .specs import multivariate_normal as multivariate_normal_specs
from .specs import normal as normal_specs
from .specs import poisson as poisson_specs
from .specs import quantile_cubics as quantile_cubics_specs
from .specs import quantile_table as quantile_table_specs
from .specs import regions as regions_specs
from .specs import scattered as scattered_specs
from .specs import sequential as sequential_specs
from .specs import single_cubics as single_cubics_specs
from .specs import sobol as sobol_specs
from .specs import stable as stable_specs
from .specs import student as student_specs
from .specs import tilted_normal as tilted_normal_specs
from .specs import truncated_normal as truncated_normal_specs
from .specs import uniform as uniform_specs
from .specs import vonmises as vonmises_specs
from .specs import wald as wald_specs
from .specs import weights as weights_specs
from .specs import wishart as wishart_specs
from .specs import zipf as zipf_specs
from .specs.alias import Tabulated, alias
from .tables import alias as alias_table
from .tables import counts

MOST_UNROLLED = 4  # dimensions; up to this many, a point is built in registers
ANY_DIMENSION = None  # the key of the spec that serves the dimensions that have none of their own

FACTORING = (
    cholesky.factoring,
    blocked_cholesky.symmetrising,
    blocked_cholesky.panel,
    products.tiles,
)


class Method:
    """The compiled code behind one sampler.

    choices: its specs, by the option or the role that selects each. The first is `spec`.
    routines: the host routines that it may need.
    elementwise: whether its samples are single numbers, and all its parameters broadcast.
    axes: otherwise, the parameters that broadcast, and how many last axes of each belong to one sample.
    """

    def __init__(
        self,
        choices: Spec | Mapping[Any, Spec],
        *routines: Routine,
        elementwise: bool = False,
        axes: Mapping[str, int] = {},
    ) -> None:
        self.choices: dict[Any, Spec] = (
            {None: choices} if isinstance(choices, Spec) else dict(choices)
        )
        self.specs, self.routines = list(dict.fromkeys(self.choices.values())), list(routines)
        self.elementwise, self.axes = elementwise, axes
        if self.specs:
            self.spec = self.specs[0]
        if elementwise and isinstance(table := self.spec.specialise, Tabulated):
            self.specs.append(alias)
            self.routines += [table.describe, counts.build]

    def in_dimension(self, dim: int) -> Spec:
        return self.choices.get(dim) or self.choices[ANY_DIMENSION]


def _numbers(choices: Spec | Mapping[Any, Spec]) -> Method:
    return Method(choices, elementwise=True)


def _points(general: Spec, closed_forms: Mapping[int, Spec] = {}, lowest: int = 1) -> Method:
    small = range(lowest, MOST_UNROLLED + 1)
    own = {dim: closed_forms.get(dim) or unrolled(general, dim) for dim in small}
    return Method({ANY_DIMENSION: general, **own})


random = _numbers(uniform_specs.RANDOM)
uniform = _numbers(uniform_specs.uniform)
integers = _numbers(integers_specs.integers)
bytes = Method(uniform_specs.words)

normal = standard_normal = _numbers(normal_specs.METHODS)
lognormal = _numbers(normal_specs.lognormal)
truncated_normal = _numbers(truncated_normal_specs.truncated_normal)
complex_normal = Method(normal_specs.complex_normal, axes={"loc": 0, "scale": 0})
stable = _numbers(stable_specs.stable)
standard_t = _numbers(student_specs.METHODS)
wald = _numbers(wald_specs.wald)
vonmises = _numbers(vonmises_specs.vonmises)

gamma = standard_gamma = _numbers(gamma_specs.gamma)
loggamma = _numbers(gamma_specs.loggamma)
beta = _numbers(beta_specs.METHODS)
chisquare = _numbers(chisquare_specs.chisquare)
noncentral_chisquare = _numbers(chisquare_specs.noncentral_chisquare)
f = _numbers(chisquare_specs.f)
noncentral_f = _numbers(chisquare_specs.noncentral_f)

exponential = standard_exponential = _numbers(exponential_specs.exponential)
rayleigh = _numbers(exponential_specs.rayleigh)
weibull = _numbers(exponential_specs.weibull)
pareto = _numbers(
    {"lomax": exponential_specs.pareto, "classical": exponential_specs.pareto_classical}
)
power = _numbers(exponential_specs.power)
cauchy = standard_cauchy = _numbers(location_scale_specs.cauchy)
laplace = _numbers(location_scale_specs.laplace)
logistic = _numbers(location_scale_specs.logistic)
gumbel = _numbers(location_scale_specs.gumbel)
triangular = _numbers(location_scale_specs.triangular)

bernoulli = _numbers(binomial_specs.bernoulli)
binomial = _numbers(binomial_specs.binomial)
poisson = _numbers(poisson_specs.poisson)
negative_binomial = _numbers(poisson_specs.negative_binomial)
geometric = _numbers(geometric_specs.geometric)
logseries = _numbers(geometric_specs.logseries)
hypergeometric = _numbers(hypergeometric_specs.hypergeometric)
zipf = _numbers(zipf_specs.zipf)

multivariate_normal = Method(
    {
        "one": multivariate_normal_specs.multivariate_normal,
        "each": covariances_specs.multivariate_normal_each,
        "factors": covariances_specs.factor_each,
        **covariances_specs.IN_REGISTERS,
    },
    *FACTORING,
    axes={"mean": 1, "cov": 2},
)
truncated_multivariate_normal = Method(
    {
        "samples": tilted_normal_specs.truncated_multivariate_normal,
        "pilot": tilted_normal_specs.tilted_pilot,
        "intervals": tilted_normal_specs.normal_interval,
    },
    *FACTORING,
)
multivariate_t = Method(multivariate_normal_specs.multivariate_t, *FACTORING)
dirichlet = Method(
    dirichlet_specs.METHODS | {("each", name): x for name, x in dirichlet_specs.FOR_EACH.items()},
    axes={"alpha": 1},
)
categorical = Method(
    {
        "indices": categorical_specs.categorical,
        "p": categorical_specs.sums_of_probabilities,
        "logits": categorical_specs.sums_of_logits,
        ("short", "p"): categorical_specs.categorical_of_probabilities,
        ("short", "logits"): categorical_specs.categorical_of_logits,
    },
    axes={"p": 1, "logits": 1},
)
multinomial = Method(binomial_specs.multinomial, chances.conditioning)
multivariate_hypergeometric = Method(hypergeometric_specs.multivariate_hypergeometric)

orthogonal = Method(
    {ANY_DIMENSION: haar_specs.orthogonal, 3: haar_specs.orthogonal_3d},
    *large_haar.orthogonal.routines,
)
unitary = Method(haar_specs.unitary, *large_haar.unitary.routines)
wishart = Method(wishart_specs.wishart, *FACTORING, large_wishart.bartlett, large_wishart.mirrored)

box = _points(regions_specs.box)
disk = Method({"inversion": regions_specs.disk, "rejection": regions_specs.disk_rejection})
ball = _points(regions_specs.ball, {2: disk.spec, 3: regions_specs.ball_3d})
sphere = _points(
    directions_specs.sphere, {2: directions_specs.sphere_2d, 3: directions_specs.sphere_3d}
)
hemisphere = Method(directions_specs.hemisphere)
vonmises_fisher = _points(
    directions_specs.vonmises_fisher, {3: directions_specs.vonmises_fisher_3d}, lowest=2
)
triangle = Method(regions_specs.TRIANGLE)
simplex = Method(regions_specs.simplex)
mesh = Method(regions_specs.MESH, alias_table.build)

permutation = permuted = Method(integers_specs.swap_target, swaps.dense_swaps)
shuffle = Method(permutation.spec, swaps.dense_swaps, swaps.row_swaps)
choice = Method(
    {
        "equal": integers.spec,
        "weighted": alias,
        "distinct": permutation.spec,
        "weighted and distinct": weights_specs.race,
    },
    alias_table.build,
    swaps.dense_swaps,
    swaps.sparse_swaps,
)

# A distribution brings its own spec. Grids of other dimensions than these are made on demand.
sample = Method(
    {
        "table": quantile_cubics_specs.quantile_table,
        "float32": single_cubics_specs.quantile_table_single,
        "counts": quantile_cubics_specs.quantile_table_counts,
        "integers": quantile_cubics_specs.quantile_table_integers,
        "discrete": alias,
        "quantiles": quantile_table_specs.table_inverse,
        "probabilities": quantile_table_specs.table_law,
        "logits": weights_specs.softmax_weight,
        "design": random.choices["(0,1)"],
        "strata": permutation.spec,
        "sobol": sobol_specs.sobol_point,
        "proposals": scattered_specs.scattered(random.choices["(0,1)"]),
        "between": quantile_table_specs.table_between,
        "normal tails": copula_specs.normal_signed_tail,
        "Student tails": copula_specs.symmetric_signed_tail,
        "marginals": copula_specs.table_at_signed_tail,
        **sequential_specs.USUAL,
        **kernel_estimate_specs.USUAL,
    },
    alias_table.build,
    swaps.dense_swaps,
    axes={"low": 0, "high": 0},
)

gnp_graph = block_graph = Method({"skips": geometric.spec, "pairs": graphs_specs.numbered_pair})
gnm_graph = Method(
    {"choice": permutation.spec, "pairs": graphs_specs.numbered_pair},
    swaps.dense_swaps,
    swaps.sparse_swaps,
)
barabasi_albert_graph = Method({}, grown_graphs.attach)
watts_strogatz_graph = Method({}, grown_graphs.rewire)

METHODS = {name: x for name, x in sorted(globals().items()) if isinstance(x, Method)}
