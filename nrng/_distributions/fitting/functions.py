"""A user's function, scalar-only or vectorised, as a function of arrays."""

import contextlib
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from nrng_kernels.constraints import ANY, FINITE, Parameter

from ..._arguments.checks import checked
from .faults import ChangedFunction, InvalidValue, SetupError
from .ranges import leaves_the_range
from .reductions import reduces_one_number
from .waiting import count_values, shown_if_slow

Floats = np.ndarray[Any, np.dtype[Any]]
Function = Callable[..., Any]
TOLERANCE = Parameter(1e-14, 1e-2, "from 1e-14 to 1e-2")
T = TypeVar("T")
GOLDEN = (math.sqrt(5) - 1) / 2
# Of each call on arrays, so many points are kept. After a set-up that succeeded, only the first
# few of them are compared with scalar calls, and only from the first MOST_BATCHES calls.
WITNESSED, RECONSIDERED, MOST_BATCHES = 128, 5, 12
AGREEMENT = 1e-8  # the relative difference that rounding may make between arrays and scalars
NOISE = 1e-11  # of a typical value; smaller differences do not count either
UNCHANGED = 1e-12  # the same for two calls with the very same arguments
SEALED_SCALARS = 48  # points that are remembered of a function that takes only scalars
HOPELESS = 1000  # scalar calls; a function that fails on so many in a row is refused at once


def interval(name: str, ends: Any, parameter: Parameter = ANY) -> tuple[float, float]:
    if np.shape(x := checked(name, ends, parameter)) != (2,) or not x[0] < x[1]:
        raise ValueError(f"{name} must be a pair (low, high) with low < high, got {ends!r}")
    return float(x[0]), float(x[1])


def box(name: str, bounds: Any, parameter: Parameter = FINITE) -> Floats:
    """Shape (dim, 2)."""
    ends = np.asarray(checked(name, bounds, parameter), float)
    ends = ends[None] if ends.shape == (2,) else ends
    if ends.ndim != 2 or ends.shape[1] != 2 or not len(ends) or (ends[:, 0] >= ends[:, 1]).any():
        raise ValueError(f"{name} must be pairs (low, high) with low < high, got {bounds!r}")
    if (0.5 * ends[:, 1] - 0.5 * ends[:, 0] > 0.5 * FINITE.high)[np.isfinite(ends).all(1)].any():
        raise ValueError(f"{name} must have finite widths, got {bounds!r}")
    return ends


def spread(count: int, start: int = 0) -> Floats:
    """Numbers in (0, 1) that cover it evenly and lie on no grid: multiples of the golden ratio."""
    return np.arange(start + 1, start + count + 1) * GOLDEN % 1


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def differing(a: Floats, b: Floats, relative: float, absolute: float = 0.0) -> Floats:
    """For each point, whether its values differ. Equal infinities and NaNs do not."""
    same = np.isclose(a, b, relative, absolute, equal_nan=True)
    return np.asarray(~same.all(tuple(range(1, same.ndim))))


def batch_dependent(name: str, point: Sequence[float]) -> ValueError:
    return ValueError(
        f"{name} at x = {', '.join(f'{x:.6g}' for x in point)} depends on the batch of points that it "
        "is called with; each value must depend on its own point alone. A density need not be "
        "normalised, and log=True avoids overflow"
    )


