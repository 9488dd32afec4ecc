"""The build back end: Hatchling's, with the compiler in the environment that builds a wheel.

Hatchling would install a hook's needs for an editable build too, which prebuilds nothing.
"""

from typing import Any

from hatchling import build
from hatchling.build import *  # noqa: F403

COMPILER = ["llvmlite>=0.50,<0.51", "numpy>=2.1,<3"]


def get_requires_for_build_wheel(config_settings: dict[str, Any] | None = None) -> list[str]:
    return build.get_requires_for_build_wheel(config_settings) + COMPILER
