"""Fast random variates of any distribution, with the same bits on CPU and GPU."""

from ._generator import Generator, default_rng
from ._inspect.check import check
from ._version import __version__

__all__ = ["Generator", "__version__", "check", "default_rng"]
