"""Sampling users' own distributions."""

import math
from typing import Any

from numpy.typing import DTypeLike

from nrng_kernels.entries import distributions as entries
from nrng_kernels.entries.distributions import recipes, remember

from ..._arguments.arrays import HOST
from ..._arguments.conversion import Size, one_of, result_type
from ..._arguments.errors import naming
from ..._distributions.designs import DESIGNS, uniforms
from ..._distributions.from_scipy import as_distribution, is_lasting
from ..._runtime.call import Call
from ..._runtime.compiled import compiled
from ..._runtime.cursor import Cursor
from ..._runtime.staged import staged
from ..core import Core
from ..lookahead import look_ahead


class DistributionMethods(Core):
    def sample(
        self,
        d: Any,
        size: Size = None,
        *,
        design: str = "iid",
        dtype: DTypeLike | None = None,
        out: Any = None,
        device: str | None = None,
    ) -> Any:
        """Samples of an nrng distribution, such as `from_pdf` makes, or of a SciPy one.

        Parameters
        ----------
        design : {"iid", "antithetic", "stratified", "sobol"}
            How the uniforms behind `d.ppf` are spread. Antithetic neighbours have u and 1 - u.
            Stratified samples have one u in each of `size` equal strata, in random order. Sobol
            points are scrambled, and best taken in powers of two. Each call is a new design.
        """
        return self._sample(d, size, design, dtype, out, device)

    @compiled(entries.sample)
    def _sample(self, d: Any, size: Any, design: Any, dtype: Any, out: Any, device: Any) -> Any:
        with naming("sample"):
            given, d = d, as_distribution("d", d)
            if is_lasting(given) and id(given) not in recipes and (recipe := d._recipe()):
                remember(given, recipe)
                return self._sample(given, size, design, dtype, out, device)
            if one_of("design", design, DESIGNS) == "iid" and (kernel := d._kernel()):
                spec, arguments = kernel
                return Call(self, size, dtype, out, device).run(spec, arguments, d.shape)
            call, own = Call(self, size, dtype, out, device), d._results[0]
            if isinstance(own, str):
                own = result_type(dtype, d._results, call.out)
            elif dtype not in (None, own) or call.out is not None and call.out.dtype != own:
                raise TypeError(f"dtype and out must match the values, which are {own}")
            elif call.location != HOST:
                raise TypeError(f"values must be numbers to go to a GPU, got {own}")
            shape = d._uniforms
            spread = None
            if design != "iid":
                spread = uniforms(design, math.prod(shape), call.location, self.threads)

            def make(cursor: Cursor, start: int, stop: int, count: int) -> Any:
                if spread is None:
                    return d._draw(cursor.moved(start), stop - start, call.location)
                return d._inverse(spread(cursor, start, stop, count).reshape(-1, *shape), False)

            samples = staged(call, d.shape, own, make, d._may_fail)
            plain = spread is None and dtype is None and out is None and call.location == HOST
            if plain and given is d and not d._recipe():
                cursor = Cursor(*self._reserve(0))
                look_ahead(d, cursor, math.prod(call.size or ()))
            return samples
