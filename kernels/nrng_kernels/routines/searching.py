"""The values of `specs.guided` without its table, for small calls. It keeps sums on the host's stack."""

import dataclasses

from ..constraints import ANY, LAYOUT
from ..language import i64, local_table, u64
from ..primitives.source import Source
from ..spec import COUNTS, Attempt, sampler
from ..tables import guide
from ..tables.guide import Walk

_SHARED = dataclasses.replace(ANY, shared=True)


@sampler(
    {name: LAYOUT if guide.is_whole(name) else _SHARED for name in Walk._fields},
    prepare=lambda *walk: guide.Sums(Walk(*walk), local_table(i64, 2 * guide.MOST_STEPS + 1)),
    results=COUNTS,
    cost=8,
    words_of="guided",
    tiled=True,
)
def outward(source: Source, sums: guide.Sums) -> Attempt:
    """A call's samples share the sums, of which few are needed."""
    u = i64(source.bits(u64) >> 1)
    sums.extend_beyond(u)
    passed = guide.passed(sums.table, sums.count, u)
    return Attempt(sums.walk.centre + guide.offset_of(passed), passed < sums.count)
