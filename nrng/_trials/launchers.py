"""One call of a trial's code: in lanes, on a GPU, as scalar code, or as Python."""

import dataclasses
import threading
from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.cpu import jit
from nrng_kernels.cuda import devices, launch
from nrng_kernels.resident import Resident
from nrng_kernels.trials import scores, stack
from nrng_kernels.trials.arguments import Bins, Each, mapped, words_of
from nrng_kernels.trials.backend import interface
from nrng_kernels.trials.backend.interface import DETAIL, REPORT, ROW_BITS, Arguments
from nrng_kernels.trials.backend.programs import Programs
from nrng_kernels.trials.outcome import MOST_UNKNOWN, Outcome, Part
from nrng_kernels.trials.stopping import Stop, Stopped

from .._arguments.arrays import HOST, Location, location_of, on
from .._stream.sobol import directions
from .in_python import Interpreter, OtherForm, outcome_of, write_rows
from .job import TrialJob, contiguous, is_array
from .pace import Pace

LARGEST_VECTOR_WORKSPACE = 2**21  # numbers for each lane; a trial that needs more gets one lane
MOST_PROBES = 2**12  # trials that are tried for an outcome that is not None
LINE = 8  # numbers in a line of the cache
FEW_TRIALS = 2  # so many are quicker one by one than in a vector that is mostly idle
_pack = jit.packer(interface.TYPES)


class Piece(NamedTuple):
    """Consecutive trials, and where their results go."""

    key: int
    first: int
    out: Any  # a row for each trial; with `cells`, a plane of those for each plane of each cell
    scores: Any  # a row for each trial; None without tallies
    each: tuple[Any, ...] = ()  # for each `Each` in the args, an element for each trial
    cells: range | None = None

    def part(self, start: int, stop: int) -> "Piece":
        rows = None if self.scores is None else self.scores[start:stop]
        each, first = tuple(x[start:stop] for x in self.each), (self.first + start) % 2**64
        return Piece(self.key, first, self.out[..., start:stop, :], rows, each, self.cells)

    @property
    def trials(self) -> int:
        return self.out.shape[-2]

    @property
    def capacity(self) -> int:
        return 0 if self.scores is None else self.scores.shape[1] // 2

    @property
    def places(self) -> int:
        """In the index of one trial's scores."""
        return 0 if self.scores is None else scores.places_for(self.capacity)


class Stoppage(NamedTuple):
    """Why a call did not finish."""

    code: int  # from `interface`
    row: int
    detail: int = 0
    error: BaseException | None = None  # that the trial raised
    place: str = ""  # of the user's line


def _with_elements(args: tuple[Any, ...], piece: Piece) -> tuple[Any, ...]:
    elements = iter(piece.each)
    return tuple(Each(next(elements)) if isinstance(x, Each) else x for x in args)


def _host_address(x: Any) -> int:
    return jit.address(x.host if isinstance(x, Resident) else x)


def _device_address(x: Any) -> int:
    return (launch.upload(x) if isinstance(x, Resident) else x).__cuda_array_interface__["data"][0]


class _FromGraph:
    def __init__(self, job: TrialJob, programs: Programs) -> None:
        self._job, self._programs = job, programs
        self._directions = directions() if job.design == "sobol" else Resident([0])

    def _report(self, status: Any) -> Stoppage | None:
        code, row = divmod(int(status[REPORT]), 2**ROW_BITS)
        if code < interface.FAILURES:
            return Stoppage(code, row, int(status[DETAIL])) if code else None
        (error, arguments), site = self._programs.failures[code]
        return Stoppage(code, row, 0, error(*arguments), str(site or ""))

    def workspace(self, room: int) -> int:
        """The numbers that one trial needs."""
        graph = self._programs.graph
        return (graph.fixed + graph.slots * room) * graph.layers

    def _table(self, words: list[int], piece: Piece) -> Any:
        """The graph's inputs, with a row for each cell."""
        row = np.array([*words, *(x % 2**64 for x in self._job.lengths)] or [0], np.uint64)
        if piece.cells is None:
            return row[None]
        table = np.tile(row, (len(piece.cells), 1))
        for place, column in self._job.columns.items():
            table[:, place] = column[piece.cells.start : piece.cells.stop]
        return table


def _plane(piece: Piece) -> int:
    return 0 if piece.cells is None else piece.out.strides[0] // 8


