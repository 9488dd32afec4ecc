"""All that one call of `simulate` runs. Without `over` and `wrt` that is one job, and has no cells."""

import contextlib
import functools
import math
from collections.abc import Callable, Generator, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.trials.arguments import Each
from nrng_kernels.trials.graph import NeedsPython
from nrng_kernels.trials.outcome import Outcome

from ..._arguments.arrays import HOST
from ..._trials.job import TrialJob
from ..._trials.routing import demote, route
from ..._trials.runner import CACHED_NUMBERS, GPU_NUMBERS, CellFails, Runner
from ..._typing import TrialDesign
from ..columns import joined, reordered
from ..digests import ChunkSum
from ..local import chunk_totals, taken_together, totals_here
from ..totals import Chunks, Totals, Wanted, chunks
from .directions import Directions, names_of, refusal
from .parameters import Parameters
from .sweep import Changes, Group, Sweep, axes_of


class Tile(NamedTuple):
    """Some cells of a group, which one call of its kernel runs."""

    group: int
    cells: range


class Study:
    runners: list[Runner]  # one for each group, from `start`

    def __init__(
        self, call: tuple[Any, Any, Any], over: Any, wrt: Any, design: TrialDesign, last: str
    ) -> None:
        """`call` has the trial, its args and its kwargs. `last` is the slowest route to accept."""
        axes, names = axes_of(over), names_of(wrt)
        self._parameters = Parameters(*call, {"over": [x.name for x in axes], "wrt": names})
        self.design, self._last, self._is_differentiated = design, last, bool(names)
        self.directions = Directions(names, self._parameters)
        axes = [x.as_floats() if x.name in names else x for x in axes]
        self.sweep = Sweep(axes, self._job_for, self._routed)
        self.cells = math.prod(self.sweep.shape) if axes or names else 0
        self.groups = list(self.sweep.groups())
        self.scored = self.directions.apply(self.groups, self._job_for) if names else ()

    def _job_for(self, changes: Changes) -> TrialJob:
        args, keywords = self._parameters.arguments(self.directions.with_floats(changes))
        if any(isinstance(x, Each) for x in args):
            raise TypeError(
                "args must not hold nrng.each(...), which is for rng.sample(trial, ...)"
            )
        return TrialJob(
            self._parameters.trial, args, self.design, keywords, self._is_differentiated
        )

    def _routed(self, job: TrialJob) -> TrialJob:
        if not self._is_differentiated:
            return route(job, last=self._last)
        with contextlib.suppress(ValueError):  # `directions` words the refusal
            route(job, last="vector")
        return job

    @property
    def job(self) -> TrialJob:
        """That of the first cell."""
        return self.groups[0].job

    def distinct_jobs(self) -> list[TrialJob]:
        """One for each thing that there is to say about their routes."""
        return list(
            {(x.job.route, x.job.reason, x.job.code.warnings): x.job for x in self.groups}.values()
        )

    def start(self, runner_for: Callable[[TrialJob], Runner]) -> None:
        self.runners = [runner_for(group.job) for group in self.groups]
        for runner in self.runners:
            runner.stop = self.runners[0].stop

    def watching(self, work: Callable[[], Any]) -> Any:
        return max(self.runners, key=lambda x: x.route in ("python", "cuda")).watching(work)

    def measure(self, key: int) -> Outcome:
        """The outcome that all cells have."""
        for number, runner in enumerate(self.runners):
            if runner.job.outcome is None or runner.job.lengths:
                with self.blaming(number, key):
                    runner.watching(functools.partial(runner.measure, key, 0))
        first, *others = (group.job.layout for group in self.groups)
        for group, other in zip(self.groups[1:], others):
            if (other.parts, other.form) != (first.parts, first.form):
                where = self.sweep.where(group.cells[0])
                raise ValueError(
                    f"the outcome must have one form in all cells, but has another where {where}"
                )
        return first._replace(may_be_none=any(x.may_be_none for x in (first, *others)))

    @contextlib.contextmanager
    def blaming(self, number: int, key: int) -> Iterator[None]:
        """An error of this group's trials says which cell it came from."""
        group = self.groups[number]
        cell = group.cells[0]
        try:
            try:
                yield
            except CellFails as failure:
                place, first, count = failure.args
                job = route(self._job_for(self.sweep.changes_in(cell := group.cells[place])))
                job.lengths = group.job.lengths
                Runner(job, HOST, 1).outcomes(key, first, count, group.job.layout.width, 1)
                raise
        except NeedsPython as error:
            error.args = error.args[0], number
            raise
        except Exception as error:
            if self.sweep.axes and len(error.args) >= 1 and isinstance(error.args[-1], str):
                error.args = (*error.args[:-1], f"{error.args[-1]}, where {self.sweep.where(cell)}")
            raise error from None

    def demote(self, reason: str, number: int = 0) -> None:
        """A trial of this group has taken a path that its graph does not hold."""
        if self._is_differentiated:
            raise refusal(f"a trial needs Python: {reason}")
        singles = ((self.sweep.changes_in(cell), cell) for cell in self.groups[number].cells)
        self.groups[number : number + 1] = [
            Group(demote(self._job_for(changes), reason, self._last), changes, np.array([cell]))
            for changes, cell in singles
        ]

    def tiles(
        self, wanted: Wanted, trials: int, fewest: int, numbers: int = CACHED_NUMBERS
    ) -> list[Tile]:
        """Each has about so many numbers in a span of these trials. There are `fewest`, if there can be."""
        most = numbers // (min(trials, wanted.span) * wanted.width * wanted.planes)
        size = 1 if wanted.bins else max(min(most, -(-self.cells // fewest)), 1)
        return [
            Tile(number, range(start, min(start + size, len(group.cells))))
            for number, group in enumerate(self.groups)
            for start in range(0, len(group.cells), size)
        ]

    def joined(self, parts: Sequence[Totals], wanted: Wanted) -> Totals:
        """Of all tiles."""
        whole, cells = joined(parts, wanted), np.concatenate([group.cells for group in self.groups])
        return whole if (np.diff(cells) == 1).all() else reordered(whole, np.argsort(cells), wanted)

    def _totals_of(self, wanted: Wanted, key: int, given: Chunks) -> Iterator[Totals]:
        """Threads take whole tiles if there are enough, and else share each one."""
        trials, lead = given[-1][1] - given[0][0], self.runners[0]
        on_a_gpu = any(runner.location != HOST for runner in self.runners)
        threads = lead.useful(min(runner.threads for runner in self.runners), trials * self.cells)
        tiles = self.tiles(wanted, trials, threads, GPU_NUMBERS if on_a_gpu else CACHED_NUMBERS)
        across, found = threads if len(tiles) >= threads else 1, {}

        def work(place: int, _: int) -> None:
            number, cells = tiles[place]
            runner = self.runners[number]
            runner = runner.of_cells(cells, 1 if across > 1 else runner.threads)
            with self.blaming(number, key):
                found[place] = chunk_totals(
                    runner, ChunkSum(wanted, runner.planes), key, given, on_a_gpu
                )

        lead.spread(work, len(tiles), 1, across)
        return (self.joined(parts, wanted) for parts in zip(*map(found.pop, range(len(tiles)))))

    def totals(
        self, wanted: Wanted, key: int, done: int, n: int, exact: bool
    ) -> Generator[Totals, None, None]:
        """As `totals_here`."""
        if not self.cells:
            yield from totals_here(self.runners[0], wanted, key, done, n, exact)
            return
        for together in taken_together(chunks(done, n), self.runners[0], self.cells, exact):
            yield from self._totals_of(wanted, key, together)
