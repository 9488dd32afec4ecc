"""Compiled kernels on disk. The cache only saves time: no failure of it is an error."""

import contextlib
import functools
import hashlib
import os
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from . import sources

UNUSED_SECONDS = 30 * 24 * 3600  # after which a kernel is deleted
PREBUILT = sources.ROOT / "prebuilt"  # a wheel's own kernels, in files like the cache's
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


def can_store() -> bool:
    """Whether the folder, or the nearest above it that exists, can be written."""
    place = kernel_folder().absolute()
    nearest = next(path for path in (place, *place.parents) if os.path.exists(path))
    return nearest.is_dir() and os.access(nearest, os.W_OK)


def is_ours(function: Callable[..., object]) -> bool:
    """Whether `sources` covers this function. Code from elsewhere is never cached."""
    return function.__module__.startswith(f"{__package__}.")


def _key(name: str, target: str, made_from: Any) -> bytes:
    return hashlib.sha256(f"{name} {target}".encode() + sources.digest(made_from)).digest()


def _path(place: Path, name: str, key: bytes) -> Path:
    return place / f"{name}-{key.hex()[:12]}"


def _under(key: bytes, path: Path) -> bytes | None:
    """A file holds its whole key, so one that was made for anything else is not taken, whatever its name."""
    content = _read(path)
    return content[len(key) :] if content is not None and content.startswith(key) else None


@functools.cache
def _prebuilt_names() -> set[str]:
    with contextlib.suppress(OSError):
        return {name.rpartition("-")[0] for name in os.listdir(PREBUILT)}
    return set()


def stored(place: Path, name: str, target: str, made_from: Any) -> bytes | None:
    """What `fetch` has stored, if the file is now in this folder."""
    if place != PREBUILT or name in _prebuilt_names():
        with contextlib.suppress(sources.Unknown):
            key = _key(name, target, made_from)
            return _under(key, _path(place, name, key))
    return None


def fetch(name: str, target: str, made_from: Any, build: Callable[[], bytes]) -> bytes:
    """The stored result of `build` for this kernel and target, building it if there is none.

    `made_from` holds the code that `build` traces, as `sources.files_of` takes it.
    """
    try:
        key = _key(name, target, made_from)
    except sources.Unknown:
        return build()
    path = _path(kernel_folder(), name, key)
    if (content := _under(key, path)) is not None:
        with contextlib.suppress(OSError):
            os.utime(path)
        return content
    content = build()
    with contextlib.suppress(OSError):
        _write(path, hashlib.sha256(key + content).digest() + key + content)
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
    import tempfile  # only here, as a process that finds all its kernels need not wait for it

    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as staging:
        draft = Path(staging, path.name)
        draft.write_bytes(content)
        draft.replace(path)
