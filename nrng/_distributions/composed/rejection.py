"""Rejection sampling of a user's density: von Neumann (1951)."""

from __future__ import annotations

import contextlib
import functools
import importlib
import itertools
import math
import pickle
from typing import Any

import numpy as np

from nrng_kernels.constraints import POSITIVE
from nrng_kernels.specs.quantile_table import PDF
from nrng_kernels.specs.scattered import scattered
from nrng_kernels.specs.uniform import RANDOM
from nrng_kernels.trials.arguments import Each
from nrng_kernels.trials.graph import Untranslatable

from ..._arguments.arrays import HOST, Array, Location, module_at
from ..._arguments.checks import number
from ..._arguments.errors import naming
from ..._public import public
from ..._runtime.cursor import Cursor
from ..._runtime.staged import launch
from ..._runtime.stream_draw import _draw, leave_to_python
from ..base import Distribution, pickled, through_host
from ..discrete.listed import Discrete
from ..fitting.faults import no_mass
from ..fitting.functions import Floats, Function, box
from ..joint.grid import Grid
from ..line.noisy_points import Interpolant
from ..line.quantile_table import QuantileTable
from ..models.sampling import bulk_rejection
from ..scipy.conversion import as_distribution
from ..scipy.laws import is_scipy
from .compiled_function import CompiledFunction

PILOT = 2**18  # proposals that set-up looks at
PROBES = 2**12  # of those, at which compiled code is compared with Python
EXTREMES = 256  # and so many more, with the least and with the greatest ratios
HOPELESS = 1e-5  # an acceptance rate
MARGIN = 1.001  # on a bound that was searched for
# A table's density, which is the one that it really samples, differs this much from its source's.
TABLE_SLACK, ROUNDING = 1 + 1e-4, 1 + 1e-12
MOST_IN_A_LAUNCH = 2**27  # proposals, so that a launch takes no more than about a tenth of a second
ROUND = 2**15  # the fewest proposals that repay a round's overhead


def _evenly(dim: int, count: int) -> Floats:
    """A Kronecker sequence, a row for each axis. It covers the cube evenly."""
    primes = (p for p in itertools.count(2) if all(p % q for q in range(2, math.isqrt(p) + 1)))
    steps = np.sqrt(list(itertools.islice(primes, dim)))
    return np.clip((steps[:, None] * np.arange(1, count + 1)) % 1, 2.0**-50, 1)


