"""The public samplers, by family. `Generator` inherits them all."""

from __future__ import annotations
