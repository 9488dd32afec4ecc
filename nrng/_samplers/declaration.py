"""What a declaration holds."""

import inspect
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

from nrng_kernels.spec import Spec

COMMON = "size", "dtype", "out", "device"  # every sampler of a generator takes these
SELECTORS = "method", "interval", "form"  # an argument of such a name picks one of the specs


class Algorithm(NamedTuple):
    """A row of the manual's table of samplers."""

    description: str
    reach: str = ""  # of its tails
    method: str | None = None  # that selects it, unless it is the default


@dataclass(frozen=True)
class Sampler:
    """The methods of this name on `Generator` and `Stream`, and on `RandomState` if NumPy's has one.

    specs: one, or several by the value of the selector. Without a selector, a call runs the first
        spec that has room for all its arguments other than None.
    signature: as in Python, with the specs' names for their parameters. Those of COMMON stand
        without defaults, and only where they may be given by position; the others become keywords.
    fixed: the values of the specs' parameters that the signature lacks.
    summary: the docstring's first line.
    law: the docstring's second paragraph.
    arguments: the description of each argument that is not in COMMON, or of several, as under "a, b".
    notes: what only the generator's docstring says.
    conditions: those between parameters, for the manual. The bounds of each come from the spec.
    example: the arguments of an example. The script runs it to show its result.
    algorithms: empty for a special case of another sampler, whose row it then shares.
    """

    name: str
    specs: Spec | Mapping[str, Spec]
    _: KW_ONLY
    signature: str
    summary: str
    example: str
    algorithms: Sequence[Algorithm]
    fixed: Mapping[str, float] = field(default_factory=dict)
    law: str = ""
    arguments: Mapping[str, str] = field(default_factory=dict)
    notes: str = ""
    conditions: str = ""

    def __post_init__(self) -> None:
        own = self.parameters.keys() - set(COMMON)
        described = {name for names in self.arguments for name in names.split(", ")}
        if own != described:
            raise ValueError(f"{self.name}: arguments must describe {sorted(own)}")
        needed = {name for spec in self.choices.values() for name in spec.parameters}
        if needed != own - set(SELECTORS) | self.fixed.keys():
            raise ValueError(f"{self.name}: signature and fixed must give {sorted(needed)}")
        for spec in self.choices.values():
            if spec.inversion is None:
                raise ValueError(
                    f"the spec {spec.name} must state its `inversion`, which decides its values "
                    "under a design"
                )

    @property
    def choices(self) -> Mapping[Any, Spec]:
        return {None: self.specs} if isinstance(self.specs, Spec) else self.specs

    @property
    def spec(self) -> Spec:
        """The default one."""
        return next(iter(self.choices.values()))

    @property
    def selector(self) -> str | None:
        return next((name for name in self.parameters if name in SELECTORS), None)

    @property
    def parameters(self) -> dict[str, inspect.Parameter]:
        """Those of the generator's method, in order."""
        parts = [f"{x}=None" if x in COMMON else x for x in self.signature.split(", ")]
        found = dict(inspect.signature(eval(f"lambda {', '.join(parts)}: None")).parameters)
        for name in COMMON:
            found.setdefault(
                name, inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
            )
        return found
