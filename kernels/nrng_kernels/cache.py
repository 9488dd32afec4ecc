"""Compiled kernels on disk. The cache only saves time: no failure of it is an error."""

import contextlib
import functools
import hashlib
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import sources

UNUSED_SECONDS = 30 * 24 * 3600  # after which a kernel is deleted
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
    if chosen := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return Path(os.path.expanduser(chosen)) / "nrng"
    import platformdirs  # only here, as the import takes as long as a million samples

    return platformdirs.user_cache_path("nrng", appauthor=False)


def kernel_folder() -> Path:
    return folder() / "kernels"


def is_ours(function: Callable[..., object]) -> bool:
    """Whether `sources` covers this function. Code from elsewhere is never cached."""
    return function.__module__.startswith(f"{__package__}.")


def fetch(name: str, target: str, made_from: Any, build: Callable[[], bytes]) -> bytes:
    """The stored result of `build` for this kernel and target, building it if there is none.

    `made_from` holds the code that `build` traces, as `sources.files_of` takes it.
    """
    try:
        key = hashlib.sha256(target.encode() + sources.digest(made_from))
    except sources.Unknown:
        return build()
    path = kernel_folder() / f"{name}-{key.hexdigest()[:12]}"
    if (content := _read(path)) is not None:
        with contextlib.suppress(OSError):
            os.utime(path)
        return content
    content = build()
    with contextlib.suppress(OSError):
        _write(path, hashlib.sha256(content).digest() + content)
        _prune(folder())
    return content


def _read(path: Path) -> bytes | None:
    """A file's content, if it is one of ours and whole."""
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[_CHECKSUM:]).digest() == stored[:_CHECKSUM]:
            return stored[_CHECKSUM:]
    return None


def _is_unused(path: Path) -> bool:
    return not path.is_symlink() and path.stat().st_mtime < time.time() - UNUSED_SECONDS


def _delete_unused(kernels: Path) -> None:
    """The user may have chosen a folder with other contents, so only files that bear our checksum go."""
    for path in kernels.glob("*-" + "[0-9a-f]" * 12):
        with contextlib.suppress(OSError):
            if _is_unused(path) and _read(path) is not None:
                path.unlink()


@functools.cache
def _prune(root: Path) -> None:
    """It runs once in a process, and only if that compiles."""
    _delete_unused(kernel_folder())
    for release in root.glob(
        "[0-9a-f]" * 16
    ):  # up to 0.2.0, each had a folder that it marked as used
        with contextlib.suppress(OSError):
            if _is_unused(release):
                _delete_unused(release)
                release.rmdir()


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all. Processes that race write the same bytes, so either may win."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as staging:
        draft = Path(staging, path.name)
        draft.write_bytes(content)
        draft.replace(path)
