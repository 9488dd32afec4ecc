"""The tables of counts with scalar parameters: built in place, and kept for the next call.

The cache is a hash table in which a new table displaces the one in its slot. Beyond MOST_BYTES, a
hand goes round the slots and empties them. Only code that holds the GIL touches it.

Edition 2 gives the same values without a table. So there one is built only when the searches for its
parameters have cost about as much as building it does.
"""

import ctypes

from ..cpu.kernel import HEAD
from ..language import Flag, Int, Table, i64, local_table, scalar, u64
from ..language.structs import Struct
from ..tables import alias, counts, guide
from . import layout, records
from .frame import Frame, own, record_of, room
from .linking import call_routine, constant, external, shared
from .objects import content_of, length_of, release, retained
from .records import MOST_TABULATED

SLOT_BITS = 12
MOST_BYTES = 2**23  # 128 of the largest tables
WORTH_A_GUIDE = 2048  # samples that have been searched for
_MIXER = 0x9E3779B97F4A7C15
_Word = ctypes.c_int64


class Slot(ctypes.Structure):
    _fields_ = [
        ("entries", _Word),  # a bytes object, or 0 in an empty slot
        ("record", _Word),
        ("parameters", _Word * MOST_TABULATED),
        ("extent", _Word),  # with `origin`, the other parameters of the spec that samples it
        ("origin", _Word),
        ("candidate", _Word),  # the hash of the parameters that were last searched for,
        ("work", _Word),  # and the samples of those searches
    ]


class Cache(ctypes.Structure):
    _fields_ = [("held", _Word), ("hand", _Word), ("slots", Slot * 2**SLOT_BITS)]


_CACHE = constant("table_cache", Cache())


@scalar
def _empty(cache: Struct, slot: Struct) -> None:
    if slot.entries != 0:
        cache.held -= length_of(slot.entries)
        release(slot.entries)
        slot.entries = 0


@scalar
def _build(frame: Struct, cache: Struct, slot: Struct, description: Table) -> None:
    """Leaves the slot with the table and its extent, for the caller to label."""
    builder, is_a_guide = (
        records.code(record_of(frame), records.BUILD_TABLE),
        record_of(frame).searched != 0,
    )
    extent = description[counts.COUNT] if is_a_guide else alias.bits_for(description[counts.COUNT])
    size = 8 * (guide.SUMS + extent if is_a_guide else 1 << extent)
    entries = own(frame, external("PyBytes_FromStringAndSize", 0, size))
    if is_a_guide:
        call_routine(builder, description, entries + layout.BYTES_CONTENT)
    else:
        call_routine(
            builder, description, room(frame, 1 << extent), entries + layout.BYTES_CONTENT, extent
        )
    _empty(cache, slot)
    cache.held += size
    while cache.held > MOST_BYTES:
        cache.hand = cache.hand + 1 & 2**SLOT_BITS - 1
        _empty(cache, cache.slots[cache.hand])
    # A walk's centre is in the place of an alias table's first value.
    slot.entries, slot.extent, slot.origin = retained(entries), extent, description[counts.FIRST]


@scalar
def _search_instead(frame: Struct, slot: Struct, hashed: Int, description: Table) -> Flag:
    """Turn the call into one of `outward`, unless a guide has become worth building."""
    slot.work, slot.candidate = frame.count + slot.work * i64(slot.candidate == hashed), hashed
    searches = slot.work < WORTH_A_GUIDE
    if searches:
        for i in range(guide.DESCRIPTION - 1):
            frame.slots[HEAD + i] = description[i + 1]
        frame.record = record_of(frame).searched
    else:
        slot.work = 0
    return searches


@shared(Frame)
def use_table(frame: Struct) -> None:
    """Turn a call with scalar parameters into a call that samples its table, if its table is small enough."""
    record, parameters = record_of(frame), frame.slots.shifted(HEAD)
    cache, mixed = Struct(Cache, content_of(_CACHE())), u64(frame.record)
    for i in range(record.count):
        mixed = (mixed ^ u64(parameters[i])) * _MIXER
        mixed ^= mixed >> 32
    slot = cache.slots[i64(mixed * _MIXER >> 64 - SLOT_BITS)]
    found = slot.entries != 0 and slot.record == frame.record
    for i in range(record.count):
        found &= slot.parameters[i] == parameters[i]
    if not found:
        description = local_table(i64, max(counts.DESCRIPTION, guide.DESCRIPTION))
        given = [parameters[i] for i in range(MOST_TABULATED)]
        call_routine(records.code(record, records.DESCRIBE_TABLE), description, *given)
        found = description[counts.COUNT] > 0
        if found and record.searched != 0:
            found = not _search_instead(frame, slot, i64(mixed), description)
        if found:
            _build(frame, cache, slot, description)
            slot.record = frame.record
            for i in range(record.count):
                slot.parameters[i] = parameters[i]
    if found:
        entries = own(frame, retained(slot.entries))  # another thread may displace it meanwhile
        parameters[0], parameters[1] = entries + layout.BYTES_CONTENT, slot.extent
        parameters[2], frame.record = slot.origin, record.tabulated
