"""Runs trials on one machine, which is this one or a worker of a cluster, and keeps their outcomes."""

import copy
import dataclasses
import time
from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np

from nrng_kernels.cpu.threads import available, run_slices
from nrng_kernels.cuda import devices
from nrng_kernels.trials import scores
from nrng_kernels.trials.backend import interface
from nrng_kernels.trials.graph import COMPUTED, NeedsPython
from nrng_kernels.trials.outcome import MOST_UNKNOWN
from nrng_kernels.trials.stopping import Stop, Stopped

from .._arguments.arrays import HOST, Location, locate_device, module_at, on
from .in_python import Interpreter
from .job import TrialJob, host_array
from .launchers import MOST_PROBES, AsPython, InLanes, OnGpu, Piece, Stoppage, launcher_for

CACHED_NUMBERS = 2**18  # outcomes that are made at a time, so that they stay in the cache
GPU_NUMBERS = 2**24  # that one launch writes
WORTH_A_THREAD = 2e-4  # seconds of work that repay waking one
FIRST_ROOM = 264  # numbers in a local array; no power of two, so that arrays fall on other lines of the cache
LARGEST_WORKSPACE = 2**31  # numbers in all local arrays of one trial
FIRST_CAPACITY, LARGEST_CAPACITY = 2, 2**16  # bins that one trial scores in
GENEROUS_ROWS = (
    2**18
)  # numbers; few trials get long rows at once, as running them again would be slow


@dataclasses.dataclass
class _Learnt:
    """What a runner has found its trials to need."""

    room: int  # for each slot of the workspace
    capacity: int  # for scores
    seconds: float = np.inf  # for one trial, as last measured


class CellFails(Exception):
    """Its arguments are a swept cell, and the first and the number of some trials, of which one raises."""


