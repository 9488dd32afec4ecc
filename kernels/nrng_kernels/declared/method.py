"""The compiled code behind one sampler."""

from collections.abc import Mapping
from typing import Any

from ..cpu.routine import Routine
from ..spec import Spec
from ..specs.alias import Tabulated, alias
from ..tables import counts

ANY_DIMENSION = None  # the key of the spec that serves the dimensions that have none of their own


class Method:
    """The compiled code behind one sampler.

    choices: its specs, by the option or the role that selects each. The first is `spec`.
    routines: the host routines that it may need.
    elementwise: whether its samples are single numbers, and all its parameters broadcast.
    axes: otherwise, the parameters that broadcast, and how many last axes of each belong to one sample.
    """

    def __init__(
        self,
        choices: Spec | Mapping[Any, Spec],
        *routines: Routine,
        elementwise: bool = False,
        axes: Mapping[str, int] = {},
    ) -> None:
        self.choices: dict[Any, Spec] = (
            {None: choices} if isinstance(choices, Spec) else dict(choices)
        )
        self.specs, self.routines = list(dict.fromkeys(self.choices.values())), list(routines)
        self.elementwise, self.axes = elementwise, axes
        if self.specs:
            self.spec = self.specs[0]
        if elementwise and isinstance(table := self.spec.specialise, Tabulated):
            self.specs.append(alias)
            self.routines += [table.describe, counts.build]

    def in_dimension(self, dim: int) -> Spec:
        return self.choices.get(dim) or self.choices[ANY_DIMENSION]
