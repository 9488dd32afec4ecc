"""python -m tests.support.mock_gpu SCRIPT [ARGUMENTS], or with `-m MODULE` in place of SCRIPT."""

import os
import runpy
import sys
from pathlib import Path

from nrng_kernels import cache

from . import install, is_possible

if len(sys.argv) < 2 + (sys.argv[1:2] == ["-m"]):
    sys.exit(__doc__)
if not is_possible():
    sys.exit("the mock GPU needs x86-64 Linux and CuPy")
os.environ["NRNG_CACHE_DIR"] = str(cache.folder() / "mock-gpu")  # where every cubin has its PTX
machine = install()
if sys.argv[1] == "-m":
    del sys.argv[:2]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
else:
    del sys.argv[0]
    sys.path.insert(0, str(Path(sys.argv[0]).resolve().parent))
    runpy.run_path(sys.argv[0], run_name="__main__")
sys.exit(1 if machine.faults else 0)