class Runner:
    cells: range | None = None  # of the job's `columns`, which it runs

    def __init__(
        self, job: TrialJob, location: Location, threads: int | None, keeps_lanes: bool = False
    ) -> None:
        self.job, self.stop, self._launch = job, Stop(), launcher_for(job, location, keeps_lanes)
        self.route, self.location = self._launch.route, self._launch.location
        self.is_serial = job.is_serial or job.route == "python"
        self.threads = 1 if self.is_serial or self.location != HOST else threads or available()
        self._learnt = _Learnt(FIRST_ROOM, LARGEST_CAPACITY if job.is_serial else FIRST_CAPACITY)
        self.origin = 0  # the stream's number for the trial that errors call the first

    def of_cells(self, cells: range, threads: int) -> "Runner":
        """One for a part of a study. A job without a graph has only one cell."""
        part = copy.copy(self)
        part.cells, part.threads = (
            cells if self.job.code.programs else None,
            min(threads, self.threads),
        )
        return part

    @property
    def planes(self) -> int:
        """Of its pieces, in all cells."""
        programs = self.job.code.programs
        return len(self.cells) * programs.graph.planes if programs and self.cells else 1

    def watching(self, work: Callable[[], Any]) -> Any:
        """Work for a GPU stays on this thread, whose current stream it uses. So does Python's."""
        return self.stop.watching(work) if self.route in ("vector", "scalar") else work()

    @property
    def stored(self) -> str:
        """The dtype of a piece's outcomes."""
        return self.job.outcome.stored if self.job.outcome else "float64"

    @property
    def dtype(self) -> str:
        """That of the outcomes. As Python, it is that of all trials so far."""
        if not isinstance(self._launch, AsPython):
            return self.job.layout.dtype
        return {"b": "bool", "i": "int64", "bi": "int64"}.get(
            "".join(sorted(self._launch.kinds)), "float64"
        )

    def _empty(self, key: int, first: int, count: int, width: int, each: tuple[Any, ...]) -> Piece:
        xp, rows = module_at(self.location), None
        with on(self.location):
            if self.job.bins:
                capacity = min(
                    max(
                        self._learnt.capacity,
                        GENEROUS_ROWS // 2 // count if self._learnt.seconds > WORTH_A_THREAD else 0,
                    ),
                    self.job.bins,
                    LARGEST_CAPACITY,
                )
                rows = xp.empty((count, scores.row_length(capacity)), "int64")
            shape = (count, width) if self.cells is None else (self.planes, count, width)
            return Piece(key, first, xp.empty(shape, self.stored), rows, each, self.cells)

    def measure(self, key: int, first: int, each: tuple[Any, ...] = ()) -> None:
        """Complete the job's layout. For each length that is not known, a trial runs until it shows that."""
        job, number = self.job, first
        if isinstance(self._launch, AsPython) and job.outcome is None:
            if report := self._launch.probe(piece := self._empty(key, first, 1, 0, each)):
                self._raise(piece, report)
        while -1 in job.lengths:
            if report := self._attempt(piece := self._empty(key, number % 2**64, 1, 0, each)):
                if report.code == interface.NEEDS_ENTRIES and piece.capacity < LARGEST_CAPACITY:
                    self._learnt.capacity = 4 * piece.capacity
                    continue
                if report.code != interface.OTHER_WIDTH:
                    self._raise(piece, report)
                job.lengths[report.detail % MOST_UNKNOWN] = report.detail // MOST_UNKNOWN
            elif job.outcome and not job.outcome.may_be_none:
                job.lengths[:] = [0] * len(job.lengths)
            elif (number := number + 1) == first + MOST_PROBES:
                raise ValueError(
                    f"the first {MOST_PROBES:,} trials all return None, so the outcome has no shape"
                )
        if job.layout.width == 0:
            raise ValueError("trial must return at least one number, but its array is empty")

    def outcomes(
        self, key: int, first: int, count: int, width: int, threads: int, each: tuple[Any, ...] = ()
    ) -> Piece:
        while True:
            piece = self._empty(key, first, count, width, each)
            try:
                self.fill(piece, threads)
            except scores.NeedsEntries:
                continue
            return piece

    def trials_that_fit(self, least: int) -> int:
        """A multiple of `least`: as many as have their scores in the cache, with rows as long as now."""
        return max(CACHED_NUMBERS // scores.row_length(self._learnt.capacity) // least, 1) * least

    def pieces(
        self, key: int, first: int, count: int, width: int, threads: int, least: int
    ) -> Iterator[Piece]:
        """As `outcomes`, but cut into multiples of `least` trials if their rows turn out to be long."""
        stop = first + count
        while first < stop:
            length = min(self.trials_that_fit(least), stop - first)
            piece = self._empty(key, first, length, width, ())
            try:
                self.fill(piece, threads)
            except scores.NeedsEntries:
                continue
            yield piece
            first += length

    @property
    def trials_in_a_launch(self) -> int:
        """The most, for each cell. Only a GPU has a limit."""
        if not isinstance(self._launch, OnGpu):
            return 2**32
        return max(self._launch.pace.trials // len(self.cells or [0]), 1)

    def fill(self, piece: Piece, threads: int) -> None:
        count, threads = piece.trials, self.useful(threads, piece.trials)
        length = -(-count // threads)
        if threads > 1 and length > 2 * self._launch.lanes:  # two rounds even out the threads
            length = -(-length // (2 * self._launch.lanes)) * self._launch.lanes
        self.spread(lambda start, stop: self._run(piece.part(start, stop)), count, length, threads)

    def trials_in(self, seconds: float) -> float:
        """About how many the threads run in that time. It is 0 until some have run."""
        return self.threads * seconds / self._learnt.seconds

    def useful(self, threads: int, count: int) -> int:
        return max(
            int(
                min(
                    threads,
                    count,
                    count * len(self.cells or [0]) * self._learnt.seconds / WORTH_A_THREAD,
                )
            ),
            1,
        )

    @staticmethod
    def spread(work: Callable[[int, int], None], count: int, length: int, threads: int) -> None:
        """As `run_slices`. Of several errors it raises the earliest slice's, as one thread would."""
        errors: dict[int, Exception] = {}

        def noting(start: int, stop: int) -> None:
            try:
                work(start, stop)
            except Exception as error:
                errors[start] = error
                raise

        try:
            run_slices(noting, count, length, threads)
        except Exception as error:
            raise errors[min(errors)] if errors else error from None

    def _attempt(self, piece: Piece) -> Stoppage | None:
        """Local arrays get more room until they fit."""
        while True:
            self.stop.check()
            if piece.scores is not None:
                with on(self.location):
                    piece.scores[:, 0] = 0
            report = self._launch(piece, room := self._learnt.room, self.stop)
            if report is None or report.code != interface.NEEDS_ROOM:
                return report
            assert isinstance(self._launch, InLanes | OnGpu)
            if self._launch.workspace(max(report.detail, room + 1)) > LARGEST_WORKSPACE:
                error = MemoryError(
                    f"a trial's local arrays may hold {LARGEST_WORKSPACE:,} numbers in all"
                )
                return report._replace(code=interface.FAILURES, error=error)
            can_double = self._launch.workspace(2 * room) <= LARGEST_WORKSPACE
            self._learnt.room = max(
                self._learnt.room, report.detail, room + 1, 2 * room * can_double
            )

    def _run(self, piece: Piece) -> None:
        done = 0
        while done < piece.trials:
            before_carry = 2**32 - (piece.first + done) % 2**32  # see `interface.Arguments`
            count = min(piece.trials - done, before_carry, self.trials_in_a_launch)
            self._launch_once(piece if count == piece.trials else piece.part(done, done + count))
            done += count

    def _launch_once(self, piece: Piece) -> None:
        began = time.perf_counter()
        if (report := self._attempt(piece)) is None:
            self._learnt.seconds = (time.perf_counter() - began) / piece.trials / len(
                piece.cells or [0]
            ) + 1e-12
            return
        if self.job.columns and piece.cells and self._is_the_trials(report):
            planes = len(piece.out) // len(piece.cells)
            for cell in piece.cells:
                if self._attempt(
                    piece._replace(out=piece.out[:planes], cells=range(cell, cell + 1))
                ):
                    raise CellFails(cell, piece.first, piece.trials)
        # Lanes and GPU threads report any trial that fails, so those before it are tried again.
        while self.job.route == "vector" and self._is_the_trials(report) and report.row:
            if (earlier := self._attempt(piece.part(0, report.row))) is None:
                break
            report = earlier
        self._raise(piece, report)

    @staticmethod
    def _is_the_trials(report: Stoppage) -> bool:
        return report.code >= interface.FAILURES or report.code == interface.OTHER_WIDTH

    def _other_length(self, length: int, which: int) -> ValueError:
        is_flat = [len(part.shape) for part in self.job.layout.parts] == [1]
        wanted = f"{self.job.lengths[which]} {'numbers' if is_flat else 'items on an axis'}"
        return ValueError(f"the outcome must have {wanted}, like the first, but has {length}")

    def _as_python_words_it(self, kind: type[BaseException], piece: Piece) -> BaseException:
        """A graph does not hold an error's message, if that is computed. Such a trial has no effects."""
        try:
            each = tuple(map(host_array, piece.each))
            Interpreter(self.job, self.job.call(lambda x: x)).run(
                piece.key, [piece.first], each, [], []
            )
        except Exception as error:
            if type(error) is kind:
                return error
        return kind.__new__(kind)

    def _raise(self, piece: Piece, report: Stoppage) -> NoReturn:
        error, number = report.error, (piece.first + report.row) % 2**64
        if report.code == interface.STOPPED:
            raise Stopped
        if report.code == interface.NEEDS_ENTRIES:
            if piece.capacity < LARGEST_CAPACITY:
                self._learnt.capacity = max(self._learnt.capacity, 4 * piece.capacity)
                raise scores.NeedsEntries
            raise ValueError(f"one trial may add to at most {LARGEST_CAPACITY:,} different bins")
        if isinstance(error, NeedsPython):
            raise NeedsPython(f"{error.args[0]}{report.place}")
        if report.code == interface.OTHER_WIDTH or error is None:
            error = self._other_length(*divmod(report.detail, MOST_UNKNOWN))
        elif error.args == (COMPUTED,):
            error = self._as_python_words_it(type(error), piece.part(report.row, report.row + 1))
        stream = stream_in_words(piece.key, number, self.job.design)
        which = f"in trial {(number - self.origin) % 2**64}{report.place}"
        remark = (
            f"{which}; to replay it, call trial({stream}, *args)"
            if self.job.takes_stream
            else which
        )
        if piece.each:
            remark += (
                f" with {', '.join(str(x[report.row].item()) for x in piece.each)} for nrng.each"
            )
        worded = len(error.args) == 1 and isinstance(error.args[0], str)
        error.args = (f"{error.args[0]}, {remark}",) if worded else (*error.args, remark)
        raise error from None


def stream_in_words(key: int, number: int, design: str) -> str:
    return f"nrng.stream({key}, {number}{f', design={design!r}' * (design != 'iid')})"


def runner_for(job: TrialJob, device: str, threads: int | None) -> Runner:
    """Under "auto", a GPU if there is one and the trial compiles for it."""
    if device == "auto" and job.code.programs and devices.present().numbers:
        try:
            return Runner(job, locate_device("cuda"), threads)
        except Exception:  # whatever is wrong with the card or its tools, the CPU gives the same
            pass
    return Runner(job, locate_device(device), threads)
