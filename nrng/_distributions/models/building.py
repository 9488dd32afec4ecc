"""Makes the model of each method for each kind of distribution. One that has none raises TypeError."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from nrng_kernels.specs.copula import RAREST

from ..._arguments.arrays import HOST
from ..._runtime.cursor import Cursor
from ..base import Distribution
from ..composed.rejection import Rejection
from ..composed.through_others import Affine, Composite, Transformed
from ..discrete.listed import Discrete
from ..discrete.wide_ranges import Counts
from ..exact_integers import EXACT, INT64
from ..fitting.fit import DEPTH
from ..joint.archimedean import Archimedean
from ..joint.copula import Copula
from ..joint.grid import Grid
from ..joint.kernel_estimate import KernelEstimate
from ..joint.marginals import WithMarginals
from ..joint.normal_vector import NormalVector
from ..joint.warped_grid import Warped
from ..line.noisy_points import Interpolant
from ..line.quantile_table import QuantileTable
from ..scipy.array_parameters import standard_law
from ..scipy.conversion import as_distribution
from . import functions, interpolation, sampling

Model = tuple[Any, ...]
MOST_SUMMED = 64  # kernels of an estimate on the line; the density of more is interpolated
FAR_TAIL_TOLERANCE = 1e-7  # as the far tails are themselves tables, which are no more accurate
BREAKS_APART = 4  # so many of a table's pieces are first tried as one piece of its density


def _axes(shape: tuple[int, ...]) -> tuple[None, ...]:
    """An item for each component, as lanes know a tuple's length while they compile."""
    return (None,) * math.prod(shape) if shape else ()


def _indices(weights: Any) -> Discrete:
    return Discrete(weights, None)


def _student(d: Copula) -> Model | None:
    if d._student is None:
        return None
    return (d.df, RAREST, d._student._table.host, d._student._index.host)


def _marginals(d: WithMarginals) -> Model:
    """Neighbours that are one object share a loop."""
    found, start = [], 0
    for _, run in itertools.groupby(d.marginals, id):
        own, *others = run
        model: Model = sampling.at_a_tail, _inverse(own, False), _inverse(own, True)
        if isinstance(own, QuantileTable):
            model = sampling.table_at_a_tail, own._table.host
        found.append((start, start := start + 1 + len(others), model))
    return tuple(found)


def _archimedean(d: Archimedean) -> Model:
    return d._method, d._parameter, d._radial and d._radial._table.host, d._last_sign


def _takes_coordinates(d: Transformed) -> bool:
    try:
        return bool(d.inner.shape) and d.g(*d.inner._draw(Cursor(0, 0), 1, HOST)[0]) is not None
    except TypeError:
        return False


def rejection_parts(d: Rejection) -> Model:
    """What `sampling.rejection` takes."""
    proposal = d.proposal
    if isinstance(proposal, np.ndarray):
        low, high = (x.copy() if d.shape else x.item() for x in proposal.T)
        inverse: Model = sampling.in_a_box, low, high - low
        density: Model = sampling.constant, 1 / float(np.prod(high - low))
    elif isinstance(proposal, QuantileTable):
        inverse = functions.table_quantile, 0, proposal._table.host, False
        density = functions.table_density, proposal._table.host
    else:
        inverse, density = _inverse(proposal, False), _density(proposal)
    return inverse, d._function.function, _axes(d.shape), density, d._bound


def _sample(d: Distribution) -> Model:
    match d:
        case _ if d._packed_spec:
            return sampling.packed, d
        case Discrete():
            is_text = not d.shape and d.values.dtype.kind in "OU"
            values = tuple(d.values.tolist()) if is_text else d.values
            return sampling.row if d.shape else sampling.item, _indices(d.weights), values
        case Grid() | Warped() | Interpolant():
            return sampling.by_inversion, _inverse(d, False), _axes(d.shape)
        case KernelEstimate():
            data = d.data.reshape(len(d.data), -1)
            model = sampling.kernel_estimate, _indices(d.weights), data, d.factor
            return model if d.shape else (sampling.first_number, model)
        case NormalVector():
            return sampling.normal_vector, d.centre, d._square
        case Copula():
            tails = sampling.elliptical, np.zeros(d.shape), d._latent._square, _student(d)
            return sampling.copula, tails, _marginals(d)
        case Archimedean():
            return (
                sampling.copula,
                (sampling.archimedean, *d.shape, *_archimedean(d)),
                _marginals(d),
            )
        case Affine():
            return sampling.moved, _sample(d.inner), d.scale, d.shift
        case Transformed():
            axes = _axes(d.inner.shape) if _takes_coordinates(d) else ()
            return sampling.transformed, _sample(d.inner), d.g, axes
        case Composite():
            return sampling.composite, d.choice, tuple(map(_sample, d.components))
        case Rejection():
            return sampling.rejection, *rejection_parts(d)
    raise d._lacks("single draws")