class OnArrays:
    """Takes arrays of one shape. Overflow and domain errors give NaN, for the caller to judge.

    If the function's value at a point is an array of some `shape`, those axes come last.

    What a function gives for plain floats defines it. It is called on whole arrays for speed if it
    takes them, and `reconsider` then checks that. A `trusted` function, such as one of SciPy's own,
    is never checked.
    """

    def __init__(
        self, name: str, function: Function, shape: tuple[int, ...] = (), trusted: bool = False
    ) -> None:
        if not callable(function):
            raise TypeError(f"{name} must be a function, got {function!r}")
        self.name, self.function, self.shape, self.trusted = name, function, shape, trusted
        self.vectorised: bool | None = None  # until the first call
        self.failure: Exception | None = None  # the last that was turned into NaN
        self.witnessed: list[tuple[Floats, Floats]] | None = None  # while a set-up is watched
        self._has_worked = False  # whether a scalar call has ever returned
        self._seal: tuple[Sequence[Floats], Floats] | None = None

    def __call__(self, *arrays: Floats) -> Floats:
        with quietly():
            values = None
            if self.vectorised is not False and np.size(arrays[0]):
                values = self._at_once(arrays)
                self.vectorised = values is not None or bool(self.vectorised)
            if values is None:
                values = self._one_by_one(arrays)
            elif self.witnessed is not None:
                kept = (spread(min(WITNESSED, len(values))) * len(values)).astype(int)
                points = np.stack([np.ravel(x)[kept] for x in arrays], 1)
                self.witnessed.append((points, values[kept]))
        count_values(len(values))
        return values.reshape(np.shape(arrays[0]) + self.shape)

    def _at_once(self, arrays: Sequence[Floats]) -> Floats | None:
        flat = [np.array(x, float).reshape(-1) for x in arrays]  # copies, which it may overwrite
        try:
            values = np.asarray(self.function(*flat))
        except Exception:  # if it is a real fault, the scalar call will raise it again
            return None
        if values.shape != self.shape + flat[0].shape or values.dtype.kind not in "biuf":
            return None
        values = values.astype(float, copy=False)
        return np.moveaxis(values, -1, 0) if self.shape else values

    def _one_by_one(self, arrays: Sequence[Floats]) -> Floats:
        flat = [np.ravel(x) for x in arrays]
        if not self._has_worked and not self.vectorised and len(flat[0]) >= HOPELESS:
            tried = (spread(HOPELESS) * len(flat[0])).astype(int)
            if not any(self._returns(*point) for point in zip(*(x[tried].tolist() for x in flat))):
                point = ", ".join(f"{x[tried[-1]]:.6g}" for x in flat)
                raise self.invalid(math.nan, f"{point} and wherever else it was tried", "a number")
        if self.shape:
            values = np.array(list(map(self._one, *(x.tolist() for x in flat))), float)
            return values.reshape(-1, *self.shape)
        # The same as `_one` for each point, without a call of ours around each of the user's.
        calls, results = map(self.function, *(x.tolist() for x in flat)), list[Any]()
        while len(results) < len(flat[0]):
            try:
                results.extend(calls)
                break
            except (ArithmeticError, ValueError) as error:
                self.failure = error
                results.append(math.nan)
        plain = set(map(type, results)) <= {float, np.float64, bool}
        return np.array(results if plain else list(map(self._real, results)), float)

    def _returns(self, *point: float) -> bool:
        earlier, self.failure = self.failure, None
        self._one(*point)
        self._has_worked, self.failure = self.failure is None, self.failure or earlier
        return self._has_worked

    def _one(self, *point: float) -> Any:
        try:
            value = self.function(*point)
        except (ArithmeticError, ValueError) as error:
            self.failure = error
            return [math.nan] * math.prod(self.shape) if self.shape else math.nan
        if not self.shape:
            return value if type(value) is float else self._real(value)
        if np.shape(value) != self.shape:
            raise TypeError(f"{self.name} must always return shape {self.shape}, got {value!r}")
        return [self._real(x) for x in np.ravel(value).tolist()]

    def _real(self, value: Any) -> float:
        if isinstance(value, float):
            return value
        try:
            if np.iscomplexobj(value):  # harmless far out, as from a root of a negative number
                self.failure = TypeError("it gives complex values; take their real part or abs")
                return math.nan
            if not isinstance(value, str | bytes):
                return float(np.asarray(value).item())
        except OverflowError:
            return math.inf
        except (TypeError, ValueError):
            pass
        raise TypeError(f"{self.name} must return a real number for each point, got {value!r}")

    def invalid(self, value: float, point: Any, wanted: str) -> InvalidValue:
        """The error for a bad value. The function's own exception, if any, is its cause."""
        if not math.isnan(value):
            what = f"{value:.6g}, which is {'negative' if value < 0 else 'out of range'},"
            return InvalidValue(f"{self.name} is {what} at x = {point}; it must be {wanted}")
        cause = f" ({self.failure!r})" if self.failure else ""
        error = InvalidValue(f"{self.name} is NaN at x = {point}{cause}; it must be {wanted}")
        error.__cause__ = self.failure
        return error

    def overflows_at(self, x: float) -> bool:
        """Whether something in the formula overflows there, even if its value is finite."""
        try:
            with quietly(), np.errstate(over="raise"):
                self.function(np.array([x]) if self.vectorised else np.float64(x))
        except Exception as error:
            return isinstance(error, FloatingPointError | OverflowError)
        return False

    def breaks_down(self, inner: float, outer: float) -> bool:
        """Whether it drops to nothing between these points only because floats cannot hold a term."""
        with quietly():
            return not self.trusted and leaves_the_range(
                self.function, inner, outer, bool(self.vectorised)
            )

    def _alone(self, point: list[float], as_array: bool) -> Floats:
        """The value at one point, with NaN if the function does not take it in that form."""
        value = None
        with contextlib.suppress(Exception):
            value = self._at_once([np.array([x]) for x in point]) if as_array else self._one(*point)
        return np.full(self.shape, math.nan) if value is None else np.reshape(value, self.shape)

    def reconsider(self, *fresh: Floats) -> bool:
        """Compare values from arrays with scalar calls, and return whether they were wrong.

        It looks at what was witnessed, and at these typical points. Without any, it looks harder.
        After a difference, the function is called on scalars, or refused if those cannot define it.
        """
        if self.trusted or not self.vectorised:
            return False
        each = RECONSIDERED if fresh else WITNESSED
        batches = [(x[:each], y[:each]) for x, y in (self.witnessed or [])[:MOST_BATCHES]]
        batches += [(np.stack(fresh, 1), self(*fresh))] if fresh else []
        if not batches:
            return False
        points, values = map(np.concatenate, zip(*batches))
        typical = np.abs(batches[-1][1] if fresh else values)
        noise = NOISE * np.quantile(np.append(typical[typical < np.inf], 0), 0.9)
        with quietly():
            scalars = np.array([self._alone(x, False) for x in points.tolist()])
            takes_scalars = not np.isnan(scalars).all()
            if not takes_scalars:
                scalars = np.array([self._alone(x, True) for x in points.tolist()])
            wrong = differing(
                values, np.where(np.isnan(scalars), values, scalars), AGREEMENT, noise
            )
            # Far from the typical points, cancellation may magnify the last bit of a power.
            for at in np.flatnonzero(wrong[: len(points) - len(fresh[0]) if fresh else None]):
                alone = self._alone(points[at].tolist(), True)
                wrong[at] = differing(values[at][None], alone[None], AGREEMENT, noise)[0]
            if not wrong.any():
                return False
            point, known = points[wrong.argmax()].tolist(), scalars[~np.isnan(scalars)]
            if not takes_scalars or reduces_one_number(self.function, point) or np.ptp(known) == 0:
                raise batch_dependent(self.name, point)
        self.vectorised = False
        return True

    def seal(self, *points: Floats) -> None:
        """Remember the values at these points, so that a later change can be noticed."""
        if not self.trusted and self._seal is None:
            kept = [x if self.vectorised else x[:SEALED_SCALARS] for x in points]
            values = self(*kept)
            if not differing(values, self(*kept), AGREEMENT).any():  # or else it is itself random
                self._seal = kept, values

    def require_unchanged(self) -> None:
        if self._seal is None:
            return
        try:
            changed = bool(differing(self(*self._seal[0]), self._seal[1], UNCHANGED).any())
        except Exception:  # such as a NameError, for a variable that has been deleted
            changed = True
        if changed:
            raise ChangedFunction(
                f"{self.name} has changed since the distribution was made; it reads a variable that "
                "now has another value. Bind the value, as in `lambda x, a=a: ...`"
            )


@shown_if_slow()
def verified(
    functions: Sequence[OnArrays], build: Callable[[], T], typical: Callable[[T], Sequence[Floats]]
) -> T:
    """The result of `build`, which is made again if calls on arrays prove to have misled it.

    `typical` gives points that matter to the result, an array for each argument of the functions.
    """
    if all(function.trusted for function in functions):
        return build()
    try:
        for function in functions:
            function.witnessed = []
        try:
            result = build()
        except SetupError:
            if not sum(function.reconsider() for function in functions):
                raise
        else:
            points = typical(result)
            if not sum(function.reconsider(*points) for function in functions):
                return result
    finally:
        for function in functions:
            function.witnessed = None
    return build()
