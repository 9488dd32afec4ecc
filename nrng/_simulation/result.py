"""What `simulate` returns."""

import functools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

import numpy as np

from nrng_kernels.constraints import PROBABILITY

from .._arguments.checks import satisfying
from .._arguments.conversion import float_array, whole_number
from .._arguments.errors import naming, warn
from .._public import public
from .._trials.tally import Scores, Tally
from .._typing import Mean, TrialDesign
from .buckets import Buckets, Counted
from .pilot import Pilots
from .reading import derived, tables
from .reading.estimate import Estimate, plain, tail_of
from .reading.intervals import Means
from .reading.jackknife import Jackknife, Spread
from .reading.layout import Layout
from .reading.risk import Counts
from .totals import Several, Totals, Wanted

MOST_BARS = 2**24
FORMAT = 2  # of `Result._kept`
FEWEST_IN_A_TAIL = 9  # degrees of freedom
MOST_IN_A_LINE = 8  # means without names


def for_all_cells(counts: Any, shape: tuple[int, ...]) -> Any:
    """One integer, unless they differ between the cells."""
    return int(counts[0]) if (counts == counts[0]).all() else counts.reshape(shape)


@public
@dataclass(frozen=True, eq=False)
class Result(Generic[Mean]):
    """What `simulate` returns. If a trial returns a tuple or an array, the statistics are arrays.

    A sweep puts its axes first. `result[name]`, or an index of the outcome, gives an `Estimate`.

    Attributes
    ----------
    mean : float or ndarray
        The mean of the outcomes.
    stderr : float or ndarray
        The standard error of that mean. It is infinite with fewer than two trials.
    n : int
        The number of trials that the statistics are of. It is an array if it differs between the cells
        of a sweep, as `nonfinite` and `left_out` are.
    nonfinite : int
        The number of further trials that were left out, because they gave NaN or infinity.
    first_nonfinite : int or None
        The first of those. `trial(nrng.stream(key, first_nonfinite), *args)` replays it.
    key : int
        The key of the trials' streams.
    converged : bool or None
        Whether `rtol` or `atol` was met, if one was given.
    design : str
        The design that spread the draws.
    route : {"vector", "cuda", "scalar", "python"}
        Whether the trials ran in the CPU's vector lanes, on a GPU, one at a time as machine code, or as
        Python. For a sweep it is the slowest of any cell.
    reason : str or None
        Why the route is "scalar" or "python".

    Examples
    --------
    >>> r = nrng.simulate(lambda s: s.exponential(2.0), 10**5, seed=1)
    >>> round(r.mean, 3), round(r.stderr, 3), r.route
    (1.985, 0.006, 'vector')
    """

    mean: Mean
    stderr: Mean  # of the mean; infinite with fewer than two trials
    n: Any  # the trials that these are of
    nonfinite: Any  # further trials, left out because they gave NaN or infinity
    first_nonfinite: int | None  # to replay it: trial(nrng.stream(key, first_nonfinite), *args)
    key: int
    converged: bool | None  # whether `rtol` or `atol` was met, if one was given
    design: TrialDesign = "iid"
    route: str = "scalar"  # or "vector", for SIMD code; "cuda"; or "python"
    reason: str | None = None  # why the route is "scalar" or "python"
    # Plain data, which `progress.Progress.result` describes. Release 0.1.0 kept none.
    _kept: dict[str, Any] | None = field(default=None, repr=False)

    def _stored(self, name: str) -> Any:
        if self._kept is None:
            raise ValueError(
                "this result is from nrng 0.1.0, which kept only the mean and its error"
            )
        if self._kept["format"] > FORMAT:
            raise ValueError("this result is from a later nrng; upgrade to read all of it")
        return self._kept[name]

    @property
    def _wanted(self) -> Wanted:
        return Wanted(**self._stored("wanted"))

    @property
    def _totals(self) -> Totals:
        return Totals.restored(self._stored("totals"), self._wanted)

    def __getstate__(self) -> dict[str, Any]:
        """It holds only plain data."""

        def settled(totals: dict[str, Any]) -> dict[str, Any]:
            pilot = totals.get("pilot")
            return (
                totals | {"pilot": tuple(pilot.settled())} if isinstance(pilot, Pilots) else totals
            )

        if (kept := self._kept) is None or kept["format"] != FORMAT:
            return vars(self)
        return vars(self) | {
            "_kept": kept | {x: settled(kept[x]) for x in ("totals", "checkpoint")}
        }

    @property
    def _layout(self) -> Layout:
        kept = self._kept or {}
        return Layout(kept.get("over", {}), kept.get("parts", [(None, np.shape(self.mean))]))

    def _like_mean(self, x: Any) -> Any:
        """An array whose last axis is the components of all cells, with `mean`'s axes in its place."""
        return plain(x.reshape(x.shape[:-1] + np.shape(self.mean)))

    def _plane(self, plane: int) -> Estimate:
        if self._kept is None or self._stored("totals")["moments"] is None:
            mean, stderr = np.ravel(self.mean), np.ravel(self.stderr)
            means, columns = (
                Means(mean, stderr, np.full(len(mean), self.n), self.design),
                np.arange(len(mean)),
            )
        else:
            means = Means.of(self._totals, self.design, self._stored("dtype") == "bool")
            columns = self._wanted.columns_of(plane)
        own: Any = self.mean, self.stderr
        if plane > 0:
            own = [self._like_mean(x[columns]) for x in means[:2]]
        return Estimate(own[0], own[1], means, columns.reshape(np.shape(self.mean)), self._layout)

    def __getitem__(self, key: Any) -> Estimate:
        return self._plane(0)[key]

    @property
    def over(self) -> dict[str, list[Any]]:
        """The values of each parameter of a sweep. Those that are no numbers or strings are described."""
        return self._layout.over

    @property
    def left_out(self) -> Any:
        """The further trials that returned None. The means are conditional on the others."""
        if self._kept is None:
            return 0
        counts = np.ravel(self._stored("totals").get("left_out", 0))[:: self._wanted.planes]
        return for_all_cells(counts, self._layout.cells)

    def estimate(self, function: Callable[[Any], Any]) -> Estimate:
        """Estimate a smooth function of the means, such as a difference or a ratio, with its error.

        The error allows for all that the means have in common: their trials, their draws and the design.

        Parameters
        ----------
        function : function
            It gets an array like `mean`, whose parts can also be read by name, and returns a number or an
            array. It is called a few hundred times.

        Returns
        -------
        Estimate
            Its mean is `function(result.mean)`, and its error is the jackknife's.

        Examples
        --------
        >>> r = nrng.simulate(lambda s, k: max(s.normal() - k, 0), 10**5, over={"k": [0, 0.1]}, seed=1)
        >>> r.estimate(lambda m: m[0] - m[1])
        <0.047998168 ± 0.00015>
        """
        with naming("estimate"), np.errstate(all="ignore"):
            return derived.of_a_function(
                Jackknife(self._totals, self._wanted), self._wanted, self._layout, function
            )

    def controlled(self, known: Mapping[Any, Any]) -> Estimate:
        """Lower the errors by control variates: components whose true means are known.

        Parameters
        ----------
        known : dict
            For each control, by its name or its index in the outcome, its mean. In a sweep that may
            differ between the cells.

        Returns
        -------
        Estimate
            It has the shape and the names of `mean`. Each cell's coefficients are fitted for its design.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: {"u": (u := s.random()), "y": np.exp(u)}, 10**4, seed=1)
        >>> r.controlled({"u": 0.5})["y"]
        <1.7185316 ± 0.00061>
        """
        with naming("controlled"), np.errstate(all="ignore"):
            controls = derived.controls_of(known, self._layout)
            spread = Jackknife(self._totals, self._wanted).controlled(*controls)
            return spread.estimate(np.shape(self.mean), self._layout)

    def derivative(self, name: str) -> Estimate:
        """Read the derivatives of the means by a parameter that `wrt` named.

        Parameters
        ----------
        name : str
            The parameter or the field.

        Returns
        -------
        Estimate
            It has the axes of `mean`, and then those of the parameter.

        Examples
        --------
        >>> r = nrng.simulate(lambda s, scale: s.exponential(scale) ** 2, 10**5, (3.0,), wrt="scale", seed=1)
        >>> r.derivative("scale")
        <11.816118 ± 0.083>
        """
        shapes, first = (self._kept or {}).get("wrt", {}), 0
        if name not in shapes:
            named = (
                f"it named {', '.join(map(repr, shapes))}" if shapes else "pass wrt= to simulate"
            )
            raise ValueError(f"derivative: name must be one that wrt named, got {name!r}; {named}")
        for earlier in list(shapes)[: list(shapes).index(name)]:
            first += math.prod(shapes[earlier])
        directions, shape = (
            range(first, first + math.prod(shapes[name])),
            np.shape(self.mean) + shapes[name],
        )
        with np.errstate(all="ignore"):
            if set(directions) & set(self._wanted.scored):
                return (
                    Jackknife(self._totals, self._wanted)
                    .derivatives(directions)
                    .estimate(shape, self._layout)
                )
        means = self._plane(0)._source
        columns = np.stack([self._wanted.columns_of(1 + x) for x in directions], -1).reshape(shape)
        return Estimate(
            plain(means.mean[columns]), plain(means.stderr[columns]), means, columns, self._layout
        )

    def _derivatives(self) -> tables.Columns:
        """With a heading for each direction."""
        found = {}
        for name, shape in (self._kept or {}).get("wrt", {}).items() if np.any(self.n) else ():
            own = self.derivative(name)
            for index in np.ndindex(shape):
                pair = (np.asarray(x)[(..., *index)] for x in (own.mean, own.stderr))
                found[f"d/d {name}{list(index) or ''}"] = next(pair), next(pair)
        return found

    def to_frame(self) -> Any:
        """Make a table with a row for each component of each cell. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            Its index has the swept parameters and the components. Its columns are `mean`, `stderr`, the
            ends of the 95% interval, `low` and `high`, and any derivatives with their errors.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: {"x": s.normal(), "u": s.random()}, 1000, seed=1)
        >>> r.to_frame().index.tolist()
        ['x', 'u']
        """
        given = self.mean, self.stderr, self.interval(), self._derivatives()
        return tables.frame(self._layout, np.shape(self.mean), *given)

    @property
    def std(self) -> Mean:
        """The standard deviation of one trial."""
        if not np.any(self.n) or self.design == "iid" and not np.ndim(self.n):
            return self.stderr * self.n**0.5
        moments = self._totals.moments.part(self._wanted.columns_of(0))
        return self._like_mean(moments.stderr() * moments.size**0.5)

    @property
    def cov(self) -> Any:
        """The covariance between the components of one outcome, in each cell. For a number, its variance."""
        cells, outcome = self._layout.cells, self._layout.outcome
        with np.errstate(all="ignore"):
            if (width := math.prod(outcome)) == 1:
                return plain(np.square(self.std).reshape(cells + (1, 1) * bool(outcome)))
            if (products := self._totals.products) is None:
                raise ValueError("cov was not kept; pass cov=True to simulate")
            return products.covariance().reshape(*cells, width, width)

    def interval(self, confidence: float = 0.95) -> tuple[Mean, Mean]:
        """Compute a confidence interval for the mean.

        It is Student's, with one side lengthened if few outcomes or a skewed tail make up the mean. If
        all outcomes were equal, it allows for a rare event that has not happened yet. It warns where
        it may still be too short: for a heavy tail, and for rare outcomes other than True and False.

        Parameters
        ----------
        confidence : float
            The chance that the interval covers the true mean, between 0 and 1.

        Returns
        -------
        tuple
            The lower and the upper end, each in the shape of `mean`.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: s.exponential(2.0), 10**5, seed=1)
        >>> np.round(r.interval(0.99), 3)
        array([1.969, 2.001])
        """
        tail_of("confidence", confidence)
        return self._plane(0).interval(confidence)

    @property
    def has_quantiles(self) -> bool:
        """Whether the outcomes were counted, so that `quantile` and `histogram` work."""
        return self._kept is not None and self._stored("wanted")["quantiles"]

    def _counted(self) -> list[list[Counted]]:
        """For each cell, the parts that were counted apart."""
        if not self.has_quantiles:
            raise ValueError("the outcomes were not counted; pass quantiles=True to simulate")
        wanted, found = self._wanted, self._totals.buckets
        if found is None:
            return [[Counted.of(np.empty((0, wanted.width)))]] * max(wanted.cells, 1)
        return [
            list(x) if isinstance(x, Several) else [x] for x in (found if wanted.cells else [found])
        ]

    def _wholes(self) -> list[Counted]:
        return [functools.reduce(Counted.merged, parts) for parts in self._counted()]

    def _buckets(self) -> list[Buckets]:
        return [x for whole in self._wholes() for x in whole.settled().buckets or []]

    def _at_each_share(self, q: Any, read: Callable[[Counts, float], Any]) -> Any:
        """Its axes are the numbers that `read` gives, those of q, and the components of all cells."""
        shares = satisfying("q", np.asarray(float_array("q", q), float), PROBABILITY)
        apart = [
            own
            for parts in self._counted()
            for own in zip(*(x.settled().buckets or [] for x in parts))
        ]
        inflation = 2.0 if self.design == "antithetic" else 1.0
        counts = [Counts(functools.reduce(Buckets.merged, own), own, inflation) for own in apart]
        with np.errstate(all="ignore"):
            found = np.array([[read(own, share) for own in counts] for share in shares.flat], float)
        return np.moveaxis(found, -1, 0).reshape(-1, *shares.shape, len(counts))

    def quantile_interval(self, q: Any, level: float = 0.95) -> tuple[Any, Any]:
        """Compute confidence intervals for quantiles. It needs `quantiles=True` in `simulate`.

        Parameters
        ----------
        q : float or array_like
            Probabilities, from 0 to 1.
        level : float
            The chance that an interval covers the true quantile, between 0 and 1.

        Returns
        -------
        tuple
            The lower and the upper ends. An end is infinite if too few trials lie beyond the quantile.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: s.exponential(2.0), 10**5, seed=1, quantiles=True)
        >>> np.round(r.quantile_interval(0.99), 2)
        array([9.03, 9.24])
        """
        with naming("quantile_interval"):
            tail = tail_of("level", level)
            low, high = self._at_each_share(
                q, lambda own, share: own.quantile_interval(share, tail)
            )
            return self._like_mean(low), self._like_mean(high)

    def tail_mean(self, q: Any) -> Estimate:
        """Estimate the mean of the outcomes above a quantile: the expected shortfall of a loss.

        It needs `quantiles=True` in `simulate`. Of outcomes that equal the quantile, as many count as
        make the tail's share 1 - q.

        Parameters
        ----------
        q : float or array_like
            Probabilities, from 0 up to but not including 1.

        Returns
        -------
        Estimate
            It has the axes of `q`, and then those of `mean`.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: s.exponential(2.0), 10**5, seed=1, quantiles=True)
        >>> round(r.tail_mean(0.975).mean, 2)
        9.29
        """
        with naming("tail_mean"):
            if np.any(float_array("q", q) == 1):
                raise ValueError("q must be below 1, or no outcome is in the tail")
            spread = Spread(*(x.ravel() for x in self._at_each_share(q, Counts.tail_mean)))
        if (spread.freedom < FEWEST_IN_A_TAIL).any():
            warn(
                "tail_mean: fewer than 10 trials are in the tail, so its error is unsure",
                RuntimeWarning,
            )
        return spread.estimate(
            np.shape(q) + np.shape(self.mean), None if np.ndim(q) else self._layout
        )

    def quantile(self, q: Any) -> Any:
        """Compute quantiles of the outcomes. It needs `quantiles=True` in `simulate`.

        Parameters
        ----------
        q : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            Values within 0.4% of `np.quantile(outcomes, q, axis=0, method="inverted_cdf")`.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: s.exponential(2.0), 10**5, seed=1, quantiles=True)
        >>> r.quantile([0.5, 0.99]).round(2)
        array([1.38, 9.13])
        """
        with naming("quantile"):
            shares = satisfying("q", np.asarray(float_array("q", q), float), PROBABILITY)
            return self._like_mean(
                np.concatenate([x.quantiles(shares) for x in self._wholes()], -1)
            )

    def histogram(
        self, bins: Any = 10, range: tuple[float, float] | None = None
    ) -> tuple[Any, Any]:
        """Compute a histogram of the outcomes. It needs `quantiles=True` in `simulate`.

        An outcome within 0.8% of an edge may be counted on its other side.

        Parameters
        ----------
        bins : int or array_like
            The number of equal bins, from 1 to 2^24, or their edges.
        range : (low, high), optional
            What equal bins divide. By default the range of the outcomes.

        Returns
        -------
        tuple
            Counts and edges, as from `np.histogram`. With several components, each has a row of
            counts.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: s.exponential(2.0), 10**5, seed=1, quantiles=True)
        >>> r.histogram(3, (0, 6))
        (array([63539, 23114,  8466]), array([0., 2., 4., 6.]))
        """
        with naming("histogram"):
            buckets = self._buckets()
            if np.ndim(bins) == 0:
                bins = whole_number("bins", bins, 1, MOST_BARS)
            elif len(bins) < 2 or np.isnan(float_array("bins", bins)).any():
                raise ValueError("bins must be a count, or at least two edges that are not NaN")
            ends = (
                [min(x.least for x in buckets), max(x.most for x in buckets)]
                if np.any(self.n)
                else []
            )
            edges = np.histogram_bin_edges(np.array(ends), bins, range).astype(float)
            counts = np.array([x.histogram(edges) for x in buckets])
            return counts.reshape(*np.shape(self.mean), -1), edges

    @property
    def tallies(self) -> tuple[Scores, ...]:
        """The scores of each tally, in the order of `args`."""
        if not (listed := self._stored("tallies")):
            return ()
        wanted, cells, scores = self._wanted, self._layout.cells, self._totals.scores
        found = []
        for own, count in zip(
            scores if wanted.cells and scores else [scores] * math.prod(cells),
            np.resize(self.n + self.left_out, math.prod(cells)),
        ):
            with np.errstate(all="ignore"):
                found.append(
                    own.statistics(self.design)
                    if count
                    else np.full((wanted.bins, 2), (np.nan, np.inf)).T
                )
        mean, stderr = (np.stack(x) if cells else x[0][None] for x in zip(*found))
        return tuple(
            Scores(
                *(
                    x[:, first : first + math.prod(shape)].reshape(cells + shape)
                    for x in (mean, stderr)
                )
            )
            for first, shape in listed.values()
        )

    def tally(self, tally: Tally) -> Scores:
        """Read the scores of a tally.

        Parameters
        ----------
        tally : Tally
            One that was in the simulation's `args`.

        Returns
        -------
        Scores
            For each bin, the `mean` that one trial adds to it, and the `stderr` of that mean.

        Examples
        --------
        >>> def trial(s, faces):
        ...     faces.add(s.integers(3))
        ...     return 0.0
        >>> faces = nrng.Tally(3)
        >>> nrng.simulate(trial, 10**4, (faces,), seed=1).tally(faces).mean.round(3)
        array([0.337, 0.336, 0.327])
        """
        tokens = list(self._stored("tallies"))
        if not isinstance(tally, Tally):
            raise TypeError(f"tally must be an nrng.Tally, got {type(tally).__name__}")
        if tally._token not in tokens:
            raise ValueError(
                "tally was not in this simulation's args; `tallies` lists those that were"
            )
        return self.tallies[tokens.index(tally._token)]

    def _caption(self) -> str:
        fewest, most, others = np.min(self.n), np.max(self.n), np.max(self.nonfinite)
        trials = f"{fewest:,} to " * bool(fewest < most) + f"{most:,} trials"
        return f"from {trials}" + f", without {others:,} that were not finite" * bool(others)

    def _columns(self) -> tables.Columns:
        return {"mean": (self.mean, self.stderr)} | self._derivatives()

    def __repr__(self) -> str:
        if self._layout.over or self._layout.has_names or (self._kept or {}).get("wrt"):
            return tables.text(self._layout, self._columns(), self._caption())
        pairs = list(map(tables.in_words, np.ravel(self.mean), np.ravel(self.stderr)))
        shown = pairs if len(pairs) <= MOST_IN_A_LINE else [*pairs[:3], "...", *pairs[-3:]]
        return f"<{', '.join(shown)} {self._caption()}>"

    def _repr_html_(self) -> str:
        return tables.html(self._layout, self._columns(), self._caption())
