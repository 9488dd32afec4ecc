"""Sampling a continuous table in float32 throughout. `tables.single_cubics` describes the array."""

from ..constraints import Lookup
from ..language import Real, Table, clamp, f32, i32, to_bits, u32
from ..primitives.arithmetic import horner
from ..primitives.source import Source
from ..spec import sampler
from ..tables.single_cubics import GUIDE_BITS, HEADER, RECORD


@sampler({"table": Lookup("float32")}, results=("float32",), single=True, cost=6)
def quantile_table_single(source: Source, table: Table) -> Real:
    word, pieces = source.bits(u32), table.shifted(HEADER)
    piece, last = table.view(i32).record(i32(word >> 32 - GUIDE_BITS), 2)
    while piece < last:
        probe = piece + last + 1 >> 1
        piece, last = (
            (probe, last) if word >= pieces.view(u32)[probe * RECORD] else (piece, probe - 1)
        )
    first, scale, least, most, *cubic = pieces.aligned_record(piece * RECORD, RECORD)
    return clamp(horner(f32(i32(word - to_bits(first))) * scale, cubic), least, most)
