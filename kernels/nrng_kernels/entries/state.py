"""The part of a generator that lives in native memory, where Python and entries both reach it."""

import ctypes


class Counter(ctypes.Structure):
    """A key, a position and an edition. Several generators may share them.

    An entry holds the GIL from reading them to writing them, and needs no lock. Python code may
    lose the GIL in between, so it takes a lock, and entries decline while that has an owner.
    """

    _fields_ = [
        ("key", ctypes.c_uint64),
        ("position", ctypes.c_uint64),
        ("lock_address", ctypes.c_int64),  # of a `threading.RLock`
        # For `words`: where a window of them is, its key, and its last position, which is never 0.
        ("window", ctypes.c_int64),
        ("window_key", ctypes.c_uint64),
        ("window_last", ctypes.c_uint64),
        ("edition", ctypes.c_int64),
    ]


class Settings(ctypes.Structure):
    """What an entry finds in a generator's attribute `_settings`."""

    _fields_ = [
        ("counter", ctypes.c_int64),  # the address of a `Counter`
        ("host_results", ctypes.c_int64),  # whether results go to the host by default
        ("tables", ctypes.c_int64),  # whether counts with scalar parameters use tables
        ("longest", ctypes.c_double),  # an entry takes only work of fewer seconds than this
    ]