class InLanes(_FromGraph):
    route, location = "vector", HOST

    def __init__(self, job: TrialJob, programs: Programs, keeps_lanes: bool) -> None:
        """If it `keeps_lanes`, it compiles no second kernel for a few trials."""
        super().__init__(job, programs)
        self._args, self._keeps_lanes = mapped(contiguous, job.inputs), keeps_lanes
        self._has_each = any(isinstance(x, Each) for x in job.args)
        self._inputs = None if self._has_each else self._words(self._args)
        self._workspaces = threading.local()  # as fresh memory is slow
        self.lanes = programs.lanes
        programs.cpu(self.lanes)

    @staticmethod
    def _words(args: tuple[Any, ...]) -> list[int]:
        return list(words_of(args, _host_address))

    def _workspace(self, size: int) -> Any:
        """It starts on a line of the cache, as each vector then does."""
        if len(own := getattr(self._workspaces, "own", ())) < max(size, 1):
            self._workspaces.own = own = None  # so that the old one is freed first
            fresh = np.empty(size + LINE, np.int64)
            self._workspaces.own = own = fresh[-jit.address(fresh) // 8 % LINE :]
        return own

    def __call__(self, piece: Piece, room: int, stop: Stop) -> Stoppage | None:
        (count, width), places = piece.out.shape[-2:], piece.places
        few = (
            count <= FEW_TRIALS and width > 0 and self._programs.has_loops and not self._keeps_lanes
        )
        lanes = 1 if few or self.workspace(room) > LARGEST_VECTOR_WORKSPACE else self.lanes
        words = (
            self._words(_with_elements(self._args, piece)) if self._inputs is None else self._inputs
        )
        inputs = self._table(words, piece)
        status, workspace = (
            np.zeros(interface.STATUS_WORDS, np.int64),
            self._workspace(self.workspace(room) * lanes),
        )
        index, rows = (
            (np.zeros(places * lanes, np.int64), piece.scores) if places else (status, status)
        )
        given = Arguments(
            piece.key, piece.first, count, inputs, piece.out, width, len(inputs), _plane(piece), 1,
            status, stop.flag, workspace, room, rows, piece.capacity, index, places,
            _host_address(self._directions),
        )  # fmt: skip
        self._programs.cpu(lanes)(_pack(*[x if type(x) is int else jit.address(x) for x in given]))
        return self._report(status)


class OnGpu(_FromGraph):
    route, lanes = "cuda", 1

    def __init__(self, job: TrialJob, programs: Programs, location: Location) -> None:
        super().__init__(job, programs)
        self.location, self._cupy, self.pace = location, devices.cupy(), Pace()
        with on(location):
            launch.load(programs.cuda)
            self._args = mapped(self._uploaded, job.inputs)

    def _uploaded(self, x: Any) -> Any:
        if not is_array(x):
            return x
        x = x if location_of(x) == self.location else self._cupy.asarray(contiguous(x))
        return x if x.flags.c_contiguous else self._cupy.ascontiguousarray(x)

    def __call__(self, piece: Piece, room: int, stop: Stop) -> Stoppage | None:
        (count, width), places, cupy = piece.out.shape[-2:], piece.places, self._cupy
        most = max(launch.SCRATCH_LIMIT // max(self.workspace(room) + places, 1), 1)
        cells = len(piece.cells or [0])
        blocks, size = launch.grid(min(count * cells, launch.ENOUGH_THREADS, most))
        teams = min(max(blocks * size // count, 1), cells)
        with on(self.location):
            words = [*words_of(_with_elements(self._args, piece), _device_address)]
            table = _device_address(self._directions)
            inputs, status = (
                cupy.asarray(self._table(words, piece)),
                cupy.zeros(interface.STATUS_WORDS, "int64"),
            )
            workspace = cupy.empty(max(self.workspace(room) * blocks * size, 1), "int64")
            index = cupy.zeros(places * blocks * size, "int64") if places else status
            given = Arguments(
                piece.key, piece.first, count, inputs, piece.out, width, cells, _plane(piece), teams,
                status, status, workspace, room, piece.scores if places else status,
                piece.capacity, index, places, table,
            )  # fmt: skip
            start, end = cupy.cuda.Event(), cupy.cuda.Event()
            start.record()
            launch.run(self._programs.cuda, blocks, size, given)
            end.record()
            if (report := self._report(status.get())) is None:  # or else it has ended early
                self.pace.note(count * cells, cupy.cuda.get_elapsed_time(start, end) / 1000)
            return report


class AsScalarCode:
    route, location, lanes = "scalar", HOST, 1

    def __init__(self, job: TrialJob) -> None:
        self._job, self._args = job, tuple(None if callable(x) else x for x in job.inputs)
        self._directions = np.uint64(_host_address(directions()) if job.design == "sobol" else 0)
        each = tuple(np.empty(0, x.array.dtype) for x in job.args if isinstance(x, Each))
        self._run(
            Piece(0, 0, np.empty((0, 1), job.outcome and job.outcome.stored), None, each),
            np.zeros(0, np.int64),
        )

    def _run(self, piece: Piece, status: Any) -> None:
        index = np.zeros(piece.places, np.int64)
        row = 0 if piece.scores is None else jit.address(piece.scores)
        ledger = np.array(
            [row, jit.address(index), piece.capacity, piece.places]
        )  # a `scores.Ledger`

        def bound(x: Any) -> Any:
            if isinstance(x, Bins):
                return dataclasses.replace(x, ledger=jit.address(ledger))
            return np.require(x.array, requirements="W") if isinstance(x, Each) else x

        args = _with_elements(self._args, piece)
        if not piece.out.shape[1]:  # this only finds the width, and must leave no trace
            args = mapped(lambda x: x.copy() if self._job.code.written and is_array(x) else x, args)
        self._job.code.loop(
            np.uint64(piece.key), np.uint64(piece.first), self._directions, mapped(bound, args),
            piece.out, status, ledger, 8 * scores.row_length(piece.capacity),
        )  # fmt: skip

    def __call__(self, piece: Piece, room: int, stop: Stop) -> Stoppage | None:
        status = np.zeros(interface.STATUS_WORDS, np.int64)
        stop.adopt_this_thread()
        stack.measure_this_thread()
        try:
            self._run(piece, status)
        except Exception as error:
            codes = {
                Stopped: interface.STOPPED,
                scores.NeedsEntries: interface.NEEDS_ENTRIES,
                interface.OtherWidth: interface.OTHER_WIDTH,
            }
            return Stoppage(
                codes.get(type(error), interface.FAILURES),
                int(status[REPORT]),
                int(status[DETAIL]) * MOST_UNKNOWN,
                error,
            )
        return None


class AsPython:
    """It keeps the results that have not been written yet, so that no trial runs twice."""

    route, location, lanes = "python", HOST, 1

    def __init__(self, job: TrialJob) -> None:
        self._job, self._interpreter = job, Interpreter(job, job.call(lambda x: x))
        self._lock = threading.Lock()  # a worker's threads share the launcher
        self._start, self._results, self._scores = (0, 0), list[Any](), list[Any]()
        self.kinds: set[str] = set()  # of the dtypes that the trials have returned

    def _run(self, key: int, first: int, count: int, each: tuple[Any, ...]) -> Stoppage | None:
        if self._start != (key, first):
            self._start, self._results, self._scores = (key, first), [], []
        done = len(self._results)
        numbers = range(first + done, first + count)
        try:
            self._interpreter.run(
                key, numbers, tuple(x[done:] for x in each), self._results, self._scores
            )
        except Exception as error:
            return Stoppage(interface.FAILURES, len(self._results), 0, error)
        return None

    def probe(self, piece: Piece) -> Stoppage | None:
        """Find the outcome's form. With only one element of each `Each`, only one trial can run."""
        self._job.outcome = Outcome.of([Part(None, ())], "float64", True)
        for count in range(1, 2 if piece.each else MOST_PROBES):
            if report := self._run(piece.key, piece.first, count, piece.each):
                return report
            if (result := self._results[count - 1]) is not None:
                try:
                    self._job.outcome = outcome_of(result)
                except TypeError as error:
                    return Stoppage(interface.FAILURES, count - 1, 0, error)
                break
        return None

    def __call__(self, piece: Piece, room: int, stop: Stop) -> Stoppage | None:
        count = len(piece.out)
        with self._lock:
            if report := self._run(piece.key, piece.first, count, piece.each):
                return report
            for row, scored in enumerate(self._scores[:count] if piece.scores is not None else ()):
                if len(scored) > piece.capacity:
                    return Stoppage(interface.NEEDS_ENTRIES, row)
                end = 1 + 2 * len(scored)
                piece.scores[row, 0], piece.scores[row, 1:end:2] = len(scored), list(scored)
                piece.scores.view(float)[row, 2:end:2] = list(scored.values())
            results = self._results[:count]
            del self._results[:count], self._scores[:count]
            self._start = piece.key, piece.first + count
        try:
            self.kinds |= write_rows(results, self._job.layout, piece.out)
        except OtherForm as other:
            return Stoppage(interface.FAILURES, other.args[0], 0, other.args[1])
        return None


Launcher = InLanes | OnGpu | AsScalarCode | AsPython


def launcher_for(job: TrialJob, location: Location, keeps_lanes: bool) -> Launcher:
    """A trial without a graph runs on the CPU, wherever it was asked to."""
    if job.code.programs is None:
        return AsScalarCode(job) if job.route == "scalar" else AsPython(job)
    if location == HOST:
        return InLanes(job, job.code.programs, keeps_lanes)
    return OnGpu(job, job.code.programs, location)
