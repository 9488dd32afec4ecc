"""Puts Python functions where native code expects CUDA's. For x86-64 Linux, and this process only.

Each function has a *slot* that holds its address. The driver is a library of jumps through the slots,
written here so that no compiler is needed. CuPy has the runtime linked in, so its copies of those
functions are overwritten with such jumps.
"""

import atexit
import ctypes
import mmap
import struct
import tempfile
from pathlib import Path

PAGE = mmap.PAGESIZE
_SYMBOL, _SECTION = struct.Struct("<IBBHQQ"), struct.Struct("<IIQQQQIIQQ")
_libc = ctypes.CDLL(None, use_errno=True)
_libc.mmap.restype = ctypes.c_void_p
_libc.mmap.argtypes = [ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long]
_libc.mprotect.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int]
_ANY_ACCESS = mmap.PROT_READ | mmap.PROT_WRITE | mmap.PROT_EXEC


def _lasting(content):
    """The address of a copy that can be executed, and is never freed."""
    address = _libc.mmap(
        None, len(content), _ANY_ACCESS, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS, -1, 0
    )
    ctypes.memmove(address, content, len(content))
    return address


SUCCEED = _lasting(b"\x31\xc0\xc3")  # xor eax, eax; ret
ANSWER_ZERO = _lasting(b"\x31\xc0\x89\x07\xc3")  # the same, and mov [rdi], eax
_slots, _callbacks = {}, []


def slot(name):
    if name not in _slots:
        _slots[name] = ctypes.c_uint64.from_address(_lasting(bytes(8)))
    return _slots[name]


def provide(name, function, count):
    """`function` gets `count` arguments as 64-bit words, and returns a status."""
    _callbacks.append(ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_uint64] * count)(function))
    slot(name).value = ctypes.cast(_callbacks[-1], ctypes.c_void_p).value


def _silence():
    """Destructors call CUDA after Python can no longer answer."""
    for place in _slots.values():
        place.value = SUCCEED


atexit.register(_silence)


def _jump(name):
    return (
        b"\x48\xb8" + struct.pack("<Q", ctypes.addressof(slot(name))) + b"\xff\x20"
    )  # mov rax; jmp [rax]


def entry_point(name):
    return _lasting(_jump(name))


def load_library(soname, names):
    """Load a shared object that exports these functions. `dlopen(soname)` then finds it."""
    strings = b"\0".join([b"", *(x.encode() for x in (soname, *names)), b""])
    count, code = len(names) + 1, b"".join(_jump(name).ljust(16, b"\xcc") for name in names)
    dynamic_at = 64 + 3 * 56
    symbols_at = dynamic_at + 7 * 16
    hash_at = symbols_at + count * _SYMBOL.size
    strings_at = hash_at + 4 * (3 + count)
    code_at = strings_at + len(strings)
    size = code_at + len(code)
    header = b"\x7fELF\2\1\1".ljust(16, b"\0") + struct.pack(
        "<HHIQQQIHHHHHH", 3, 62, 1, 0, 64, 0, 0, 64, 56, 3, 64, 0, 0
    )
    segments = [
        (1, 7, 0, 0, 0, size, size, PAGE),  # PT_LOAD, with every permission
        (2, 6, *[dynamic_at] * 3, 7 * 16, 7 * 16, 8),  # PT_DYNAMIC
        (0x6474E551, 6, 0, 0, 0, 0, 0, 16),  # PT_GNU_STACK, which is not executable
    ]
    # DT_HASH, DT_STRTAB, DT_SYMTAB, DT_STRSZ, DT_SYMENT, DT_SONAME and DT_NULL
    tags = 4, hash_at, 5, strings_at, 6, symbols_at, 10, len(strings), 11, _SYMBOL.size, 14, 1, 0, 0
    symbols = (
        _SYMBOL.pack(strings.index(f"\0{name}\0".encode()) + 1, 0x12, 0, 1, code_at + 16 * k, 16)
        for k, name in enumerate(names)
    )
    chain = struct.pack(
        f"<{3 + count}I", 1, count, count - 1, 0, *range(count - 1)
    )  # of one bucket
    parts = [header, *(struct.pack("<IIQQQQQQ", *x) for x in segments), struct.pack("<14Q", *tags)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, soname)
        path.write_bytes(b"".join([*parts, bytes(_SYMBOL.size), *symbols, chain, strings, code]))
        return ctypes.CDLL(str(path), ctypes.RTLD_GLOBAL)


def symbols_of(path, anchor):
    """The addresses of a library's functions, hidden ones too. `anchor` is one that it exports."""
    content = Path(path).read_bytes()
    (first,), (count,) = (
        struct.unpack_from("<Q", content, 40),
        struct.unpack_from("<H", content, 60),
    )
    sections = [_SECTION.unpack_from(content, first + k * _SECTION.size) for k in range(count)]
    table = next(section for section in sections if section[1] == 2)  # SHT_SYMTAB
    strings, found = sections[table[6]][4], {}
    for name, kind, _, section, value, _ in _SYMBOL.iter_unpack(
        content[table[4] : table[4] + table[5]]
    ):
        if kind & 15 == 2 and section:
            found[content[strings + name : content.index(0, strings + name)].decode()] = value
    base = (
        ctypes.cast(getattr(ctypes.CDLL(str(path)), anchor), ctypes.c_void_p).value - found[anchor]
    )
    return {name: base + value for name, value in found.items()}


def exported_by_cython(module):
    """The addresses of the functions that a module offers to other Cython modules."""
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(
        ("PyCapsule_GetName", ctypes.pythonapi)
    )
    address_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    return {name: address_in(x, name_of(x)) for name, x in module.__pyx_capi__.items()}


def redirect(address, name):
    """Overwrite the start of the function at this address."""
    if _libc.mprotect(address - address % PAGE, address % PAGE + len(_jump(name)), _ANY_ACCESS):
        raise OSError(ctypes.get_errno(), f"cannot redirect {name}")
    ctypes.memmove(address, _jump(name), len(_jump(name)))
