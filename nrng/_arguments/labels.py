"""Notices arguments with labels, such as pandas' Series, that a call would pair up wrongly by position."""

from typing import Any

from .errors import in_progress, warn

SHOWN = 5  # labels in a warning


def _listed(labels: Any) -> str:
    shown = ", ".join(map(repr, labels[:SHOWN].tolist()))
    return f"[{shown}, ...]" if len(labels) > SHOWN else f"[{shown}]"


def note_labels(name: str, value: Any) -> None:
    """Compare an argument's labels with those that the public call has been given so far."""
    axes = getattr(value, "axes", None)
    if in_progress.call is None or not isinstance(axes, list) or not hasattr(value, "iloc"):
        return
    seen = in_progress.call.labels
    for axis, labels in zip(("index", "columns"), axes):
        place = f"the {axis} of {name}"
        if any(labels is other for other in seen.values()):
            continue
        for earlier, other in seen.items():
            if len(other) == len(labels) and not other.equals(labels) and other.isin(labels).any():
                start = int((other.to_numpy() != labels.to_numpy()).argmax()) // SHOWN * SHOWN
                warn(
                    f"{in_progress.call.method}: labels are ignored, and items are paired by position, but "
                    f"{earlier} has {_listed(other[start:])} where {place} has {_listed(labels[start:])}; "
                    "put them in one order with reindex, or pass .to_numpy()",
                    UserWarning,
                )
                in_progress.call = None  # one warning is enough
                return
        seen[place] = labels