class Rejection(Distribution, kind="rejection"):
    _may_fail = True
    proposal: Any  # a distribution, or the box's ends
    c: float
    acceptance_rate: float  # the share of proposals that are accepted, as measured at set-up
    _function: CompiledFunction
    _dim: int
    _on_cards: dict[Location, Any]

    def __init__(self, pdf: Any, proposal: Any, c: float, acceptance_rate: float) -> None:
        is_box = isinstance(proposal, np.ndarray)
        shape = (len(proposal),)[: len(proposal) - 1] if is_box else proposal.shape
        self._set(proposal=proposal, c=c, acceptance_rate=acceptance_rate, shape=shape)
        self._set(_dim=math.prod(shape), _on_cards={})
        with np.errstate(all="ignore"):
            probes = self._propose(list(_evenly(self._dim, PROBES)))[0].astype(float)
        function = pickle.loads(pdf) if isinstance(pdf, bytes) else pdf
        self._set(_function=CompiledFunction("pdf", function, probes))
        if not is_box:
            self._set(_results=proposal._results, u_error=proposal.u_error)

    def _fields(self) -> dict[str, Any]:
        self._require_unchanged()
        return self._described() | {"pdf": pickled(self._function.function)}

    def _require_unchanged(self) -> None:
        self._function.require_unchanged()

    def _described(self) -> dict[str, Any]:
        return {
            "pdf": self._function.function, "proposal": self.proposal, "c": self.c,
            "acceptance_rate": self.acceptance_rate,
        }  # fmt: skip

    def _representatives(self) -> Floats:
        if isinstance(self.proposal, np.ndarray):
            return self.proposal.T
        return super()._representatives()

    def _ends(self) -> tuple[Any, Any]:
        is_box = isinstance(self.proposal, np.ndarray)
        return (self.proposal[:, 0], self.proposal[:, 1]) if is_box else self.proposal._ends()

    def _summary(self) -> str:
        return f"c {self.c:.6g}, acceptance rate {self.acceptance_rate:.4g}"

    def _propose(self, us: list[Floats]) -> tuple[Array, Any]:
        """The points that these uniforms stand for, and the proposal's density there."""
        proposal = self.proposal
        if isinstance(proposal, np.ndarray):
            columns = [u * (high - low) + low for u, (low, high) in zip(us, proposal.tolist())]
            return np.stack(columns, 1), 1 / float(np.prod(proposal[:, 1] - proposal[:, 0]))
        x = proposal._inverse(np.stack(us, 1) if self.shape else us[0], False)
        if isinstance(proposal, QuantileTable):
            return x.reshape(-1, 1), proposal._law(x, PDF)
        return x.reshape(len(x), -1), proposal._density(x.astype("float64"))

    def _ratios(self, us: list[Floats]) -> tuple[Array, Array]:
        """Points, and f / g at each."""
        x, g = self._propose(us)
        f = self._function(x, HOST)
        if not (f.min() >= 0 and f.max() < math.inf):
            at = int(np.argmin((f >= 0) & (f < math.inf)))
            raise self._function.invalid(f[at], _place(x[at]), "finite and >= 0")
        with np.errstate(all="ignore"):
            return x, f / g if isinstance(g, float) else np.where(g > 0, f / g, 0.0)

    @property
    def _bound(self) -> float:
        return self.c * (TABLE_SLACK if isinstance(self.proposal, QuantileTable) else ROUNDING)

    def _check(self, x: Array, ratios: Array) -> None:
        if ratios.max() > self._bound:
            raise ValueError(
                f"pdf exceeds c * g at x = {_place(x[int(ratios.argmax())])}, so samples would be "
                f"biased: c is {self.c:.6g} and must be at least {ratios.max().item():.6g}"
            )

    def _card_kernel(self, location: Location, args: tuple[Any, ...]) -> Any:
        """`sampling.bulk_rejection` as a trial, or None if the function does not compile."""
        from nrng_kernels.trials.pointwise import OnCard

        if location not in self._on_cards:
            self._on_cards[location] = None
            with contextlib.suppress(TypeError, Untranslatable):
                if self._function.runs_on(location):
                    intrinsics = {_draw: "draw", leave_to_python: "leave_to_python"}
                    self._on_cards[location] = OnCard(bulk_rejection, args, intrinsics, self._dim)
        return self._on_cards[location]

    def _on_a_card(self, cursor: Cursor, count: int, location: Location) -> Array | None:
        """Each thread tries until it is accepted. None leaves the samples, or the error, to the host."""
        self._require_unchanged()
        xp, most = module_at(location), max(int(MOST_IN_A_LAUNCH * self.acceptance_rate), 1)
        keys = tuple(np.uint64(cursor.branch(axis).key) for axis in range(self._dim + 1))
        offsets, pieces = Each(xp.arange(min(count, most))), []
        for start in range(0, count, most):
            args = offsets, np.uint64(cursor.moved(start).position), keys, *self._model_parts
            kernel = self._card_kernel(location, args)
            if kernel is None or (piece := kernel(min(count - start, most), args)) is None:
                return None
            pieces.append(piece.astype(self._results[0], copy=False))
        return (pieces[0] if len(pieces) == 1 else xp.concatenate(pieces)).reshape(
            count, *self.shape
        )

    @functools.cached_property
    def _model_parts(self) -> tuple[Any, ...]:
        return importlib.import_module("..models.building", __package__).rejection_parts(self)

    def _draw(self, cursor: Cursor, count: int, location: Location) -> Array:
        if location == HOST:
            return self._in_rounds(cursor, count)
        found = self._on_a_card(cursor, count, location) if count else None
        return (
            module_at(location).asarray(self._in_rounds(cursor, count)) if found is None else found
        )

    def _in_rounds(self, cursor: Cursor, count: int) -> Floats:
        """Attempt j of a sample has words of its own, so rounds may try any number at once."""
        spec = scattered(RANDOM["(0,1)"])
        out, pending, first = np.empty((count, self._dim), self._results[0]), np.arange(count), 0
        while len(pending):
            tries = max(min(ROUND // len(pending), math.ceil(6 / self.acceptance_rate)), 1)
            positions = (pending.astype("uint64") + np.uint64(cursor.position)).repeat(tries)
            attempts = np.broadcast_to(
                np.arange(first, first + tries, dtype="uint64"), (len(pending), tries)
            )
            arrays = positions, attempts.ravel() if tries > 1 else first
            *us, v = (
                launch(spec, (cursor.branch(axis).key, *arrays), len(positions), HOST)
                for axis in range(self._dim + 1)
            )
            x, ratios = self._ratios(us)
            self._check(x, ratios)
            accepted = v * self._bound < ratios
            if tries > 1:
                chosen = accepted.reshape(-1, tries).argmax(1) + np.arange(len(pending)) * tries
                x, accepted = x.take(chosen, 0), accepted.take(chosen)
            out[pending] = x  # those that were rejected are written again
            pending, first = pending.take(np.flatnonzero(~accepted)), first + tries
            if first > 1000 / HOPELESS:
                raise ValueError(
                    f"acceptance is hopeless: {first:,} proposals in a row were rejected"
                )
        return out.reshape(count, *self.shape)

    def _density(self, x: Array) -> Array:
        def density(x: Floats) -> Floats:
            points, ends = x.reshape(len(x), -1), self.proposal
            if isinstance(ends, np.ndarray):
                inside = ((ends[:, 0] <= points) & (points <= ends[:, 1])).all(1)
            else:
                inside = ends._density(x) > 0
            f = np.zeros(len(x))
            f[inside] = self._function(points[inside], HOST)
            return f / (self._bound * self.acceptance_rate)

        return through_host(density, x)

    def _restricted(self, low: float, high: float) -> tuple[Distribution, float]:
        if self.shape:
            raise self._lacks("truncation in several dimensions")
        self._function.require_unchanged()
        if isinstance(self.proposal, np.ndarray):
            ends = np.clip([[low, high]], *self.proposal[0])
            if not ends[0, 0] < ends[0, 1]:
                raise no_mass(low, high)
            proposal, log_mass = ends, np.log(np.ptp(ends) / np.ptp(self.proposal))
        else:
            proposal, log_mass = self.proposal._restricted(low, high)
        part = _examined(self._function.function, proposal, None)
        share = part.c * part.acceptance_rate / (self.c * self.acceptance_rate)
        return part, math.log(share) if log_mass > -np.inf else -np.inf


def _place(point: Array) -> str:
    return ", ".join(f"{x:.6g}" for x in point.tolist()).join("()" if len(point) > 1 else ("", ""))


def _search(d: Rejection, u: Floats, ratios: Floats) -> tuple[Floats, Floats]:
    """Climb from the best proposals, by random steps that shrink, and also try the far tails."""
    best, edge = np.argsort(-ratios)[:32], 2.0**-50
    u, step = u[:, best], 4 * PILOT ** (-1 / d._dim)
    for number_ in range(40):
        noise = launch(RANDOM["(0,1)"], (), 64 * u.size, HOST, Cursor(number_, 0)).reshape(
            *u.shape, 64
        )
        noise[..., 0] = 0.5
        near = np.clip(u[..., None] + (2 * noise - 1) * step, edge, 1 - edge)
        x, ratios = d._ratios(list(near.reshape(d._dim, -1)))
        u, step = near[:, np.arange(32), ratios.reshape(32, 64).argmax(1)], step * 0.75
    if d._dim > 1:
        return x, ratios
    tails = 2.0 ** -np.linspace(1, 50, 2000)
    far = d._ratios([np.append(tails, 1 - tails)])
    return np.concatenate([x, far[0]]), np.append(ratios, far[1])


def _examined(pdf: Function, proposal: Any, c: float | None) -> Rejection:
    d = Rejection(pdf, proposal, c or math.inf, math.nan)
    u = _evenly(d._dim, PILOT)  # so the mean is accurate to about 1e-4
    while True:
        points, ratios = d._ratios(list(u))
        x, peaks = _search(d, u, ratios)
        # Compiled code that is wrong only in places is most likely so at its extremes.
        extremes = np.argsort(ratios)[np.r_[:EXTREMES, -EXTREMES:0]]
        if d._function.is_confirmed_at(np.concatenate([points[extremes], x]).astype(float)):
            break
    if c is None:
        d._set(c=float(peaks.max()) * MARGIN)
    d._check(x, peaks)
    rate = float(ratios.mean() / d._bound) if ratios.any() else 0.0
    if rate < HOPELESS:
        cause = (
            f"f / g is largest at x = {_place(x[peaks.argmax()])}"
            if rate
            else "pdf is zero at all of them"
        )
        raise ValueError(
            f"acceptance is hopeless: {rate:.2g} of {PILOT:,} proposals would be accepted, as {cause}; "
            "use a proposal that is closer to pdf and has tails at least as heavy, or a smaller c"
        )
    d._set(acceptance_rate=rate)
    return d


@public
def rejection(pdf: Function, proposal: Any, c: float | None = None) -> Distribution:
    """Make the distribution whose density is proportional to `pdf`, to be sampled exactly by rejection.

    Parameters
    ----------
    pdf : function
        f(x), or f(x, y, ...) in several dimensions. It is compiled for each device where that is
        possible, and otherwise runs on the host.
    proposal : distribution, or a list of pairs (low, high)
        An nrng or SciPy distribution with density g, whose support is that of the result. Pairs
        make a box, in which g is 1 over its volume.
    c : float, optional
        A bound with f <= c g. By default it is searched for. Set-up and sampling both raise if they
        ever see it exceeded.

    Returns
    -------
    Distribution
        It also has `c` and `acceptance_rate`. A rate below 1e-5 is refused.

    Examples
    --------
    >>> d = nrng.rejection(lambda x, y: 1.0 * (x * x + y * y < 1), [(-1, 1), (-1, 1)], c=4)
    >>> nrng.default_rng(1).sample(d, 2).round(3)
    array([[ 0.172, -0.114],
           [-0.461,  0.374]])
    """
    with naming("rejection"), np.errstate(all="ignore"):
        if isinstance(proposal, Distribution) or is_scipy(proposal):
            proposal = as_distribution("proposal", proposal)
            usable = (
                isinstance(proposal, QuantileTable | Grid | Interpolant)
                or isinstance(proposal, Discrete)
                and proposal.numeric
            )
            if not usable:
                raise TypeError(
                    f"proposal must have a density and a quantile function, got {proposal}"
                )
        else:
            proposal = box("proposal", proposal)
        return _examined(pdf, proposal, None if c is None else number("c", c, POSITIVE))
