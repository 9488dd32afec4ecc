"""A survey of a function on the integers: where its mass lies, from a sample of its values.

Every integer near 0 is looked at. Further out, probes are spread evenly in the logarithm of the distance,
and each peak among them is climbed. The mass between two probes is judged by the values around them.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .faults import InvalidValue, NoMass
from .functions import AGREEMENT, Floats, Function, OnArrays, differing, quietly, spread

# The integers on each side of 0 that are all looked at, and the probes in each octave beyond.
DENSE, PROBES = 2**20, 2**12
DENSE_BY_SCALARS, PROBES_BY_SCALARS = 2**16, 2**8
FIRST_OCTAVE = 8
LAST_OCTAVE = 44  # further out, differences of log-gammas are mostly rounding error
CLIMBS, CLIMB_PARTS, CLIMB_ROUNDS = 32, 16, 12
AROUND = 8  # probes on each side that tell a gap's mass, as some may hit values without any
LOG_NOTHING = -745  # beside the largest mass
FIRST_TRIED = 32  # integers at which floats and ints are compared as arguments


class Masses:
    """The user's function. It gets floats, which never wrap around, unless only ints will do."""

    def __init__(self, f: Function, log: bool, support: tuple[float, float]) -> None:
        self.function, self.log = OnArrays("f", f), log
        tried = np.unique(
            np.clip(min(max(0, support[0]), support[1]) + np.arange(-2.0, FIRST_TRIED), *support)
        )
        on_ints = OnArrays("f", lambda k: f(int(k)))
        on_ints.vectorised = False
        try:
            by_floats = self.function(tried)
        except (TypeError, LookupError, AttributeError):
            self.function = on_ints
        else:
            try:
                by_ints = on_ints(tried)
            except (TypeError, LookupError, AttributeError):  # it takes only arrays
                by_ints = by_floats
            if (
                differing(by_floats, by_ints, AGREEMENT) & ~np.isnan(by_ints)
            ).any() and not self._wraps(f, tried):
                self.function = on_ints
        self.takes_ints = self.function is on_ints

    def _wraps(self, f: Function, tried: Floats) -> bool:
        """Whether it turns ints into NumPy's, whose powers and products wrap around."""
        with quietly():
            return bool(self.function.vectorised) and isinstance(
                f(int(tried[-1])), np.generic | np.ndarray
            )

    def logs(self, k: Floats) -> Floats:
        """NaN stands for overflow, for the survey to judge."""
        y = self.function(k)
        if not self.log:
            if (negative := y < -1e-14 * y.max(initial=0, where=y < np.inf)).any():
                raise InvalidValue(
                    f"f is {y[negative][0]:.6g} at k = {k[negative][0]:.0f}; it must be >= 0"
                )
            with np.errstate(divide="ignore"):
                y = np.log(np.maximum(y, 0))
        return np.where(y < np.inf, y, np.nan)


class Survey(NamedTuple):
    """`values` are the integers that were looked at, in order. Masses are in units of exp(`top`)."""

    values: Floats
    logs: Floats
    top: float
    gaps: Floats  # a rough bound on the mass between each value and the next
    beyond: tuple[float, float]  # and on that before the first, and after the last
    total: float  # roughly


def _joined(values: Floats, logs: Floats, more: Floats, masses: Masses) -> tuple[Floats, Floats]:
    more = np.unique(more)
    places = np.searchsorted(values, more)
    new = values[np.minimum(places, len(values) - 1)] != more if len(values) else places == 0
    return np.insert(values, places[new], more[new]), np.insert(
        logs, places[new], masses.logs(more[new])
    )


def _ray(
    masses: Masses, start: float, end: float, dense: int, probes: int
) -> tuple[Floats, Floats]:
    """From `start` towards `end`. Ints may make numbers of any size, so they stop where the mass does."""
    sign, length, top = math.copysign(1, end - start), abs(end - start), -math.inf
    values, logs = list[Floats](), list[Floats]()
    for octave in range(FIRST_OCTAVE, LAST_OCTAVE + 1):
        near, far = 2 ** (octave - 1) * (octave > FIRST_OCTAVE), 2**octave
        if near > length:
            break
        if far <= dense:
            steps = np.arange(near, min(far, length + 1), dtype=float)
        else:
            steps = np.unique(np.minimum(np.floor(near + (far - near) * spread(probes)), length))
        values.append(start + sign * steps)
        logs.append(masses.logs(values[-1]))
        here = np.fmax.reduce(logs[-1], initial=-np.inf)
        top = max(top, here)
        if masses.takes_ints and (here < top + LOG_NOTHING or top == -np.inf and far >= dense):
            break
    return np.concatenate(values), np.concatenate(logs)


