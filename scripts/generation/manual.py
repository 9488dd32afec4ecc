"""The manual's lists of samplers. A page has each between two comments that name it."""

import math
import re
import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

from nrng_kernels.constraints import FINITE, Parameter
from nrng_kernels.spec import Inversion, Spec
from nrng_kernels.specs.alias import Tabulated

from . import lanes

if TYPE_CHECKING:
    from nrng._samplers.declaration import Sampler

WIDTH = 120
SIGNS = {" and finite": "", ">=": "≥", "<=": "≤", "2**": "2^", "|": r"\|"}


def _conditions(spec: Spec) -> Iterator[str]:
    """The page says that parameters are finite, unless these say otherwise."""
    for name, parameter in spec.parameters.items():
        if (
            isinstance(parameter, Parameter)
            and parameter != FINITE
            and parameter.dtype != "float64"
        ):
            infinite = "may be infinite" if parameter.high == math.inf else ""
            bound = "" if parameter.low == -math.inf else parameter.wording
            yield f"{name} {', '.join(filter(None, [bound, infinite]))}"


def _parameters(sampler: "Sampler") -> str:
    if sampler.selector == "interval":
        return "`interval` is " + ", ".join(f'`"{key}"`' for key in sampler.choices)
    text = "; ".join(
        _conditions(sampler.spec if sampler.selector else [*sampler.choices.values()][-1])
    )
    for words, sign in SIGNS.items():
        text = text.replace(words, sign)
    return "; ".join(filter(None, [text, sampler.conditions]))


def _marks(spec: Spec) -> str:
    return " •" if spec.single else " †" if isinstance(spec.specialise, Tabulated) else ""


def _table(samplers: list["Sampler"], has_reach: bool) -> str:
    rows = [["Method", "Parameters", "Algorithm", "Reach"], ["---"] * 4]
    for sampler in samplers:
        names = ", ".join(f"`{x.name}`" for x in samplers if x.spec is sampler.spec)
        for description, reach, method in sampler.algorithms:
            if method is None:
                head = [names + _marks(sampler.spec), _parameters(sampler)]
            else:
                head = [f'with `method="{method}"`{_marks(sampler.choices[method])}', ""]
            rows.append([*head, " ".join(description.split()), reach])
    return "\n".join(f"| {' | '.join(row if has_reach else row[:-1])} |" for row in rows)


def parts(samplers: list["Sampler"]) -> dict[str, dict[str, str]]:
    """For each page, its parts by their names."""
    continuous = [x for x in samplers if x.spec.results[0] == "float64"]
    inverting = [f"`{x.name}`" for x in samplers if x.spec.inversion != Inversion.NONE]
    return {
        "docs/samplers.md": {
            "continuous": _table(continuous, has_reach=True),
            "counts": _table([x for x in samplers if x not in continuous], has_reach=False),
        },
        "docs/trials.md": {"lanes": lanes.table()},
        "docs/simulations.md": {"inverting": textwrap.fill(", ".join(inverting) + ".", WIDTH)},
    }


def filled(page: str, parts: dict[str, str]) -> str:
    for name, text in parts.items():
        opening, closing = f"<!-- scripts/generate.py: {name} -->", "<!-- end -->"
        before, after = re.split(f"{opening}.*?{closing}", page, flags=re.S)
        page = f"{before}{opening}\n\n{text}\n\n{closing}{after}"
    return page
