"""The totals of chunks of trials, summed on a card, so that no outcome comes to the host.

A *round* is some consecutive chunks. Its trials run in *waves*, each a few spans that fit in memory. Every
chunk's sums stay on the card, where they are merged into the earlier totals, so that one set of sums comes
back for each round. Arrays of records have the axes: chunk or span, column, and field.
"""

import itertools
from typing import Any

import numpy as np

from nrng_kernels.cuda import devices
from nrng_kernels.streams.designs import GROUP, REPLICATES
from nrng_kernels.trials import card_sums as kernels
from nrng_kernels.trials.reduction import BLOCK, FIELDS, TILE

from .._arguments.arrays import on
from .._trials.launchers import Piece
from .._trials.runner import GPU_NUMBERS, Runner
from .batches import DEALT_SINGLY, Batches
from .buckets import MOST_BUCKETS, Buckets, Counted
from .moments import Moments, Products
from .strata import STRATA
from .tallies import ScoreSums
from .totals import NONE, Chunks, Several, Totals, Wanted, spans_of

AFTER_ONE_FOLD = 256  # blocks of a run that the first of two folds leaves
TRIALS_WITH_TALLIES = 2**16  # in a wave, as the rows of their scores may be long
# Tallies have a record for each slot of each chunk. With more slots than these, or than trials, most
# records would be empty, and the scores themselves are less to download.
FEW_SLOTS, MOST_SLOTS = 2**16, 2**22


class NotAllFinite(Exception):
    """Some outcome must be left out, which only the host's sums can do."""


def _slots(wanted: Wanted) -> int:
    return wanted.bins * STRATA[wanted.design]


def can_sum(wanted: Wanted, chunks: Chunks) -> bool:
    """The first chunk is the pilot, and is dealt out trial by trial. It has a fixed size."""
    (first, _), (_, stop) = chunks[0], chunks[-1]
    are_slots_few = _slots(wanted) <= min(max(FEW_SLOTS, stop - first), MOST_SLOTS)
    return first >= DEALT_SINGLY and wanted.span >= BLOCK * GROUP[wanted.design] and are_slots_few


