"""Structures that Python and compiled code share. ctypes declares each one for both."""

import ctypes
from typing import Any

from .memory import Table
from .values import Value, i64, kind_of


class Struct:
    """Traced access to the ctypes structure at an address: `s.field` and `s.field = x`.

    An integer field of any width reads as an int64. An array of numbers is a `Table`, and an array
    of structures is indexed likewise.
    """

    _structure: Any
    address: Any

    def __init__(self, structure: Any, address: Value) -> None:
        vars(self).update(_structure=structure, address=address)

    def _field(self, name: str) -> tuple[Any, Value]:
        declared = dict(self._structure._fields_)[name]
        return declared, self.address + getattr(self._structure, name).offset

    def place(self, name: str) -> Table:
        """A field of one number, as a table of that one."""
        declared, address = self._field(name)
        return Table.at_address(address, kind_of(declared))

    def __getattr__(self, name: str) -> Any:
        declared, address = self._field(name)
        if not issubclass(declared, ctypes.Array):
            x = self.place(name)[0]
            return x if x.kind.is_float else i64(x)
        if issubclass(declared._type_, ctypes.Structure):
            return Struct(declared._type_, address)
        return Table.at_address(address, kind_of(declared._type_))

    def __setattr__(self, name: str, x: Any) -> None:
        self.place(name)[0] = x

    def __getitem__(self, index: Any) -> "Struct":
        return Struct(self._structure, self.address + index * ctypes.sizeof(self._structure))
