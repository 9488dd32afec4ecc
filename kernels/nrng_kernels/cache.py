"""Compiled kernels on disk. The cache only saves time: no failure of it is an error."""

import contextlib
import functools
import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

_CHECKSUM = hashlib.sha256().digest_size

# Held while compiling. A fork waits for it, so that no child inherits LLVM in mid-call.
compiling = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=compiling.acquire,
        after_in_parent=compiling.release,
        after_in_child=compiling._at_fork_reinit,  # type: ignore[attr-defined]
    )


def folder() -> Path:
    """A leading `~` means the home folder, as the variables may be set where no shell expands it."""
    if chosen := os.environ.get("NRNG_CACHE_DIR"):
        return Path(os.path.expanduser(chosen))
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(os.path.expanduser(chosen)) / "nrng"
    base = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(os.path.expanduser(base or "~/.cache")) / "nrng"


@functools.cache
def source_digest() -> str:
    """Changes with any edit to this package, since any file may end up in any kernel."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def is_ours(function: Callable[..., object]) -> bool:
    """Whether the digest covers this function. Code from elsewhere is never cached."""
    return function.__module__.startswith(f"{__package__}.")


def fetch(name: str, target: str, build: Callable[[], bytes]) -> bytes:
    """The stored result of `build` for this kernel and target, building it if there is none."""
    path = folder() / source_digest() / f"{name}-{hashlib.sha256(target.encode()).hexdigest()[:12]}"
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[_CHECKSUM:]).digest() == stored[:_CHECKSUM]:
            return stored[_CHECKSUM:]
    content = build()
    with contextlib.suppress(OSError):
        _write(path, hashlib.sha256(content).digest() + content)
    return content


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all. Processes that race write the same bytes, so either may win."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as staging:
        draft = Path(staging, path.name)
        draft.write_bytes(content)
        draft.replace(path)
