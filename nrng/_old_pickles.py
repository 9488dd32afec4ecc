"""Opens the generators that release 0.1.0 pickled with protocol 0 or 1.

Such a pickle calls `copyreg._reconstructor(cls, object, None)`, which makes the instance with
`object.__new__`. Python refuses that for a subclass of NumPy's generator, and a class has no say in
the matter. The unpickler fetches that function before it imports nrng, so to replace the function
would come too late. Its code is replaced instead, by code that treats all other classes as before.
"""

import copyreg
from types import FunctionType
from typing import Any


def _reconstructor(cls: Any, base: Any, state: Any, ours: Any = None, original: Any = None) -> Any:
    if base is object and issubclass(cls, ours):
        return cls.__new__(cls)
    return original(cls, base, state)


def install(generator_class: type) -> None:
    standard = vars(copyreg)["_reconstructor"]
    original = FunctionType(standard.__code__, standard.__globals__, None, standard.__defaults__)
    standard.__defaults__ = generator_class, original
    standard.__code__ = _reconstructor.__code__
