"""The sums of `reduction`, `cell_sums` and `score_sums` as CUDA kernels. Each has the CPU's bits.

Each task does its own sums in the CPU's order.
A *run* is a stretch of consecutive items, such as the spans of a chunk. `starts` has each run's first
item, and then their end. Merging into a record of no trials changes nothing, so sums start from that.
"""

from ..cuda.tasks import ANY_ARRAY, kernel
from ..elementary.exact import isfinite
from ..language import (
    Int,
    Pointer,
    Real,
    Table,
    f64,
    fma,
    i64,
    maximum,
    minimum,
    u64,
    where,
)
from . import scores
from .numbers import convert
from .reduction import (
    BLOCK,
    FIELDS,
    LANES,
    SMALLEST_UNIT,
    Record,
    fold,
    in_its_unit,
    inverse_of,
    merged,
    read_record,
    sum_ordinary,
    unit_for,
    write_record,
)

_FLOATS, _INTEGERS = Pointer(f64), Pointer(i64)


@kernel(ANY_ARRAY, i64, i64, i64, _FLOATS, _INTEGERS)
def sum_blocks(
    task: Int, outcomes: Table, planes: Int, count: Int, width: Int, records: Table, is_odd: Table
) -> None:
    """A task for each block, plane and component. `is_odd` is set if any number is not finite."""
    start, plane = task // (planes * width) * BLOCK, task // width % planes
    numbers = outcomes.shifted((plane * count + start) * width + task % width)
    rows = minimum(count - start, BLOCK)
    if not sum_ordinary(lambda row: numbers[row * width], records, task, rows):
        record = in_its_unit(numbers, i64(0), rows - 1, width, ~u64(0) >> u64(BLOCK - rows))
        write_record(records, task, record)
        if not isfinite(record.squares):
            is_odd[0] = 1


@kernel(_FLOATS, _INTEGERS, i64, i64, i64, _FLOATS)
def fold_runs(
    task: Int, records: Table, starts: Table, width: Int, most: Int, left: Int, out: Table
) -> None:
    """Fold the first `most` blocks of each run until `left` remain. With 1, `out` gets that record.

    There is a task for each run, each of those blocks and each column. `left` is a power of two.
    """
    run, first = task // (left * width), task % (left * width)
    own = records.shifted(starts[run] * width * FIELDS)
    fold(own, minimum(starts[run + 1] - starts[run], most), width, left, first, left * width)
    if left == 1:
        write_record(out, task, read_record(own, first))


@kernel(_FLOATS, _INTEGERS, i64, _FLOATS)
def merge_runs(task: Int, records: Table, starts: Table, width: Int, into: Table) -> None:
    """A task for each run and column."""
    run, total = task // width, read_record(into, task)
    for item in range(starts[run], starts[run + 1]):
        total = merged(total, read_record(records, item * width + task % width))
    write_record(into, task, total)


@kernel(_FLOATS, i64, i64, _FLOATS)
def add_in_turn(task: Int, numbers: Table, count: Int, width: Int, into: Table) -> None:
    total = into[task]
    for item in range(count):
        total += numbers[item * width + task]
    into[task] = total


@kernel(_FLOATS, _INTEGERS, _INTEGERS, i64, i64, i64, _FLOATS)
def add_blocks(
    task: Int, records: Table, blocks: Table, starts: Table, width: Int, first: Int, batches: Int,
    into: Table,
) -> None:  # fmt: skip
    """A task for each run, batch and column. `blocks` has the starts of the items, which are added up apart.

    Block number `first` starts the records.
    """
    run, batch = task // (batches * width), task // width % batches
    for item in range(starts[run], starts[run + 1]):
        count, total, start = f64(0), f64(0), blocks[item]
        for block in range(
            start + (batch - first - start & batches - 1), blocks[item + 1], batches
        ):
            record = read_record(records, block * width + task % width)
            count, total = count + record.count, total + record.count * record.mean
        into[2 * task] += count
        into[2 * task + 1] += total


