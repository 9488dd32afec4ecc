"""Samples to files, a chunk at a time. A file appears whole or not at all."""

import contextlib
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

Writer = Callable[[np.ndarray[Any, Any]], None]
TEXT_ROWS = 2**14  # formatted at a time


@contextlib.contextmanager
def replacing(path: Path, size: int = 0) -> Iterator[IO[bytes]]:
    """A new file that takes `path`'s place only if the block succeeds."""
    target = Path(os.path.realpath(path))
    if target.is_dir():
        raise ValueError(f"output {path} is a folder")
    if not target.parent.is_dir():
        raise ValueError(f"output {path}: the folder {path.parent} does not exist")
    if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
        with target.open("wb") as stream:
            yield stream
        return
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise PermissionError(f"output {path} is not writable")
    if size > (free := shutil.disk_usage(target.parent).free):
        raise OSError(f"output {path} needs {size:,} bytes, and {free:,} are free")
    draft = target.with_name(f".nrng-{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _write_text(stream: IO[bytes], chunk: np.ndarray[Any, Any]) -> None:
    """A line for each sample, with the fewest digits that read back exactly."""
    rows = chunk.reshape(len(chunk), -1)
    for start in range(0, len(rows), TEXT_ROWS):
        part = rows[start : start + TEXT_ROWS]
        exact = (
            part.astype(str)
            if part.dtype == np.float32
            else part.view("u1")
            if part.dtype == bool
            else part
        )
        columns = (map(str, column) for column in exact.T.tolist())
        stream.write(("\n".join(map(",".join, zip(*columns))) + "\n").encode())


@contextlib.contextmanager
def writer(output: str | None, shape: tuple[int, ...], dtype: np.dtype[Any]) -> Iterator[Writer]:
    if output is None:
        yield lambda chunk: None
    elif output == "-":
        yield lambda chunk: _write_text(sys.stdout.buffer, chunk)
    elif output.lower().endswith(".csv"):
        with replacing(Path(output), 2 * shape[0]) as stream:
            yield lambda chunk: _write_text(stream, chunk)
    elif output.lower().endswith(".npy"):
        size = shape[0] * int(np.prod(shape[1:])) * dtype.itemsize
        with replacing(Path(output), size) as stream:
            header = {"descr": dtype.str, "fortran_order": False, "shape": shape}
            np.lib.format.write_array_header_1_0(stream, header)

            def write(chunk: np.ndarray[Any, Any]) -> None:
                stream.write(chunk.data)

            yield write
    else:
        raise ValueError(f"output must end in .npy or .csv, or be - for standard output: {output}")