def _normal_inverse(d: NormalVector, upper: bool) -> Model:
    return functions.normal_quantile, _inverse(standard_law("norm"), upper), d.centre, d._square


def _count_inverse(d: Counts, upper: bool) -> Model:
    offset, first, last = d.integers or (0, INT64[0], INT64[-1])
    ends = max(first - offset, INT64[0]), min(last - offset, INT64[-1])
    least = max(d.table.support[0] + 1, -(2.0**63))
    return functions.count_quantile, _inverse(d.table, upper), least, *ends, offset


def _inverse(d: Distribution, upper: bool) -> Model:
    match d:
        case QuantileTable():
            return functions.table_quantile, int(upper), d._table.host, d._restrict is not None
        case Discrete():
            values = d._take(d._sums[0].host)
            return functions.listed_quantile, upper, d._sums[1 + upper].host, values
        case Counts():
            return _count_inverse(d, upper)
        case Grid() | Warped():
            key = (
                ("grid", _axes(d.shape), d._linear)
                if isinstance(d, Grid)
                else ("warped", _axes(d.shape))
            )
            return functions.grid_quantile, upper, key, tuple(x.host for x in d._tables)
        case Interpolant():
            return functions.on_one_axis, _inverse(d._grid, upper)
        case KernelEstimate():
            return _inverse(d.table, upper)
        case NormalVector():
            return _normal_inverse(d, upper)
        case Copula():
            squares = d.df and _inverse(standard_law("chi2", d.df), upper)
            tails: Model = (
                functions.elliptical_tails,
                _normal_inverse(d._latent, upper),
                squares,
                _student(d),
            )
            return functions.copula_quantile, tails, _marginals(d), RAREST
        case Archimedean():
            tails = sampling.archimedean_tails, *_archimedean(d)
            model = functions.copula_quantile, tails, _marginals(d), RAREST
            return (functions.complement, model, RAREST) if upper else model
        case Affine():
            flipped = d.scale < 0 and not d.shape
            return sampling.moved, _inverse(d.inner, upper != flipped), d.scale, d.shift
    raise d._lacks("quantile function")


def _interpolated(function: Callable[[Any], Any], table: QuantileTable) -> Model:
    places = np.r_[table.breaks()[::BREAKS_APART], table.support]
    return functions.non_negative, (functions.interpolated, *interpolation.fitted(function, places))


def _far_tail(d: QuantileTable, upper: bool) -> Model | None:
    """Where further tables take over from the first."""
    if d._deeper(upper) is None:
        return None
    edge = d._looked_up(np.array([2 * DEPTH]), upper)
    nearest = np.maximum if upper else np.minimum
    fitted = interpolation.fitted(
        lambda x: d._tail(nearest(x, edge), upper), edge, FAR_TAIL_TOLERANCE
    )
    return functions.interpolated, *fitted


def _floats(d: Discrete) -> Any:
    """Its possible values in order, if a float tells them apart."""
    if (values := d._sorted[0]).dtype.kind in "iu" and abs(values.astype(float)).max() >= EXACT:
        raise d._lacks("functions of floats")
    return values.astype(float)


def _offset(d: Counts) -> float:
    if abs(d._offset) >= EXACT:
        raise d._lacks("functions of floats")
    return float(d._offset)


def _tail(d: Distribution, upper: bool) -> Model:
    match d:
        case QuantileTable():
            return functions.table_tail, upper, d._table.host, _far_tail(d, upper)
        case Discrete():
            tails = np.append(0.0, d._sums[1 + upper].host)
            return functions.listed_tail, _floats(d), tails[::-1].copy() if upper else tails
        case Counts():
            return functions.count_tail, _tail(d.table, upper), _offset(d)
        case KernelEstimate():
            return _tail(d.table, upper)
        case Interpolant():
            masses, total = d._masses[1 + upper], d._masses[1][-1]
            return functions.linear_tail, upper, d.x, d.pdf_values / total, masses / total
    raise d._lacks("CDF")


