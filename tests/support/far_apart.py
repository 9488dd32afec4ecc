"""Arranges a process's address space so that separate small mappings land gigabytes apart.

It reserves a huge range, and frees single pages in it at wide intervals. Every other gap is filled, so
the next mapping of one page gets one of those holes, and any longer one lands beyond the range.
"""

import ctypes
import mmap

SPACING = 5 * 2**30  # bytes; arm64's code reaches 4 GB, and x86's reaches 2 GB
HOLES = 4000
MOST_FILLERS = 2**20  # pages
NO_RESERVE = 0x4000  # Linux's MAP_NORESERVE

_libc = ctypes.CDLL(None, use_errno=True)
_libc.mmap.restype = ctypes.c_ssize_t
_libc.mmap.argtypes = [ctypes.c_size_t] * 2 + [ctypes.c_int] * 3 + [ctypes.c_long]
_libc.munmap.argtypes = [ctypes.c_size_t] * 2


def reserve(length):
    flags = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | NO_RESERVE
    if (address := _libc.mmap(0, length, 0, flags, -1, 0)) == -1:
        raise OSError(ctypes.get_errno(), "the range could not be reserved")
    return address


def scatter_mappings():
    """Call it again after anything that may have opened new gaps, such as a large import."""
    start = reserve((HOLES + 1) * SPACING)
    holes = range(start + SPACING, start + (HOLES + 1) * SPACING, SPACING)
    for hole in holes:
        _libc.munmap(hole, mmap.PAGESIZE)
    for _ in range(MOST_FILLERS):
        if reserve(mmap.PAGESIZE) in holes:
            break
    assert abs(reserve(mmap.PAGESIZE) - reserve(mmap.PAGESIZE)) >= SPACING
