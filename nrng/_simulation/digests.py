"""From the outcomes of spans to the totals of a chunk."""

from typing import Any, NamedTuple

import numpy as np

from nrng_kernels.streams.designs import GROUP, REPLICATES
from nrng_kernels.trials.outcome import LEFT_OUT_BITS
from nrng_kernels.trials.reduction import BLOCK, FIELDS

from .batches import DEALT_SINGLY, Batches
from .buckets import Counted
from .columns import as_a_cell, joined
from .moments import Products, block_records, folded
from .pilot import MOST_WAITING, Pilots
from .strata import group_moments, strata_of
from .tallies import Scoring
from .totals import NONE, Several, Totals, Wanted


class Digest(NamedTuple):
    """What is left to add of one span."""

    totals: Totals
    records: Any = None  # of its blocks, if whole chunks are folded
    rows: Any = None  # of its scores
    strata: Any = None  # of its trials, if they have scores


def _counted(wanted: Wanted, outcomes: Any, finite: Any) -> Any:
    """Under a design, each sixteenth of the independent units may be counted apart."""
    if not wanted.counts_apart:
        return Counted.of(np.asarray(outcomes if finite is None else outcomes[finite], float))
    unit = np.arange(len(outcomes)) // (2 if wanted.design == "antithetic" else 1) % REPLICATES
    unit = unit if finite is None else np.where(finite, unit, -1)
    return Several(Counted.of(np.asarray(outcomes[unit == j], float)) for j in range(REPLICATES))


def _of_any_planes(
    wanted: Wanted, first: int, planes: Any, records: Any, finite: Any
) -> dict[str, Any]:
    """The parts of the totals that treat all columns alike. With `finite` there is only one plane."""
    parts = dict[str, Any]()
    if first == 0:
        own = planes[:, : wanted.pilot_trials]
        may_wait = wanted.columns * own.shape[1] <= MOST_WAITING
        parts["pilot"] = Pilots.of(
            own if finite is None else own[:, finite[: own.shape[1]]], may_wait
        )
    if wanted.design != "iid":
        parts["groups"], parts["lone"] = group_moments(
            planes if finite is None else planes[0], wanted.design, finite
        )
    if wanted.batches and first < DEALT_SINGLY:
        own = planes[:, : DEALT_SINGLY - first]
        parts["batches"] = Batches.of_trials(
            own, first, finite, wanted.batches, GROUP[wanted.design]
        )
    elif wanted.batches and not wanted.folds_chunks:
        parts["batches"] = Batches.of_blocks(records, first, [0, len(records)], wanted.batches)
    if wanted.cov or not wanted.folds_chunks:
        parts["moments"] = folded(records.copy())
    return parts


def _digest_of(
    wanted: Wanted, count: int, parts: dict[str, Any], records: Any, *scores: Any
) -> Digest:
    if wanted.folds_chunks:
        return Digest(Totals(count, **parts | {"moments": None}), records, *scores)
    return Digest(Totals(count, **parts), None, *scores)


def _of_one_plane(wanted: Wanted, first: int, outcomes: Any, rows: Any) -> Digest:
    count, records, finite, scoring, left = len(outcomes), block_records(outcomes), None, None, {}
    if records[:, 0, 0].sum() < count:
        finite = np.isfinite(outcomes).all(1)
        is_none = wanted.may_be_none & (outcomes[:, 0].view(np.int64) == LEFT_OUT_BITS)
        scoring = finite | is_none
        first_bad = NONE if scoring.all() else first + int(scoring.argmin())
        left = {"left_out": int(is_none.sum()), "first_bad": first_bad}
    parts = _of_any_planes(wanted, first, outcomes[None], records, finite)
    parts.update(left)
    if wanted.cov:
        kept = np.asarray(outcomes if finite is None else outcomes[finite], float)
        parts["products"] = Products.of(kept, parts["moments"])
    if wanted.quantiles:
        parts["buckets"] = _counted(wanted, outcomes, finite)
    strata = None if rows is None else strata_of(wanted.design, count, scoring)
    return _digest_of(wanted, count, parts, records, rows, strata)