def _climbed(values: Floats, logs: Floats, masses: Masses) -> tuple[Floats, Floats]:
    for _ in range(CLIMB_ROUNDS):
        known = np.nan_to_num(logs, nan=-np.inf, neginf=-np.inf)
        before, here, after = known[:-2], known[1:-1], known[2:]
        sharp = (here > before) & (here >= after) & (here > np.minimum(before, after) + 0.1)
        peaks = np.flatnonzero(sharp & (values[2:] - values[:-2] > 2))
        if not len(peaks := peaks[np.argsort(-here[peaks], kind="stable")[:CLIMBS]]):
            break
        more = np.floor(np.linspace(values[peaks], values[peaks + 2], 2 * CLIMB_PARTS + 1))
        values, logs = _joined(values, logs, more, masses)
    return values, logs


def _require_no_breakdown(masses: Masses, values: Floats, logs: Floats, matters: Floats) -> None:
    """Where mass that `matters` drops to 0 for good, the law must end there, and not just its formula."""
    holding = np.flatnonzero(logs > -np.inf)
    for at, step in (holding[0], -1), (holding[-1], 1):
        if matters[at] and 0 <= at + step < len(values) and not masses.takes_ints:
            inner, outer = values[at], values[at + step]
            while abs(outer - inner) > 1:
                middle = np.floor((inner + outer) / 2)
                has_mass = masses.logs(np.array([middle]))[0] > -np.inf
                inner, outer = (middle, outer) if has_mass else (inner, middle)
            if masses.function.breaks_down(inner, outer):
                raise InvalidValue(
                    f"f drops to 0 at k = {outer:.0f}, where it still has mass, because its formula "
                    "overflows or underflows; give its logarithm and log=True, with special.gammaln "
                    "for a factorial, or end the support there"
                )


def survey(
    masses: Masses, support: tuple[float, float], points: Sequence[float], tolerance: float
) -> Survey:
    from scipy.ndimage import maximum_filter1d

    dense, probes = (
        (DENSE, PROBES) if masses.function.vectorised else (DENSE_BY_SCALARS, PROBES_BY_SCALARS)
    )
    origin = min(max(0.0, support[0]), support[1])
    rays = [_ray(masses, origin, end, dense, probes) for end in support]
    for start in [
        x for x in (*support, *points) if abs(x - origin) >= dense and support[0] <= x <= support[1]
    ]:
        if math.isfinite(start):
            rays += [
                _ray(masses, float(math.floor(start)), end, probes, probes // 16) for end in support
            ]
    values, first = np.unique(np.concatenate([ray[0] for ray in rays]), return_index=True)
    values, logs = _climbed(values, np.concatenate([ray[1] for ray in rays])[first], masses)
    top = float(np.fmax.reduce(logs, initial=-np.inf))
    if top == -np.inf and not np.isnan(logs[np.searchsorted(values, origin)]):
        raise NoMass(
            "f is zero everywhere that was looked at; give log=True, points=, or a narrower support"
        )
    mass = np.nan_to_num(np.exp(logs - top))
    near, skipped = maximum_filter1d(mass, 2 * AROUND + 1), np.diff(values) - 1
    distances = np.abs(values - values[mass.argmax()]) + 1
    total = float(mass.sum() + skipped @ (mass[1:] + mass[:-1]) / 2)
    # Overflow is harmless only where the mass has died away before it.
    if (harmful := np.isnan(logs) & ~(near * distances < tolerance / 100 * total)).any():
        k = values[harmful][np.argmin(distances[harmful])]
        cause = f" ({masses.function.failure!r})" if masses.function.failure else ""
        raise InvalidValue(
            f"f is NaN or infinite at k = {k:.0f}{cause}; narrow the support if that is outside it, or "
            "give the logarithm and log=True if the formula overflows"
        )
    _require_no_breakdown(masses, values, logs, near * distances > tolerance / 100 * total)
    beyond: Any = [
        0.0 if values[at] == end else float(near[at] * distances[at])
        for at, end in zip((0, -1), support)
    ]
    return Survey(
        values,
        np.nan_to_num(logs, nan=-np.inf, neginf=-np.inf),
        top,
        skipped * near[1:],
        tuple(beyond),
        total,
    )
