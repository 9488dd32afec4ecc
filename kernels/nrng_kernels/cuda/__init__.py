"""The CUDA back end: any spec as a cubin, launched through CuPy.

Its modules are imported when they are first used, as in `cuda.launch.fill`. Most programs need none.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import arrays as arrays
    from . import launch as launch
    from . import tables as tables
else:

    def __getattr__(name: str) -> object:
        if name not in ("arrays", "launch", "tables"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f".{name}", __name__)
