"""Finding CuPy, a driver and a card, and saying which is missing."""

import os
from typing import Any, NamedTuple

INSTALL = 'install the extra that matches your driver: pip install "nrng[cupy12]" or "nrng[cupy13]"'


class CudaUnavailableError(RuntimeError):
    """Something that the CUDA back end needs is missing. The message says what."""


_INSUFFICIENT_DRIVER = 35  # cudaErrorInsufficientDriver, also reported when there is no driver
_NOT_INITIALISED = 3  # cudaErrorInitializationError
_working: list[Any] = []  # CuPy, once it has found a card in this process


def forget() -> None:
    """Look for a card again at the next call."""
    _working.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=forget)


def cupy(device: int | None = None) -> Any:
    """The CuPy module, once it is known that the card exists."""
    if _working and device is None:
        return _working[0]
    try:
        import cupy as module
    except ImportError as error:
        raise CudaUnavailableError(f"device='cuda' needs CuPy ({error}); {INSTALL}") from None
    runtime = module.cuda.runtime
    try:
        count, cause = runtime.getDeviceCount(), ""
    except runtime.CUDARuntimeError as error:
        if error.status == _INSUFFICIENT_DRIVER:
            raise CudaUnavailableError(
                "device='cuda' needs an NVIDIA driver as new as CuPy's CUDA version, and found "
                f"{'an older one' if runtime.driverGetVersion() else 'none'}; install one from "
                "https://www.nvidia.com/drivers, or use device='cpu'"
            ) from None
        if error.status == _NOT_INITIALISED:
            raise CudaUnavailableError(
                f"CUDA cannot start ({error}). It does not work in a forked child of a process that "
                "has used it; start workers with the 'spawn' method, or use device='cpu'"
            ) from None
        count, cause = 0, f" ({error})"
    if count == 0:
        raise CudaUnavailableError(
            f"device='cuda' needs an NVIDIA card, and the driver sees none{cause}; check "
            "nvidia-smi and CUDA_VISIBLE_DEVICES, or use device='cpu'"
        )
    if device is not None and device >= count:
        raise CudaUnavailableError(f"device='cuda:{device}': the cards here are 0 to {count - 1}")
    _working[:] = [module]
    return module


class Cards(NamedTuple):
    numbers: range
    absence: str = ""  # why there are none


def present() -> Cards:
    """The cards that can be used, for callers that can do without."""
    try:
        return Cards(range(cupy().cuda.runtime.getDeviceCount()))
    except CudaUnavailableError as error:
        return Cards(range(0), str(error))


def names() -> list[str]:
    """Of the cards that are present."""
    cards = (cupy().cuda.runtime.getDeviceProperties(number) for number in present().numbers)
    return [f"{card['name'].decode()} (sm_{card['major']}{card['minor']})" for card in cards]
