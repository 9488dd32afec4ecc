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

UNUSED_SECONDS = 30 * 24 * 3600  # after which the kernels of another version are deleted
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
    own = folder() / source_digest()
    _mark_as_used(own)
    path = own / f"{name}-{hashlib.sha256(target.encode()).hexdigest()[:12]}"
    if (content := _read(path)) is None:
        content = build()
        with contextlib.suppress(OSError):
            _write(path, hashlib.sha256(content).digest() + content)
            _prune(own.parent)
    return content


def _read(path: Path) -> bytes | None:
    """A file's content, if it is one of ours and whole."""
    with contextlib.suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[_CHECKSUM:]).digest() == stored[:_CHECKSUM]:
            return stored[_CHECKSUM:]
    return None


@functools.cache
def _mark_as_used(version: Path) -> None:
    with contextlib.suppress(OSError):
        os.utime(version)


@functools.cache
def _prune(root: Path) -> None:
    """Delete the kernels of versions long unused. It runs once in a process, and only if that compiles.

    The user may have chosen a folder with other contents, so only files that bear our checksum go.
    """
    for version in root.glob("[0-9a-f]" * len(source_digest())):
        with contextlib.suppress(OSError):
            if not version.is_symlink() and version.stat().st_mtime < time.time() - UNUSED_SECONDS:
                for path in version.glob("*-" + "[0-9a-f]" * 12):
                    if _read(path) is not None:
                        path.unlink()
                version.rmdir()


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all. Processes that race write the same bytes, so either may win."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as staging:
        draft = Path(staging, path.name)
        draft.write_bytes(content)
        draft.replace(path)
