"""Puts prebuilt kernels into a wheel. Whatever goes wrong here, the wheel works without them."""

import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The paths are arguments, as pip's isolation may drop them from PYTHONPATH.
PROGRAM = "import sys; sys.path[:0] = sys.argv[1:]; from scripts.building import prebuild; prebuild.main()"


class Prebuilding(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._staging = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        if version == "editable":
            return
        root, staging = Path(self.root), Path(self._staging.name)
        # Bytecode is kept out of the source tree, but shared between the workers.
        bytecode = {"PYTHONPYCACHEPREFIX": str(staging / "bytecode"), "PYTHONDONTWRITEBYTECODE": ""}
        environment = os.environ | bytecode | {"NRNG_CACHE_DIR": str(staging)}
        with contextlib.suppress(OSError):
            subprocess.run([sys.executable, "-c", PROGRAM, root, root / "kernels"], env=environment)
        kernels = sorted(path for path in staging.glob("kernels/*") if path.is_file())
        build_data["force_include"] |= {str(x): f"nrng_kernels/prebuilt/{x.name}" for x in kernels}
        self.app.display_info(f"nrng: {len(kernels)} kernels are prebuilt")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._staging.cleanup()