def most_chunks(wanted: Wanted) -> int:
    """In one round."""
    return max(MOST_SLOTS // max(_slots(wanted), wanted.cov * wanted.width**2, 1), 1)


def _on_card(numbers: Any, dtype: Any = np.int64) -> Any:
    return devices.cupy().asarray(np.ascontiguousarray(numbers, dtype))


def _no_records(*shape: int) -> Any:
    records = devices.cupy().empty((*shape, FIELDS))
    records[...] = _on_card(Moments.of_zeros(0, ()), float)
    return records


def _folded(records: Any, starts: Any) -> Any:
    """A record for each run of these blocks, which are overwritten."""
    runs, width, most = len(starts) - 1, records.shape[1], int(np.diff(starts).max())
    out, starts = devices.cupy().empty((runs, width, FIELDS)), _on_card(starts)
    if most > AFTER_ONE_FOLD:
        given = records, starts, width, most, AFTER_ONE_FOLD, out
        kernels.fold_runs(runs * AFTER_ONE_FOLD * width, *given)
    kernels.fold_runs(runs * width, records, starts, width, AFTER_ONE_FOLD, 1, out)
    return out


def _merge(records: Any, starts: Any, into: Any) -> None:
    kernels.merge_runs(into.size // FIELDS, records, starts, into.shape[1], into)


def _counted(outcomes: Any) -> Counted:
    if len(outcomes) <= MOST_BUCKETS:  # each would have a bucket of its own
        return Counted.of(outcomes.astype(float).get())
    return Counted([Buckets.of(column.astype(float)) for column in outcomes.T], ())


class Round:
    """It stands for the totals of its chunks, which `after` merges into those of all earlier ones."""

    def __init__(self, runner: Runner, wanted: Wanted, key: int, chunks: Chunks) -> None:
        self._wanted, self._chunks, self._location = wanted, chunks, runner.location
        self._planes, self._cells = runner.planes, runner.planes // wanted.planes
        self._columns = runner.planes * wanted.width
        self._buckets: Any = None
        length = wanted.span if wanted.depends_on_spans or wanted.bins else self._wave_length()
        spans = [(*span, n) for n, chunk in enumerate(chunks) for span in spans_of(length, *chunk)]
        with on(self._location):
            self._allocate()
            origin = chunks[0][0]
            for _, wave in itertools.groupby(
                spans, lambda x: (x[0] - origin) // self._wave_length()
            ):
                firsts, counts, owners = map(np.array, zip(*wave))
                piece = runner.outcomes(key, int(firsts[0]), int(counts.sum()), wanted.width, 1)
                self._add(piece, np.append(firsts - firsts[0], piece.trials), owners)
            self._finish()

    def _wave_length(self) -> int:
        """A multiple of the span's. The products of its tiles take no more memory than its outcomes may."""
        wanted = self._wanted
        products = wanted.cov * self._cells * wanted.width**2 // min(wanted.span, TILE)
        trials = GPU_NUMBERS // max(self._columns, products)
        trials = min(trials, TRIALS_WITH_TALLIES) if wanted.bins else trials
        return max(trials // wanted.span, 1) * wanted.span

    def _allocate(self) -> None:
        wanted, cupy, count = self._wanted, devices.cupy(), len(self._chunks)
        self._is_odd, self._blocks = cupy.zeros(1, "int64"), list[Any]()
        widths = {
            "moments": self._columns * (not wanted.folds_chunks),
            "groups": self._columns
            * {"iid": 0, "antithetic": 1, "sobol": REPLICATES}[wanted.design],
            "products": wanted.cov * self._cells * wanted.width,
            "scores": _slots(wanted),
        }
        self._records = {name: _no_records(count, width) for name, width in widths.items() if width}
        self._products = cupy.zeros((count, wanted.cov * self._cells, wanted.width, wanted.width))
        self._batches = cupy.zeros((count, wanted.batches, self._columns, 2))

    def _block_records(self, planes: Any) -> Any:
        count, width = planes.shape[1:]
        records = devices.cupy().empty((-(-count // BLOCK), len(planes) * width, FIELDS))
        kernels.sum_blocks(records.size // FIELDS, planes, *planes.shape, records, self._is_odd)
        return records

    def _add(self, piece: Piece, starts: Any, owners: Any) -> None:
        """`starts` are those of a wave's spans, as rows; `owners` has the number of each one's chunk."""
        wanted, own = self._wanted, slice(owners[0], owners[-1] + 1)
        planes = piece.out.reshape(self._planes, piece.trials, wanted.width)
        cells = planes.reshape(self._cells, wanted.planes, *planes.shape[1:])
        for place, direction in enumerate(wanted.scored, 1 + wanted.directions):
            cells[:, 1 + direction] += cells[:, 0] * cells[:, place]
        runs = np.searchsorted(owners, np.arange(own.start, own.stop + 1))
        records, blocks = self._block_records(planes), -(-starts // BLOCK)
        if wanted.folds_chunks:
            self._blocks.append(records)
        elif wanted.batches:
            self._add_batches(records, piece.first, blocks, runs, own)
        if wanted.cov or not wanted.folds_chunks:
            moments = _folded(records.copy() if wanted.folds_chunks else records, blocks)
            if not wanted.folds_chunks:
                _merge(moments, _on_card(runs), self._records["moments"][own])
            if wanted.cov:
                self._add_products(cells, moments, starts, _on_card(runs), own)
        if wanted.design != "iid":
            _merge(self._groups(planes, starts), _on_card(runs), self._records["groups"][own])
        if wanted.bins:
            self._add_scores(piece.scores, starts[runs], self._records["scores"][own])
        if wanted.quantiles:
            self._add_buckets(cells[:, 0])

    def _add_batches(self, records: Any, first: int, blocks: Any, runs: Any, own: slice) -> None:
        into = self._batches[own]
        given = self._columns, first // BLOCK, self._wanted.batches, into
        kernels.add_blocks(into.size // 2, records, _on_card(blocks), _on_card(runs), *given)

    def _add_products(self, cells: Any, moments: Any, starts: Any, runs: Any, own: slice) -> None:
        cupy, width, tile = devices.cupy(), self._wanted.width, min(self._wanted.span, TILE)
        tiles = -(-int(np.diff(starts).max()) // tile)
        moments = cupy.ascontiguousarray(
            moments.reshape(len(moments), *cells.shape[:2], -1)[:, :, 0]
        )
        sums = cupy.empty((len(moments), tiles, len(cells), width, width))
        given = moments, len(cells), cells[0].size, width, tiles, tile, sums
        kernels.multiply_tiles(sums.size, cells, _on_card(starts), *given)
        self._merge_products(
            sums, moments, runs, self._records["products"][own], self._products[own]
        )

    def _merge_products(self, sums: Any, moments: Any, runs: Any, records: Any, into: Any) -> None:
        given = self._cells, self._wanted.width, sums.shape[1], records, into
        kernels.merge_products(into.size, sums, moments, runs, *given)
        _merge(moments, runs, records)

    def _groups(self, planes: Any, starts: Any) -> Any:
        """For each span, the records of `strata.group_moments`."""
        cupy, design = devices.cupy(), self._wanted.design
        blocks = -(-starts // (BLOCK * GROUP[design]))
        if design == "antithetic":
            return _folded(
                self._block_records(0.5 * planes[:, ::2] + 0.5 * planes[:, 1::2]), blocks
            )
        side_by_side = planes.reshape(len(planes), -1, REPLICATES * self._wanted.width)
        found = _folded(self._block_records(side_by_side), blocks)
        by_replicate = found.reshape(len(found), len(planes), REPLICATES, -1).swapaxes(1, 2)
        return cupy.ascontiguousarray(by_replicate)

    def _add_scores(self, rows: Any, starts: Any, into: Any) -> None:
        cupy, wanted, capacity = devices.cupy(), self._wanted, rows.shape[1] // 2
        names = cupy.empty(len(rows) * capacity, "int64")
        strata = REPLICATES if wanted.design == "sobol" else 1
        given = _on_card(starts), wanted.bins, strata, into.shape[1], names
        kernels.name_scores(names.size, rows, capacity, *given)
        order, count = names.argsort(kind="stable"), into.size // FIELDS
        firsts = cupy.searchsorted(names[order], cupy.arange(count + 1))
        together = 2 if wanted.design == "antithetic" else 1
        kernels.gather_scores(count, rows, capacity, order, firsts, together, into)

    def _add_buckets(self, cells: Any) -> None:
        if self._is_odd.get():
            raise NotAllFinite

        def of_a_cell(outcomes: Any) -> Any:
            if not self._wanted.counts_apart:
                return _counted(outcomes)
            unit = 2 if self._wanted.design == "antithetic" else 1
            parts = np.arange(REPLICATES * unit).reshape(REPLICATES, unit).tolist()
            rows = ([outcomes[j :: REPLICATES * unit] for j in part] for part in parts)
            return Several(_counted(devices.cupy().concatenate(own)) for own in rows)

        found = Several(map(of_a_cell, cells)) if self._wanted.cells else of_a_cell(cells[0])
        self._buckets = found if self._buckets is None else self._buckets.merged(found)

    def _finish(self) -> None:
        wanted, chunks, origin = self._wanted, self._chunks, self._chunks[0][0]
        if wanted.folds_chunks:
            first, *others = self._blocks
            records = devices.cupy().concatenate(self._blocks) if others else first
            blocks = -((origin - np.array([*(x for x, _ in chunks), chunks[-1][1]])) // BLOCK)
            if wanted.batches:
                self._add_batches(records, origin, blocks, np.arange(len(blocks)), slice(None))
            self._records["moments"], self._blocks = _folded(records, blocks), []
        if wanted.bins:
            records = self._records["scores"]
            counts = _on_card([self._strata_of(stop - first) for first, stop in chunks], float)
            kernels.pad_with_zeros(records.size // FIELDS, records, counts, wanted.bins)
        if self._is_odd.get():
            raise NotAllFinite

    def _strata_of(self, trials: int) -> list[int]:
        """The units in each."""
        design = self._wanted.design
        return (
            [trials // 2, 0]
            if design == "antithetic"
            else [trials // STRATA[design]] * STRATA[design]
        )

    def _starting_from(self, name: str, earlier: Moments | None) -> Any:
        if earlier is None:
            return _no_records(1, self._records[name].shape[1])
        return _on_card(np.transpose(earlier)[None], float)

    def _merged(self, name: str, earlier: Moments | None, everything: Any) -> Moments:
        _merge(self._records[name], everything, total := self._starting_from(name, earlier))
        return Moments(*total.get()[0].T.copy())

    def _merged_products(self, earlier: Products | None, everything: Any) -> Products:
        shape = self._products.shape[1 + (not self._wanted.cells) :]
        sums = _on_card(earlier.sums if earlier else np.zeros(shape), float)
        records = self._starting_from("products", earlier and earlier.moments)
        self._merge_products(
            self._products[:, None], self._records["products"], everything, records, sums
        )
        return Products(Moments(*records.get()[0].T.copy()), sums.get())

    def _merged_scores(self, earlier: Any, everything: Any) -> Any:
        earlier = earlier[0] if earlier and self._wanted.cells else earlier
        moments = self._merged("scores", earlier and earlier.of_every_slot(), everything)
        sums = ScoreSums.of_moments(moments, self._wanted.bins, self._wanted.design)
        return Several([sums]) if self._wanted.cells else sums

    def _merged_batches(self, earlier: Batches | None) -> Batches:
        shape = 1, *self._batches.shape[1:]
        total = _on_card(earlier.sums if earlier else np.zeros(shape), float)
        kernels.add_in_turn(total.size, self._batches, len(self._batches), total.size, total)
        return Batches(total.get())

    def after(self, earlier: Totals) -> Totals:
        wanted, parts = self._wanted, dict[str, Any]()
        with on(self._location):
            everything = _on_card([0, len(self._chunks)])
            for name in {"moments", "groups"} & self._records.keys():
                parts[name] = self._merged(name, getattr(earlier, name), everything)
            if wanted.cov:
                parts["products"] = self._merged_products(earlier.products, everything)
            if wanted.bins:
                parts["scores"] = self._merged_scores(earlier.scores, everything)
            if wanted.batches:
                parts["batches"] = self._merged_batches(earlier.batches)
        own = Totals(self._chunks[-1][1] - self._chunks[0][0], buckets=self._buckets)
        if wanted.cells:
            own = own._replace(
                first_bad=np.full(self._planes, NONE), left_out=np.zeros(self._planes, int)
            )
        return earlier.merged(own)._replace(**parts)
