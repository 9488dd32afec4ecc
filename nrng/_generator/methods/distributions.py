"""Sampling users' own distributions."""

from __future__ import annotations

import functools
from typing import Any, Literal

from numpy.typing import ArrayLike, DTypeLike

from nrng_kernels.entries import distributions as entries

from ..._arguments.conversion import Size
from ..._runtime.compiled import compiled
from ..._typing import Design
from ..core import Core


@functools.cache
def _general() -> Any:
    from .. import any_distribution

    return any_distribution


class DistributionMethods(Core):
    def sample(
        self,
        d: Any,
        size: Size = None,
        *,
        low: ArrayLike | None = None,
        high: ArrayLike | None = None,
        args: tuple[Any, ...] = (),
        design: Design = "iid",
        method: Literal["float64", "float32"] = "float64",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Draw from a distribution of your own, from one of SciPy's, or from a trial function.

        Parameters
        ----------
        d : Distribution, SciPy distribution or function
            A SciPy distribution may have arrays for `loc` and `scale`, and in the common families for
            its shapes, which broadcast against `size`.
            A function is a trial, as for `nrng.simulate`: each sample is `d(stream,
            *args)`, with a stream of its own.
        size : int or tuple of ints, optional
            The shape of the batch of samples. By default that of `out`, or of the broadcast
            parameters.
        low, high : float or array_like, optional
            Bounds for each sample, which may be far in a tail. The interval between them must have
            mass. For bounds that many calls share, `d.truncate(low, high)` samples faster.
        args : tuple
            Further arguments of a trial. One that is marked with `nrng.each` gives each sample its
            own element.
        design : {"iid", "antithetic", "stratified", "sobol"}
            How the uniforms behind `d.ppf` are spread. The first axis of `size` counts the design's
            points, and the other axes are its dimensions, such as the steps of a path. Antithetic
            points come in pairs, with u and 1 - u. Stratified points have one u in each of as many
            equal strata, in each dimension. Sobol points are scrambled, and best taken in powers of
            two. Each call is a new design, independent of all others.
        method : {"float64", "float32"}
            The precision in which a continuous distribution on the line is sampled. "float32" gives
            other values, as float32, and suits GPUs whose float64 is slow.
        dtype : dtype, optional
            By default that of `out`, or else that of the distribution's values.
        out : array, optional
            An array on the host or a GPU to fill and return.
        device : {"auto", "cpu", "cuda", "cuda:N"}, optional
            Where the result lives. By default with the array arguments, or on the generator's
            device.

        Returns
        -------
        number or ndarray
            Samples in the shape of `size`. A vector, or a tuple that a trial returns, adds a last
            axis.

        Examples
        --------
        >>> rng = nrng.default_rng(1)
        >>> d = nrng.from_pdf(lambda x: np.exp(-(x**4)))
        >>> rng.sample(d, 3).round(3)
        array([0.384, 0.613, 0.009])
        >>> rng.sample(d, low=[0, 1, 2], high=3).round(3)
        array([0.472, 1.101, 2.007])
        >>> rng.sample(lambda s, n: s.poisson(n) - n, args=(nrng.each([10, 1000]),))
        array([-4, 13])
        """
        if low is not None or high is not None:
            return _general().between(
                self, d, size, low, high, args, design, method, dtype, out, device
            )
        if type(method) is not str or method != "float64":
            return _general().in_float32(self, d, size, args, design, method, dtype, out, device)
        if type(args) is not tuple or args:
            return _general().of_a_trial(self, d, size, args, design, dtype, out, device)
        return self._sample(d, size, design, dtype, out, device)

    @compiled(entries.sample)
    def _sample(self, d: Any, size: Any, design: Any, dtype: Any, out: Any, device: Any) -> Any:
        return _general().plain(self, d, size, design, dtype, out, device)
