"""Means with their errors as tables: in text, in HTML and for pandas."""

import math
from html import escape
from typing import Any

import numpy as np

from .layout import Layout

MOST_ROWS = 24  # a longer table shows half as many at each end
Columns = dict[str, tuple[Any, Any]]  # under each heading, means and their errors


def in_words(mean: float, error: float) -> str:
    return f"{mean:.8g} ± {error:.2g}"


def _axes(layout: Layout | None, shape: tuple[int, ...]) -> dict[str, list[Any]]:
    """The labels of the rows. An axis that the layout does not name is numbered."""
    axes = dict(layout.over) if layout else {}
    if layout and layout.outcome:
        axes["component" + "_" * ("component" in axes)] = list(layout.components())
    rest = shape[len(layout.cells + layout.outcome) :] if layout else shape
    return axes | {
        f"index {j}" if len(rest) > 1 else "index ": list(range(n)) for j, n in enumerate(rest)
    }


def _rows(layout: Layout | None, columns: Columns) -> list[list[str]]:
    """The first is the headings."""
    flat = [(np.ravel(mean), np.ravel(error)) for mean, error in columns.values()]
    axes = _axes(layout, np.shape(next(iter(columns.values()))[0]))
    shape = tuple(map(len, axes.values()))

    def row(number: int) -> list[str]:
        labels = (own[j] for own, j in zip(axes.values(), np.unravel_index(number, shape or 1)))
        words = [f"{x:.6g}" if isinstance(x, float) else str(x) for x in labels]
        return words + [in_words(mean[number], error[number]) for mean, error in flat]

    count, half, headings = math.prod(shape), MOST_ROWS // 2, [x.strip() for x in (*axes, *columns)]
    if count <= MOST_ROWS:
        return [headings, *map(row, range(count))]
    return [
        headings,
        *map(row, range(half)),
        ["..."] * len(headings),
        *map(row, range(count - half, count)),
    ]


def text(layout: Layout | None, columns: Columns, caption: str = "") -> str:
    rows = _rows(layout, columns)
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*lines, caption] if caption else lines)


def html(layout: Layout | None, columns: Columns, caption: str = "") -> str:
    def line(tag: str, row: list[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(x)}</{tag}>" for x in row) + "</tr>"

    headings, *rows = _rows(layout, columns)
    body = "".join(line("td", row) for row in rows)
    head = f"<caption>{escape(caption)}</caption><thead>{line('th', headings)}</thead>"
    return f"<table>{head}<tbody>{body}</tbody></table>"


def frame(
    layout: Layout | None,
    shape: tuple[int, ...],
    mean: Any,
    stderr: Any,
    ends: Any,
    more: Columns | None = None,
) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError(f"to_frame needs pandas ({error}): pip install pandas") from None

    columns = dict(zip(("mean", "stderr", "low", "high"), (mean, stderr, *ends)))
    for heading, own in (more or {}).items():
        columns |= {heading: own[0], f"{heading} stderr": own[1]}
    axes, index = _axes(layout, shape), None
    if len(axes) == 1:
        index = pandas.Index(*axes.values(), name=next(iter(axes)).strip())
    elif axes:
        index = pandas.MultiIndex.from_product(axes.values(), names=[x.strip() for x in axes])
    return pandas.DataFrame({name: np.ravel(x) for name, x in columns.items()}, index)