def _plane_by_plane(wanted: Wanted, first: int, cells: Any, rows: Any) -> Digest:
    """Where some outcomes are not finite. A trial that is left out is so in every plane of its cell."""
    of_derivatives, made = wanted._replace(cov=False, quantiles=False), []
    for own, *others in cells:
        made.append(_of_one_plane(wanted, first, own, rows))
        for plane in others:
            np.copyto(plane, own, where=~np.isfinite(own).all(1, keepdims=True))
            made.append(_of_one_plane(of_derivatives, first, plane, None))
    records = np.concatenate([x.records for x in made], 1) if wanted.folds_chunks else None
    totals = joined([as_a_cell(x.totals) for x in made], wanted)
    return made[0]._replace(totals=totals, records=records)


def _of_cells(wanted: Wanted, first: int, outcomes: Any, rows: Any) -> Digest:
    count, width = outcomes.shape[-2:]
    planes = np.ascontiguousarray(outcomes).reshape(-1, count, width)
    cells = planes.reshape(-1, wanted.planes, count, width)
    for place, direction in enumerate(wanted.scored, 1 + wanted.directions):
        cells[:, 1 + direction] += cells[:, 0] * cells[:, place]
    records = block_records(planes)
    if records[:, ::width, 0].sum() < count * len(planes):
        return _plane_by_plane(wanted, first, cells, rows)
    parts = _of_any_planes(wanted, first, planes, records, None)
    parts |= {"first_bad": np.full(len(planes), NONE), "left_out": np.zeros(len(planes), int)}
    if wanted.cov:
        own = np.arange(len(planes) * width).reshape(len(cells), -1)[:, :width].ravel()
        parts["products"] = Products.of(
            np.ascontiguousarray(cells[:, 0], float), parts["moments"].part(own)
        )
    if wanted.quantiles:
        parts["buckets"] = Several(_counted(wanted, own, None) for own in cells[:, 0])
    strata = None if rows is None else strata_of(wanted.design, count, None)
    return _digest_of(wanted, count, parts, records, rows, strata)


def digest(wanted: Wanted, first: int, outcomes: Any, rows: Any) -> Digest:
    """The part of a span's sums that needs no other span. It may overwrite the outcomes of derivatives."""
    return (_of_cells if wanted.cells else _of_one_plane)(wanted, first, outcomes, rows)


class ChunkSum:
    """Takes the digests of a chunk's spans, in order; and after `start`, those of another chunk."""

    def __init__(self, wanted: Wanted, planes: int = 1) -> None:
        self.wanted, self._columns = wanted, planes * wanted.width
        self.has_left_out = wanted.may_be_none  # whether trials may be, so that a card need not try
        self._scores = Scoring(wanted.bins, wanted.design) if wanted.bins else None

    def start(self, first: int, count: int) -> None:
        blocks = -(-count // BLOCK) if self.wanted.folds_chunks else 0
        self._first, self._totals = first, Totals()
        self._records = np.empty((blocks, self._columns, FIELDS))

    def add(self, span: Digest) -> None:
        if span.records is not None:
            start = self._totals.trials // BLOCK
            self._records[start : start + len(span.records)] = span.records
        if self._scores is not None:
            self._scores.add(span.rows, span.strata)
        self._totals = self._totals.merged(span.totals)

    @property
    def trials(self) -> int:
        return self._totals.trials

    def totals(self) -> Totals:
        totals, records, wanted = self._totals, self._records, self.wanted
        if self._scores is not None:
            sums = self._scores.sums()
            totals = totals._replace(scores=Several([sums]) if wanted.cells else sums)
        if len(records) and wanted.batches and self._first >= DEALT_SINGLY:
            batches = Batches.of_blocks(records, self._first, [0, len(records)], wanted.batches)
            totals = totals._replace(batches=batches)
        return totals._replace(moments=folded(records)) if len(records) else totals
