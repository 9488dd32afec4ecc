"""What `simulate` returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nrng_kernels.constraints import PROBABILITY, SMALLEST, Parameter
from nrng_kernels.streams.designs import GROUP, REPLICATES

from .._arguments.checks import number, satisfying
from .._arguments.conversion import float_array, whole_number
from .._arguments.errors import naming, warn
from .._public import public
from .._trials.tally import Scores, Tally
from .buckets import Buckets, Counted
from .errors import Shape, errors_of, varies
from .estimate import Estimate
from .totals import Totals, Wanted

CONFIDENCE = Parameter(SMALLEST, 1 - 2.0**-53, "between 0 and 1")
MOST_BARS = 2**24
FORMAT = 2  # of `Result._kept`
CONSTANT = (
    "the standard error is 0, or only rounding, so a rare event may not have happened yet; the interval "
    "allows for one that changes an outcome by 1, or by its size if that is more"
)
RARE = (
    "the mean rests on fewer than five rare events, whose sizes may not be typical, so the interval may "
    "be too short; run more trials"
)
HEAVY = (
    "the outcomes have so heavy a tail that their variance may be infinite, and the interval too short; "
    "estimate a quantile, or sample the tail more often and weight the outcomes"
)


def _label(name: Any, index: tuple[int, ...]) -> Any:
    if name is None:
        return index[0] if len(index) == 1 else index or 0
    return f"{name}{list(index)}" if index else name


@public
@dataclass(frozen=True, eq=False)
class Result:
    """What `simulate` returns. If a trial returns a tuple or an array, the statistics are arrays.

    Attributes
    ----------
    mean : float or ndarray
        The mean of the outcomes.
    stderr : float or ndarray
        The standard error of that mean. It is infinite with fewer than two trials.
    n : int
        The number of trials that the statistics are of.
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
    route : {"vector", "cuda", "scalar"}
        Whether the trials ran in the CPU's vector lanes, on a GPU, or one at a time.
    reason : str or None
        Why the route is "scalar".

    Examples
    --------
    >>> r = nrng.simulate(lambda s: s.exponential(2.0), 10**5, seed=1)
    >>> round(r.mean, 3), round(r.stderr, 3), r.route
    (1.985, 0.006, 'vector')
    """

    mean: Any
    stderr: Any  # of the mean; infinite with fewer than two trials
    n: int  # the trials that these are of
    nonfinite: int  # further trials, left out because they gave NaN or infinity
    first_nonfinite: int | None  # to replay it: trial(nrng.stream(key, first_nonfinite), *args)
    key: int
    converged: bool | None  # whether `rtol` or `atol` was met, if one was given
    design: str = "iid"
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

    def _like_mean(self, x: Any) -> Any:
        """An array whose last axis is the components, without that axis if an outcome is a number."""
        x = x.reshape(x.shape[:-1] + np.shape(self.mean))
        return x.item() if x.ndim == 0 else x

    @property
    def left_out(self) -> int:
        """The further trials that returned None. The means are conditional on the others."""
        return 0 if self._kept is None else self._stored("totals").get("left_out", 0)

    def _parts(self) -> dict[Any, Any]:
        """For each part of the outcome, by its name, the places of its components."""
        stored = (self._kept or {}).get("parts", [(None, np.shape(self.mean))])
        found, start = {}, 0
        for name, shape in stored:
            found[name] = start + np.arange(math.prod(shape)).reshape(shape)
            start += math.prod(shape)
        return found

    def __getitem__(self, key: Any) -> Estimate:
        """A part of the outcome, by its name; or components of the mean, by their index."""
        if isinstance(key, str) or isinstance(key, int) and key in self._parts():
            if key not in self._parts():
                raise KeyError(
                    f"the outcome has no {key!r}; it has {', '.join(map(repr, self._parts()))}"
                )
            places = self._parts()[key]
        else:
            places = np.arange(np.size(self.mean)).reshape(np.shape(self.mean))[key]
        return Estimate._of_components(self, places)

    def to_frame(self) -> Any:
        """Make a table with a row for each component. It needs pandas.

        Returns
        -------
        pandas.DataFrame
            Its columns are `mean`, `stderr`, and the ends of the 95% interval, `low` and `high`.

        Examples
        --------
        >>> r = nrng.simulate(lambda s: {"x": s.normal(), "u": s.random()}, 1000, seed=1)
        >>> r.to_frame().index.tolist()
        ['x', 'u']
        """
        import pandas

        labels = [
            _label(name, index)
            for name, places in self._parts().items()
            for index in np.ndindex(places.shape)
        ]
        columns = dict(
            zip(("mean", "stderr", "low", "high"), (self.mean, self.stderr, *self.interval()))
        )
        return pandas.DataFrame({name: np.ravel(x) for name, x in columns.items()}, labels)

    @property
    def std(self) -> Any:
        """The standard deviation of one trial."""
        plain = self.design == "iid" or not self.n
        return (
            self.stderr if plain else self._like_mean(self._totals.moments.stderr())
        ) * self.n**0.5

    @property
    def cov(self) -> Any:
        """The covariance between the components of one outcome. For a number, its variance."""
        if np.size(self.mean) == 1:
            with np.errstate(over="ignore"):
                return (
                    np.square(self.std).reshape(1, 1)
                    if np.ndim(self.mean)
                    else float(np.square(self.std))
                )
        if (products := self._totals.products) is None:
            raise ValueError("cov was not kept; pass cov=True to simulate")
        with np.errstate(all="ignore"):
            return products.covariance()

    def interval(self, confidence: float = 0.95) -> tuple[Any, Any]:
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
        return self._interval(confidence, slice(None))

    def _interval(self, confidence: float, places: Any) -> tuple[Any, Any]:
        """It warns only of the components at these places."""
        from scipy.special import stdtrit

        is_asked = np.zeros(np.size(self.mean), bool)
        is_asked[places] = True
        tail = (1 - number("confidence", confidence, CONFIDENCE)) / 2
        groups = max(self.n // GROUP[self.design], 1)
        freedom = max((REPLICATES if self.design == "sobol" else groups) - 1, 1)
        quantile, mean = -float(stdtrit(freedom, tail)), np.ravel(self.mean)
        error, shape, is_constant = self._uncertainty()
        flags = self._kept is not None and self._stored("dtype") == "bool"
        for doubt, holds in (CONSTANT, is_constant), (RARE, shape.is_rare), (HEAVY, shape.is_heavy):
            if (holds := holds & is_asked).any() and not flags:
                which = f" for component {holds.argmax()}," if np.ndim(self.mean) else ""
                warn(f"interval:{which} {doubt}", RuntimeWarning)
                break
        # Clopper and Pearson's bound on the probability of an event that has not been seen.
        unseen = -math.expm1(math.log(tail) / groups) * np.maximum(np.abs(mean), 1)
        below, above = (
            np.where(is_constant, unseen, quantile * error * x) for x in shape.stretches(quantile)
        )
        ends = np.array([mean - below, mean + above])
        if flags and (is_constant | (shape.lean != 0)).any():
            ends = np.clip(ends, 0, 1)
        return self._like_mean(ends[0]), self._like_mean(ends[1])

    def _uncertainty(self) -> tuple[Any, Shape, Any]:
        """For each component: its error, what else an interval must allow for, and if it never varied."""
        error = np.ravel(self.stderr)
        if self._kept is None or not np.isfinite(error).all():
            return error, Shape(np.zeros(len(error)), *[np.zeros(len(error), bool)] * 2), error == 0
        with np.errstate(all="ignore"):
            totals = self._totals
            error = np.maximum(error, errors_of(totals, self.design).cautious)
            return error, Shape.of(totals, self.design), (error == 0) | ~varies(totals.moments)

    @property
    def has_quantiles(self) -> bool:
        """Whether the outcomes were counted, so that `quantile` and `histogram` work."""
        return self._kept is not None and self._stored("wanted")["quantiles"]

    def _counted(self) -> Counted:
        if not self.has_quantiles:
            raise ValueError("the outcomes were not counted; pass quantiles=True to simulate")
        return self._totals.buckets or Counted.of(np.empty((0, np.size(self.mean))))

    def _buckets(self) -> list[Buckets]:
        return self._counted().settled().buckets or []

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
            return self._like_mean(self._counted().quantiles(shares))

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
            ends = [min(x.least for x in buckets), max(x.most for x in buckets)] if self.n else []
            edges = np.histogram_bin_edges(np.array(ends), bins, range).astype(float)
            counts = np.array([x.histogram(edges) for x in buckets])
            return counts if np.ndim(self.mean) else counts[0], edges

    @property
    def tallies(self) -> tuple[Scores, ...]:
        """The scores of each tally, in the order of `args`."""
        if not (listed := self._stored("tallies")):
            return ()
        if self.n + self.left_out:
            with np.errstate(all="ignore"):
                mean, stderr = self._totals.scores.statistics(self.design)
        else:
            mean, stderr = (np.full(self._wanted.bins, x) for x in (np.nan, np.inf))
        return tuple(
            Scores(*(x[first : first + math.prod(shape)].reshape(shape) for x in (mean, stderr)))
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

    def __repr__(self) -> str:
        pairs = [
            f"{mean:.8g} ± {error:.2g}"
            for mean, error in zip(np.ravel(self.mean), np.ravel(self.stderr))
        ]
        means = ", ".join(pairs if len(pairs) <= 8 else [*pairs[:3], "...", *pairs[-3:]])
        left_out = f", without {self.nonfinite:,} that were not finite" * bool(self.nonfinite)
        return f"<{means} from {self.n:,} trials{left_out}>"