@kernel(ANY_ARRAY, _INTEGERS, _FLOATS, i64, i64, i64, i64, i64, _FLOATS)
def multiply_tiles(
    task: Int, outcomes: Table, starts: Table, moments: Table, cells: Int, cell_length: Int, width: Int,
    tiles: Int, tile: Int, sums: Table,
) -> None:  # fmt: skip
    """A task for each span, each of its `tiles` tiles of so many trials, each cell and two components."""
    j, k, cell = task // width % width, task % width, task // (width * width) % cells
    span, place = task // (tiles * cells * width * width), task // (cells * width * width) % tiles
    a, b = (read_record(moments, (span * cells + cell) * width + x) for x in (j, k))
    first, total = starts[span] + place * tile, f64(0)
    stop, numbers = minimum(first + tile, starts[span + 1]), outcomes.shifted(cell * cell_length)
    for lane in range(where(k >= j, i64(LANES), 0)):
        partial = f64(0)
        for row in range(first + lane, stop, LANES):
            x = (convert(f64, numbers[row * width + j]) - a.mean) * inverse_of(a.unit)
            y = (convert(f64, numbers[row * width + k]) - b.mean) * inverse_of(b.unit)
            partial = fma(x, y, partial)
        total += partial
    sums[task] = total


@kernel(_FLOATS, _FLOATS, _INTEGERS, i64, i64, i64, _FLOATS, _FLOATS)
def merge_products(
    task: Int, sums: Table, moments: Table, starts: Table, cells: Int, width: Int, tiles: Int,
    earlier: Table, into: Table,
) -> None:  # fmt: skip
    """As `Products.merged`, with a task for each run, cell and two components.

    `earlier` has the moments that belong to `into`.
    """
    size, columns = cells * width * width, cells * width
    run, first = task // size, task % size // (width * width) * width
    j, k, total = first + task // width % width, first + task % width, into[task]
    a, b = read_record(earlier, run * columns + j), read_record(earlier, run * columns + k)
    for item in range(starts[run], starts[run + 1]):
        added = f64(0)
        for tile in range(tiles):
            added += sums[(item * tiles + tile) * size + task % size]
        x, y = read_record(moments, item * columns + j), read_record(moments, item * columns + k)
        ax, by = merged(a, x), merged(b, y)
        weight = b.count * y.count / maximum(by.count, 1.0)
        total *= a.unit / ax.unit * (b.unit / by.unit)
        total += added * (x.unit / ax.unit * (y.unit / by.unit))
        total += (x.mean - a.mean) / ax.unit * ((y.mean - b.mean) / by.unit * weight)
        a, b = ax, by
    into[task] = total


def _zeros(count: Real) -> Record:
    return Record(count, f64(0), f64(0), f64(SMALLEST_UNIT), f64(0))


@kernel(_INTEGERS, i64, _INTEGERS, i64, i64, i64, _INTEGERS)
def name_scores(
    task: Int, rows: Table, capacity: Int, starts: Table, bins: Int, strata: Int, slots: Int,
    names: Table,
) -> None:  # fmt: skip
    """For each place for a score in each trial's row: its run's and slot's number, or -1 if it has none.

    Trials belong to so many `strata` in turn.
    """
    trial, place, run = task // capacity, task % capacity, i64(0)
    row = rows.shifted(trial * scores.row_length(capacity))
    while starts[run + 1] <= trial:
        run += 1
    slot = trial % strata * bins + row[1 + 2 * place]
    names[task] = where(place < row[0], run * slots + slot, -1)


@kernel(_INTEGERS, i64, _INTEGERS, _INTEGERS, i64, _FLOATS)
def gather_scores(
    task: Int, rows: Table, capacity: Int, order: Table, starts: Table, together: Int, into: Table
) -> None:
    """As `score_sums.gather`, with a task for each name. `order` has the scores' places, by their names.

    So many trials count `together`, by their mean.
    """
    total, pending, stop = read_record(into, task), f64(0), starts[task + 1]
    for at in range(starts[task], stop):
        trial, place = order[at] // capacity, order[at] % capacity
        pending += rows.view(f64)[trial * scores.row_length(capacity) + 2 + 2 * place] / f64(
            together
        )
        following = order[minimum(at + 1, stop - 1)] // capacity
        if at + 1 == stop or following // together != trial // together:
            if pending != 0:
                score = Record(f64(1), pending, f64(0), unit_for(abs(pending)), f64(0))
                total = where(total.count != 0, merged(total, score), score)
            pending = f64(0)
    write_record(into, task, total)


@kernel(_FLOATS, _FLOATS, i64)
def pad_with_zeros(task: Int, records: Table, counts: Table, bins: Int) -> None:
    """As `score_sums.as_a_list`. `counts` has one for each run and stratum."""
    scored = read_record(records, task)
    write_record(records, task, merged(scored, _zeros(counts[task // bins] - scored.count)))
