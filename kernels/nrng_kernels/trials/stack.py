"""Lets scalar code that recurses notice the end of its thread's stack, where it would crash."""

import ctypes
import sys

from ..entries.layout import python_function

MARGIN = 2**17  # bytes that are left for whatever the last level of a recursion calls
# Where the system is not asked: less than Python gives its threads on macOS, and on Windows.
ASSUMED_SIZE = 7 * 2**20 if sys.platform == "darwin" else 3 * 2**19
TOO_DEEP = "the trial's recursion is too deep for the stack"
_ATTRIBUTES_SIZE = 256  # bytes; more than any system's `pthread_attr_t`

# A slot of CPython's thread-local storage, which needs no GIL. It holds the lowest address that the
# thread's recursion may reach, or the negative of a size from which the first level works that out.
_ADDRESS = ctypes.c_ssize_t
SLOT = python_function("PyThread_tss_alloc", _ADDRESS)()
python_function("PyThread_tss_create", ctypes.c_int, _ADDRESS)(SLOT)
read = python_function("PyThread_tss_get", _ADDRESS, _ADDRESS)
write = python_function("PyThread_tss_set", ctypes.c_int, _ADDRESS, _ADDRESS)


def _limit() -> int:
    libc = ctypes.CDLL(None) if sys.platform == "linux" else None
    if libc is None:
        return MARGIN - ASSUMED_SIZE
    libc.pthread_self.restype = ctypes.c_void_p
    attributes = ctypes.create_string_buffer(_ATTRIBUTES_SIZE)
    if libc.pthread_getattr_np(ctypes.c_void_p(libc.pthread_self()), attributes):
        return MARGIN - ASSUMED_SIZE
    lowest, size = ctypes.c_size_t(), ctypes.c_size_t()
    libc.pthread_attr_getstack(attributes, ctypes.byref(lowest), ctypes.byref(size))
    libc.pthread_attr_destroy(attributes)
    return lowest.value + min(MARGIN, size.value // 4)


def measure_this_thread() -> None:
    if not read(SLOT):
        write(SLOT, _limit())
