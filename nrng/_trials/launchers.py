"""One call of a trial's compiled code: in lanes, as scalar code, or on a GPU."""

import dataclasses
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
from nrng_kernels.trials.stopping import Stop, Stopped

from .._arguments.arrays import HOST, Location, location_of, on
from .compilation import place_in_words
from .job import TrialJob, contiguous, is_array
from .sobol import directions

LARGEST_VECTOR_WORKSPACE = 2**18  # elements for each lane; larger local arrays get one lane
FEW_TRIALS = 2  # so many are quicker one by one than in a vector that is mostly idle
_pack = jit.packer(interface.TYPES)


class Piece(NamedTuple):
    """Consecutive trials, and where their results go."""

    key: int
    first: int
    out: Any  # a row for each trial
    scores: Any  # likewise; None without tallies
    each: tuple[
        Any, ...
    ] = ()  # for each `Each` in the args, a flat array with an element for each trial

    def part(self, start: int, stop: int) -> "Piece":
        rows = None if self.scores is None else self.scores[start:stop]
        each = tuple(x[start:stop] for x in self.each)
        return Piece(self.key, (self.first + start) % 2**64, self.out[start:stop], rows, each)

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
        self._job, self._programs, self._slots = job, programs, programs.graph.slots
        self._outside = tuple(job.fingerprint.objects[place] for place in programs.graph.captured)
        self._directions = directions() if job.design == "sobol" else Resident([0])

    def _report(self, status: Any) -> Stoppage | None:
        code, row = divmod(int(status[REPORT]), 2**ROW_BITS)
        if code < interface.FAILURES:
            return Stoppage(code, row, int(status[DETAIL])) if code else None
        (error, arguments), site = self._programs.failures[code]
        fingerprint = self._job.fingerprint
        error = fingerprint.objects[error] if isinstance(error, int) else error
        return Stoppage(code, row, 0, error(*arguments), place_in_words(fingerprint, site))


class InLanes(_FromGraph):
    route, location = "vector", HOST

    def __init__(self, job: TrialJob, programs: Programs) -> None:
        super().__init__(job, programs)
        self._args = mapped(contiguous, (*job.args, *self._outside))
        self._inputs = (
            None if any(isinstance(x, Each) for x in job.args) else self._words(self._args)
        )
        self.lanes = programs.lanes
        programs.cpu(self.lanes)

    @staticmethod
    def _words(args: tuple[Any, ...]) -> Any:
        return np.array([*words_of(args, _host_address), 0], np.uint64)

    def __call__(self, piece: Piece, room: int, stop: Stop) -> Stoppage | None:
        (count, width), places = piece.out.shape, piece.places
        few = count <= FEW_TRIALS and width > 0 and self._programs.has_loops
        lanes = 1 if few or self._slots * room > LARGEST_VECTOR_WORKSPACE else self.lanes
        inputs = (
            self._words(_with_elements(self._args, piece)) if self._inputs is None else self._inputs
        )
        status = np.zeros(interface.STATUS_WORDS, np.int64)
        workspace = np.empty(self._slots * room * lanes, np.int64) if self._slots else status
        index, rows = (
            (np.zeros(places * lanes, np.int64), piece.scores) if places else (status, status)
        )
        given = Arguments(
            piece.key, piece.first, count, inputs, piece.out, width, status, stop.flag, workspace, room,
            rows, piece.capacity, index, places, _host_address(self._directions),
        )  # fmt: skip
        self._programs.cpu(lanes)(_pack(*[x if type(x) is int else jit.address(x) for x in given]))
        return self._report(status)


class OnGpu(_FromGraph):
    route, lanes = "cuda", 1

    def __init__(self, job: TrialJob, programs: Programs, location: Location) -> None:
        super().__init__(job, programs)
        self.location, self._cupy = location, devices.cupy()
        with on(location):
            launch.load(programs.cuda)
            self._args = mapped(self._uploaded, (*job.args, *self._outside))

    def _uploaded(self, x: Any) -> Any:
        if not is_array(x):
            return x
        x = x if location_of(x) == self.location else self._cupy.asarray(contiguous(x))
        return x if x.flags.c_contiguous else self._cupy.ascontiguousarray(x)

    def __call__(self, piece: Piece, room: int, stop: Stop) -> Stoppage | None:
        with on(self.location):
            return self._report(self.queue(piece, room).get())

    def queue(self, piece: Piece, room: int) -> Any:
        """The kernel's status, on the card, without waiting for it."""
        (count, width), places, cupy = piece.out.shape, piece.places, self._cupy
        most = max(launch.SCRATCH_LIMIT // max(self._slots * room + places, 1), 1)
        blocks, size = launch.grid(min(count, launch.ENOUGH_THREADS, most))
        with on(self.location):
            words = [*words_of(_with_elements(self._args, piece), _device_address)]
            table = _device_address(self._directions)
            inputs, status = (
                cupy.asarray(np.array([*words, 0], np.uint64)),
                cupy.zeros(interface.STATUS_WORDS, "int64"),
            )
            workspace = cupy.empty(max(self._slots * room * blocks * size, 1), "int64")
            index = cupy.zeros(places * blocks * size, "int64") if places else status
            given = Arguments(
                piece.key, piece.first, count, inputs, piece.out, width, status, status, workspace, room,
                piece.scores if places else status, piece.capacity, index, places, table,
            )  # fmt: skip
            launch.run(self._programs.cuda, blocks, size, given)
            return status


class AsScalarCode:
    route, location, lanes = "scalar", HOST, 1

    def __init__(self, job: TrialJob) -> None:
        self._job, self._args = job, tuple(None if callable(x) else x for x in job.host_args())
        self._directions = np.uint64(_host_address(directions()) if job.design == "sobol" else 0)
        each = tuple(np.empty(0, x.array.dtype) for x in job.args if isinstance(x, Each))
        self._run(
            Piece(0, 0, np.empty((0, 1), job.code.outcome.stored), None, each),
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
                int(status[DETAIL]),
                error,
            )
        return None


Launcher = InLanes | OnGpu | AsScalarCode


def launcher_for(job: TrialJob, location: Location) -> Launcher:
    """A trial without a graph runs on the CPU, wherever it was asked to."""
    if job.code.programs is None:
        return AsScalarCode(job)
    return (
        InLanes(job, job.code.programs)
        if location == HOST
        else OnGpu(job, job.code.programs, location)
    )
