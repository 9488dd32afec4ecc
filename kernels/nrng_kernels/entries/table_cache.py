"""The alias tables of counts with scalar parameters: built in place, and kept for the next call.

The cache is a hash table in which a new table displaces the one in its slot. Beyond MOST_BYTES, a
hand goes round the slots and empties them. Only code that holds the GIL touches it.
"""

import ctypes

from ..cpu.kernel import HEAD
from ..language import Table, i64, local_table, scalar, u64
from ..language.structs import Struct
from ..tables import alias, counts
from . import layout, records
from .frame import Frame, own, record_of, room
from .linking import call_routine, constant, external, shared
from .objects import content_of, length_of, release, retained
from .records import MOST_TABULATED

SLOT_BITS = 12
MOST_BYTES = 2**23  # 128 of the largest tables
_MIXER = 0x9E3779B97F4A7C15
_Word = ctypes.c_int64


class Slot(ctypes.Structure):
    _fields_ = [
        ("entries", _Word),  # a bytes object, or 0 in an empty slot
        ("record", _Word),
        ("parameters", _Word * MOST_TABULATED),
        ("bits", _Word),
        ("first", _Word),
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
    builder = records.code(record_of(frame), records.BUILD_TABLE)
    bits = alias.bits_for(description[counts.COUNT])
    entries = own(frame, external("PyBytes_FromStringAndSize", 0, 8 << bits))
    weights = room(frame, 1 << bits)
    call_routine(builder, description, weights, entries + layout.BYTES_CONTENT, bits)
    _empty(cache, slot)
    cache.held += 8 << bits
    while cache.held > MOST_BYTES:
        cache.hand = cache.hand + 1 & 2**SLOT_BITS - 1
        _empty(cache, cache.slots[cache.hand])
    slot.entries, slot.bits, slot.first = retained(entries), bits, description[counts.FIRST]


@shared(Frame)
def use_table(frame: Struct) -> None:
    """Turn a call with scalar parameters into a call of `alias`, if its table is small enough."""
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
        description = local_table(i64, counts.DESCRIPTION)
        given = [parameters[i] for i in range(MOST_TABULATED)]
        call_routine(records.code(record, records.DESCRIBE_TABLE), description, *given)
        found = description[counts.COUNT] > 0
        if found:
            _build(frame, cache, slot, description)
            slot.record = frame.record
            for i in range(record.count):
                slot.parameters[i] = parameters[i]
    if found:
        entries = own(frame, retained(slot.entries))  # another thread may displace it meanwhile
        parameters[0], parameters[1] = entries + layout.BYTES_CONTENT, slot.bits
        parameters[2], frame.record = slot.first, record.tabulated
