"""What in a graph depends on a direction, and where that could hide a jump."""

import collections
from typing import NamedTuple

from ...language import f64
from ..graph import CONTINUOUS, Graph, Site, Step, Variable
from ..workspace import holders_of
from .draws import RULES, Score
from .operations import STEPS, WITH_JUMPS
from .terms import Term


class Direction(NamedTuple):
    place: int | None  # among the graph's inputs; None if the trial never reads it
    element: int | None = None  # if that is the address of an array


def memories_of(graph: Graph) -> dict[Variable, Variable]:
    """For each root of a local array, one that stands for all that may be the same array."""
    places = [x for x in graph.steps() if x.operation == "place"]
    found: dict[Variable, Variable] = {}
    for roots in holders_of(graph, {x: x.outputs[0] for x in places}).values():
        merged = {found[root] for root in roots if root in found}
        found |= dict.fromkeys((*roots, *(x for x in found if found[x] in merged)), roots[0])
    return found


def slopes_of(draw: Step, steps: list[Step]) -> list[object]:
    """What the draw's rule gives for each of its parameters. Their steps are appended."""
    term = Term(steps, draw.outputs[0]).like
    parameters = draw.inputs[: len(draw.inputs) - draw.detail.words]
    rule = RULES.get(draw.detail.method)
    return (
        list(rule(term(draw.outputs[0]), *map(term, parameters)))
        if rule
        else [None] * len(parameters)
    )


class Activity:
    """Of one direction."""

    def __init__(
        self, graph: Graph, direction: Direction, memories: dict[Variable, Variable]
    ) -> None:
        self.direction = direction
        self.seed = seed = (
            Variable(f64) if direction.place is None else graph.inputs[direction.place]
        )
        self.variables = {seed} if direction.element is None else set[Variable]()
        self.addresses = set(holders_of(graph, {seed: seed})[seed]) - self.variables
        self.arrays, self._memories = set[Variable](), memories
        self._slopes = {x: slopes_of(x, []) for x in graph.steps() if x.operation == "draw"}
        size = -1
        while size < (size := len(self.variables) + len(self.arrays)):
            for step in graph.steps():
                self._follow(step)
        self.has_a_score = any(map(self._is_scored, graph.steps()))

    def holds(self, root: Variable) -> bool:
        return self._memories.get(root) in self.arrays

    def _used_slopes(self, draw: Step) -> list[object]:
        return [slope for x, slope in zip(draw.inputs, self._slopes[draw]) if x in self.variables]

    def _is_scored(self, step: Step) -> bool:
        if step.operation == "draw":
            return any(isinstance(x, Score) for x in self._used_slopes(step))
        return step.operation == "likelihood" and step.inputs[0] in self.variables

    def _follow(self, step: Step) -> None:
        found: list[Variable] = []
        if step.operation == "store":
            if step.inputs[2] in self.variables:
                self.arrays.add(self._memories[step.inputs[0]])
        elif step.operation in ("load", "read"):
            found += step.outputs * (self.holds(step.inputs[0]) or step.inputs[0] in self.addresses)
        elif step.operation == "draw":
            found += step.outputs[:1] * any(
                not isinstance(x, Score) for x in self._used_slopes(step)
            )
        elif step.operation not in STEPS:
            found += (x for x, inputs in step.flows() if self.variables.intersection(inputs))
        self.variables.update(x for x in found if x.kind.is_float)


class _Values:
    """Gives one number to the variables that are computed alike, as those of a fused expression are."""

    def __init__(self, graph: Graph) -> None:
        self._numbers: dict[object, int] = {}
        self._known: dict[Variable, int] = {}
        self._tests = {
            x.outputs[0]: x for x in graph.steps() if x.operation in ("lt", "le", "gt", "ge")
        }
        for step in graph.steps():
            if step.operation not in ("copy", "draw", "start", "place") and len(step.outputs) == 1:
                self._known[step.outputs[0]] = self._number(
                    (step.operation, *map(self._of, step.inputs))
                )

    def _number(self, key: object) -> int:
        return self._numbers.setdefault(key, len(self._numbers))

    def _of(self, x: Variable) -> int:
        return (
            self._known[x]
            if x in self._known
            else self._number(x if x.constant is None else x.constant)
        )

    def is_an_extreme(self, select: Step) -> bool:
        """Whether it chooses between the two numbers that it compares, or between their difference and 0."""
        if (test := self._tests.get(select.inputs[0])) is None:
            return False
        a, b = map(self._of, test.inputs)
        differences = ({self._number(("sub", *pair)), self._number(0)} for pair in ((a, b), (b, a)))
        return set(map(self._of, select.inputs[1:])) in ({a, b}, *differences)


def _deciding(graph: Graph) -> set[Variable]:
    """The variables whose jumps could make the outcome jump. Checks and tallies do not count."""
    sources, waiting = collections.defaultdict[Variable, list[Variable]](list), list[Variable]()
    values = _Values(graph)

    for block in graph.blocks:
        waiting += [block.condition] if block.condition else []
        for step in block.steps:
            waiting += step.inputs if step.operation in ("store", "finish", "draw") else ()
            for output, inputs in step.flows():
                sources[output] += inputs[
                    step.operation == "select" and values.is_an_extreme(step) :
                ]
    found = set[Variable]()
    while waiting:
        if (variable := waiting.pop()) not in found:
            found.add(variable)
            waiting += sources[variable]
    return found


def jumps_in(graph: Graph, activity: Activity) -> list[Site]:
    """The lines at which the trial compares or rounds something that is active."""
    deciding, found = _deciding(graph), []
    for step in graph.steps():
        if step.operation in (*STEPS, *WITH_JUMPS) and step.detail != CONTINUOUS:
            operands = step.inputs[WITH_JUMPS.get(step.operation) :]
            if activity.variables.intersection(operands) and deciding.intersection(step.outputs):
                found += [step.site] if step.site else []
    return list(dict.fromkeys(found))
