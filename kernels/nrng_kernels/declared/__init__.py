"""What each sampler runs. This ties a method's name to its specs.

The methods of a generator, their compiled entries, streams, Dask arrays, the command line and the
generic tests all read it. A variable's name here is the name of the method. Those in `numbers` are
generated from the declarations in `nrng/_samplers`.
"""

from collections.abc import Mapping

from ..batch import unrolled
from ..routines import (
    blocked_cholesky,
    chances,
    cholesky,
    grown_graphs,
    large_haar,
    large_wishart,
    products,
)
from ..routines import shuffle as swaps
from ..spec import Spec
from ..specs import archimedean as archimedean_specs
from ..specs import binomial as binomial_specs
from ..specs import bounded as bounded_specs
from ..specs import bounded_counts as bounded_counts_specs
from ..specs import categorical as categorical_specs
from ..specs import copula as copula_specs
from ..specs import covariances as covariances_specs
from ..specs import directions as directions_specs
from ..specs import dirichlet as dirichlet_specs
from ..specs import graphs as graphs_specs
from ..specs import haar as haar_specs
from ..specs import hypergeometric as hypergeometric_specs
from ..specs import integers as integers_specs
from ..specs import kernel_estimate as kernel_estimate_specs
from ..specs import multivariate_normal as multivariate_normal_specs
from ..specs import normal as normal_specs
from ..specs import quantile_cubics as quantile_cubics_specs
from ..specs import quantile_table as quantile_table_specs
from ..specs import regions as regions_specs
from ..specs import scattered as scattered_specs
from ..specs import sequential as sequential_specs
from ..specs import single_cubics as single_cubics_specs
from ..specs import tilted_normal as tilted_normal_specs
from ..specs import uniform as uniform_specs
from ..specs import weights as weights_specs
from ..specs import wishart as wishart_specs
from ..specs.alias import alias
from ..tables import alias as alias_table
from .method import ANY_DIMENSION, Method
from .numbers import *  # noqa: F403
from .numbers import geometric, random

MOST_UNROLLED = 4  # dimensions; up to this many, a point is built in registers

FACTORING = (
    cholesky.factoring,
    blocked_cholesky.symmetrising,
    blocked_cholesky.panel,
    products.tiles,
)


def _points(general: Spec, closed_forms: Mapping[int, Spec] = {}, lowest: int = 1) -> Method:
    small = range(lowest, MOST_UNROLLED + 1)
    own = {dim: closed_forms.get(dim) or unrolled(general, dim) for dim in small}
    return Method({ANY_DIMENSION: general, **own})


integers = Method(integers_specs.integers, elementwise=True)
bytes = Method(uniform_specs.words)
complex_normal = Method(normal_specs.complex_normal, axes={"loc": 0, "scale": 0})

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
        "proposals": scattered_specs.scattered(random.choices["(0,1)"]),
        "between": quantile_table_specs.table_between,
        "normal tails": copula_specs.normal_signed_tail,
        "Student tails": copula_specs.symmetric_signed_tail,
        "marginals": copula_specs.table_at_signed_tail,
        **{x.name: x for x in (*bounded_specs.SPECS, *bounded_counts_specs.SPECS)},
        "clayton": archimedean_specs.clayton_component,
        "gumbel": archimedean_specs.gumbel_component,
        "frank": archimedean_specs.frank_component,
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
