"""Where the lanes of a vector can part ways in a graph, and what follows from that.

Each lane runs one trial. Of the blocks that some lane has reached, the earliest runs next, for those
lanes; the others *wait*. This is the scheduling by thread frontiers of Diamos and others (2011).

A variable is *varying* if it may differ between the lanes that read it together. A block *blends* a
variable, which is to write only the running lanes, if a waiting lane may still need its value.

If trials differ in length, one outermost loop is *refilled*: it is left early, so that the lanes
which have finished can start new trials and join those still in it.
"""

import math
from collections.abc import Iterable

from ..graph import Block, Graph, Step, Variable
from ..numbers import OPERATIONS
from ..ordering import invariants, live_on_entry, live_on_exit, loops_of

_ALWAYS_VARYING = ("start", "each", "draw", "load")
# Costs are in instructions, roughly. They steer speed and never values.
COSTS = {"copy": 1, "cast": 2, "start": 170, "draw": 40, "finish": 20, "score": 40}
MEMORY_COST = 8
PASSES = 8  # that a loop is taken to make, unless its bound is a constant
WORTH_REFILLING = 3  # the most that the rest of a trial may cost, as a multiple of the loop
CHEAPER_THAN_A_TEST = (
    16  # such a block runs even if no lane is in it, as a test could be mispredicted
)


def _cost(step: Step) -> int:
    operation = OPERATIONS.get(step.operation)
    return operation.cost if operation else COSTS.get(step.operation, MEMORY_COST)


def _is_harmless(step: Step) -> bool:
    """Whether it can run on any values."""
    operation = OPERATIONS.get(step.operation)
    return not operation.fallible if operation else step.operation in ("copy", "cast")


def _shared_steps(graph: Graph, invariant: set[Variable]) -> dict[Step, None]:
    """Those that can run once, before all trials. LLVM would leave any with a branch in the loop."""
    known, found = set(graph.inputs), dict[Step, None]()
    for step in filter(_is_harmless, graph.steps()):
        if invariant.issuperset(step.outputs):
            if all(x in known or x.constant is not None for x in step.inputs):
                found[step] = None
                known.update(step.outputs)
    return found


class LanePlan:
    def __init__(self, graph: Graph, lanes: int) -> None:
        self.graph, self.lanes, self.loops = graph, lanes, loops_of(graph)
        self.live, self._invariant = live_on_entry(graph), invariants(graph)
        self.shared = _shared_steps(graph, self._invariant)
        self.varying: set[Variable] = set()
        self.waiting = [set[int]() for _ in graph.blocks]  # the later blocks where lanes may wait
        self.refilled: range | None = None
        if lanes > 1:
            self._settle()
            self.refilled = max(self._uneven_loops(), key=self._cost_of, default=None)
            self._settle()

    def own_steps(self, block: Block) -> list[Step]:
        return [step for step in block.steps if step not in self.shared]

    def diverges(self, block: Block) -> bool:
        return block.condition in self.varying

    def kept_for_others(self, n: int) -> set[Variable]:
        """The variables that lanes outside a block may need while it runs."""
        places = set(self.waiting[n])
        if self.refilled and n >= self.refilled.stop:
            places.add(self.refilled.start)
        return set().union(*(self.live[place] for place in places))

    def blended(self, n: int) -> set[Variable]:
        return self.kept_for_others(n) - self._invariant

    def runs_all_lanes(self, n: int) -> bool:
        return not self.waiting[n] and not self.refilled

    def is_unconditional(self, n: int) -> bool:
        """Whether a block is cheap and harmless enough to run when no lane is in it."""
        block = self.graph.blocks[n]
        results = live_on_exit(block, self.live) | self.kept_for_others(n)
        return (
            bool(self.waiting[n])
            and (self.diverges(block) or len(block.targets) == 1)
            and not any(n in (loop.start, loop[-1]) for loop in self.loops)
            and sum(map(_cost, self.own_steps(block))) <= CHEAPER_THAN_A_TEST
            and all(map(_is_harmless, block.steps))
            and all(results.intersection(x.outputs) <= self.varying for x in self.own_steps(block))
        )

    def patience(self) -> int:
        """How many passes of idle lanes, added up, cost as much as refilling them."""
        assert self.refilled
        share = self._cost_around(self.refilled) / self._cost_of(self.refilled)
        return max(round(self.lanes * share * self._passes(self.refilled)), 1)

    def _passes(self, loop: range) -> int:
        header = self.graph.blocks[loop.start]
        tests = (s for s in header.steps if s.operation == "lt" and header.condition in s.outputs)
        bound = next((step.inputs[1].constant for step in tests), None)
        return max(bound, 1) if isinstance(bound, int) else PASSES

    def _cost_of(self, blocks: Iterable[int]) -> int:
        return sum(
            (2 + sum(map(_cost, self.own_steps(self.graph.blocks[n]))))
            * math.prod(self._passes(loop) for loop in self.loops if n in loop)
            for n in blocks
        )

    def _cost_around(self, loop: range) -> int:
        return self._cost_of(n for n in range(len(self.graph.blocks)) if n not in loop)

    def _uneven_loops(self) -> list[range]:
        """The outermost loops that lanes may leave at different times, and that take much of it."""

        def leaves_others_in(loop: range, n: int) -> bool:
            block = self.graph.blocks[n]
            parts = self.diverges(block) or any(place in loop for place in self.waiting[n])
            return parts and any(target not in loop for target in block.targets)

        return [
            loop
            for loop in self.loops
            if sum(loop.start in other for other in self.loops) == 1
            and any(leaves_others_in(loop, n) for n in loop)
            and self._cost_around(loop) < WORTH_REFILLING * self._cost_of(loop)
        ]

    def _note(self, places: set[int]) -> None:
        """Lanes may be at all of these at once."""
        for n in places:
            self.waiting[n].update(place for place in places if place > n)

    def _settle(self) -> None:
        """Waiting makes variables vary, and that makes more lanes wait. Repeat until neither grows."""
        if self.refilled:
            self._note({0, self.refilled.start})
        size = -1
        while size < (size := len(self.varying) + sum(map(len, self.waiting))):
            for n, block in enumerate(self.graph.blocks):
                blended = self.blended(n)
                for step in block.steps:
                    for output, inputs in step.flows():
                        mixed = output in blended or self.varying.intersection(inputs)
                        if mixed or step.operation in _ALWAYS_VARYING:
                            self.varying.add(output)
                ways = [block.targets] if self.diverges(block) else [(t,) for t in block.targets]
                for targets in [(), *ways]:
                    self._note(self.waiting[n].union(targets))
