"""How a trial's kernel is called, and how it reports. Both devices share this."""

from typing import Any, NamedTuple

from ...language import Kind, Pointer, i64, u64


class Arguments(NamedTuple):
    """One call runs the trials from `first` on, whose numbers share their high 32 bits.

    A trial's *row* is its place among them. They are run once for each *cell*, which has inputs of its
    own. A cell has a *plane* of outcomes, and further ones if the graph has derivatives.
    """

    key: Any
    first: Any
    count: Any
    inputs: Any  # for each cell, the words of `arguments.words_of`
    out: Any  # `width` numbers for each row
    width: Any
    cells: Any
    plane: Any  # the numbers from one plane of `out` to the next
    teams: Any  # of CUDA threads, each of which takes whole cells
    status: Any  # a report and its detail, and a word that idle lanes may write to
    stop: Any  # a flag; on the CPU only
    workspace: Any  # for each lane or thread, the graph's fixed numbers and `room` for each slot
    room: Any
    scores: Any  # a row of `scores` for each row
    capacity: Any
    index: Any  # zeros: an index of `scores` for each lane or thread
    places: Any  # in each index
    directions: Any  # the address of the table of a Sobol design


_WORDS = Pointer(i64)
TYPES: tuple[Kind | Pointer, ...] = Arguments(
    key=u64, first=u64, count=i64, inputs=_WORDS, out=_WORDS, width=i64, cells=i64, plane=i64, teams=i64,
    status=_WORDS, stop=_WORDS, workspace=_WORDS, room=i64, scores=_WORDS, capacity=i64,
    index=_WORDS, places=i64, directions=u64,
)  # fmt: skip

REPORT, DETAIL, SPARE = range(STATUS_WORDS := 3)
# A kernel that cannot go on writes a code and a row as one word, which threads cannot tear, and ends.
ROW_BITS = 32
# With the first two the detail is the size that is needed; for a length, times MOST_UNKNOWN and with its
# number added. Codes from FAILURES on are the trial's own.
NEEDS_ROOM, OTHER_WIDTH, NEEDS_ENTRIES, STOPPED, FAILURES = range(1, 6)
FAILURES_OF_A_STEP = 256


def failure_code(step: int, number: int) -> int:
    """The same for every kernel of a graph, as a step tests its failures in a fixed order."""
    return FAILURES + step * FAILURES_OF_A_STEP + min(number, FAILURES_OF_A_STEP - 1)


class OtherWidth(Exception):
    """How scalar code reports OTHER_WIDTH."""
