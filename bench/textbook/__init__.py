"""Textbook problems with known answers, written as a NumPy user would write them.

They were written before the compiler that runs them, and must not be adapted to it.
"""

from . import finance, operations, physics, statistics
from .problem import PROBLEMS

__all__ = ["PROBLEMS", "finance", "operations", "physics", "statistics"]