def _kernels_density(d: KernelEstimate) -> Model:
    if not d.shape and len(d.data) > MOST_SUMMED:
        return _interpolated(d._density, d.table)
    whitening, log_scale = _whitened(d, d.factor)
    data, weights = d.data.reshape(len(d.data), -1), d.weights / d.weights.max()
    model = functions.kernels_density, data, weights / weights.sum(), whitening, log_scale
    return model if d.shape else (functions.on_one_axis, model)


def _whitened(d: Distribution, factor: Any) -> tuple[Any, float]:
    """The inverse of a normal's factor, and the logarithm of the density at its mean."""
    sign, log_volume = np.linalg.slogdet(factor)
    if not sign:
        raise d._lacks("density if it is singular")
    return np.linalg.inv(factor), float(-log_volume - len(factor) / 2 * math.log(math.tau))


def _density(d: Distribution) -> Model:
    match d:
        case QuantileTable() if d._exact is None:
            return functions.table_density, d._table.host
        case QuantileTable():
            return _interpolated(d._density, d)
        case Discrete() if len(d.shape) == 1 and d.values.dtype.kind in "biuf":
            masses = d.weights / d.weights.max()
            return functions.row_mass, d.values, masses / masses.sum()
        case Discrete():
            return functions.listed_mass, _floats(d), d._sorted[1]
        case Counts():
            return functions.count_mass, d.table._table.host, _offset(d)
        case Grid():
            volume = math.prod(x[-1] - x[0] for x in d.axes) if d._linear else 1.0
            heights = d.values.ravel() / d.values.max() / d._total / volume
            return functions.grid_density, d.axes, heights, d._linear
        case Interpolant():
            return functions.on_one_axis, _density(d._grid)
        case Warped():
            stretch = np.linalg.inv(d.matrix), d.bounds, float(abs(np.linalg.det(d.matrix)))
            return functions.warped_density, _density(d.grid), d.centre, *stretch
        case KernelEstimate():
            return _kernels_density(d)
        case NormalVector():
            return functions.normal_density, d.centre, *_whitened(d, d._square)
        case Composite():
            return functions.weighted_sum, d.choice.weights, tuple(map(_density, d.components))
        case Rejection():
            if isinstance(d.proposal, np.ndarray):
                support: Model = functions.box_density, *(x.copy() for x in d.proposal.T)
            else:
                support = _density(d.proposal)
            given = d._function.function, _axes(d.shape), support
            return functions.rejection_density, *given, d._bound * d.acceptance_rate
    raise d._lacks("density")


def _built(d: Distribution, method: str) -> Any:
    """The model of a public method starts with an item for each axis of its argument."""
    if method == "sample":
        return _sample(d)
    if method in ("mean", "std", "var"):
        return getattr(d, method)()
    if method in ("ppf", "isf"):
        model, axes = _inverse(d, method == "isf"), _axes(d._uniforms)
        return axes[:1], functions.of_a_probability, model, axes
    if method == "pmf" and not hasattr(d, "pmf"):
        raise d._lacks("pmf")
    if method in ("cdf", "sf"):
        model = _tail(d, method == "sf")
    else:
        model = _density(d)
    return _axes(d.shape)[:1], functions.of_a_place, model, _axes(d.shape)


def model_of(given: Any, method: str) -> Any:
    """In lanes, `library.distributions` stands in for this."""
    d = as_distribution("d", given)
    if method == "sample" and d._packed_spec:  # which must not refer to itself
        return _sample(d)
    if method not in d._models:
        with np.errstate(all="ignore"):
            d._models[method] = _built(d, method)
    return d._models[method]


@functools.cache
def model_maker(method: str) -> Callable[[Any], Any]:
    """As a trial's record reads it, on each call. None stands for a model that is lacking."""

    def make(given: Any) -> Any:
        try:
            as_distribution("d", given)._require_unchanged()
            return model_of(given, method)
        except (TypeError, ValueError):
            return None

    return make
