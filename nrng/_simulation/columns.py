"""Puts the totals of a study's cells side by side, and in order."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nrng_kernels.streams.designs import REPLICATES

from .batches import Batches
from .moments import Chunked, Moments, Products
from .pilot import Pilot, Pilots
from .totals import Several, Totals, Wanted


def as_a_cell(totals: Totals) -> Totals:
    """Those of one plane, in the form that a study has."""
    products, buckets = totals.products, totals.buckets
    return totals._replace(
        first_bad=np.array([totals.first_bad]),
        left_out=np.array([totals.left_out]),
        products=products and Products(products.moments, products.sums[None]),
        buckets=buckets and Several([buckets]),
    )


def _side_by_side(parts: Sequence[Any], rows: int = 1) -> Any:
    if isinstance(parts[0], Chunked):
        return Chunked(np.concatenate([x.records for x in parts], 1))
    return Moments(
        *(np.concatenate([x.reshape(rows, -1) for x in own], 1).ravel() for own in zip(*parts))
    )


def _rows_of_groups(wanted: Wanted) -> int:
    return REPLICATES if wanted.design == "sobol" else 1


def joined(parts: Sequence[Totals], wanted: Wanted) -> Totals:
    """Of the same trials in different cells. The planes of derivatives have fewer kinds of sums."""
    if len(parts) == 1:
        return parts[0]
    if any(x.lone for x in parts):
        parts = [x._replace(lone=x.lone or Moments.of_zeros(0, len(x.groups.mean))) for x in parts]
    joiners: dict[str, Any] = {
        **dict.fromkeys(("first_bad", "left_out"), np.concatenate),
        **dict.fromkeys(("moments", "lone"), _side_by_side),
        **dict.fromkeys(("scores", "buckets"), lambda own: Several(y for x in own for y in x)),
        "groups": lambda own: _side_by_side(own, _rows_of_groups(wanted)),
        "products": lambda own: Products(
            _side_by_side([x.moments for x in own]), np.concatenate([x.sums for x in own])
        ),
        "pilot": lambda own: Pilots([y for x in own for y in x.parts]),
        "batches": lambda own: Batches(np.concatenate([x.sums for x in own], 2)),
    }
    present = {n: [x for own in parts if (x := getattr(own, n)) is not None] for n in joiners}
    return Totals(parts[0].trials, **{n: joiners[n](own) for n, own in present.items() if own})


def reordered(totals: Totals, order: Any, wanted: Wanted) -> Totals:
    """`order` has the present place of each cell."""

    def taken(x: Any, axis: int = 0) -> Any:
        by_cell = x.reshape(*x.shape[:axis], len(order), -1)
        return np.ascontiguousarray(by_cell.take(order, axis).reshape(x.shape))

    def of_moments(x: Any, rows: int = 1) -> Any:
        if isinstance(x, Chunked):
            return Chunked(taken(x.records, 1))
        return Moments(*(taken(field.reshape(rows, -1), 1).ravel() for field in x))

    takers: dict[str, Any] = {
        **dict.fromkeys(("first_bad", "left_out"), taken),
        **dict.fromkeys(("moments", "lone"), of_moments),
        **dict.fromkeys(("scores", "buckets"), lambda x: Several(x[place] for place in order)),
        "groups": lambda x: of_moments(x, _rows_of_groups(wanted)),
        "products": lambda x: Products(of_moments(x.moments), taken(x.sums)),
        "pilot": lambda x: Pilots([Pilot(*map(taken, x.settled()))]),
        "batches": lambda x: Batches(taken(x.sums, 2)),
    }
    found = {n: take(x) for n, take in takers.items() if (x := getattr(totals, n)) is not None}
    return Totals(totals.trials, **found)
