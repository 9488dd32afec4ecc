"""Decides where a graph's local arrays are. Those that are never in use together share their memory.

Arrays of a small constant size come first, each with just its own room. The rest of the workspace is
*slots* of equal room, which the host chooses when it runs the kernel.
"""

import collections
from typing import NamedTuple, TypeVar

from .graph import Graph, Step, Variable
from .ordering import live_on_entry, live_on_exit

Key = TypeVar("Key")


class Place(NamedTuple):
    """The detail of a `place` step. Its inputs are the roots of its earlier arrays that are still in use."""

    size: int | None  # None for slots
    first: (
        int  # a number of the fixed part, or a slot; there is room for one more array than inputs
    )


def holders_of(graph: Graph, sources: dict[Key, Variable]) -> dict[Key, list[Variable]]:
    """The variables that may hold each of these roots or addresses."""
    copies = collections.defaultdict(list)
    for step in graph.steps():
        if step.operation in ("copy", "select"):
            for target, inputs in step.flows():
                for source in inputs:
                    copies[source].append(target)
    found = {}
    for key, first in sources.items():
        found[key] = holders = [first]
        for holder in holders:
            holders += [x for x in dict.fromkeys(copies[holder]) if x not in holders]
    return found


def assign_places(graph: Graph) -> None:
    places = [step for step in graph.steps() if step.operation == "place"]
    holders = holders_of(graph, {step: step.outputs[0] for step in places})
    live = live_on_entry(graph) if places else []
    meets = collections.defaultdict[Step, set[Step]](set)
    for block in graph.blocks if places else ():
        needed = live_on_exit(block, live)
        for step in reversed(block.steps):
            needed = needed.difference(step.outputs)
            if step.operation == "place":
                step.inputs = tuple(x for x in holders[step] if x in needed)
                for other in places:
                    if not needed.isdisjoint(holders[other]):
                        meets[step].add(other)
                        meets[other].add(step)
            needed = needed.union(step.inputs)
    taken: dict[Step, range] = {}
    for step in places:
        size, first = step.detail, 0
        length = (len(step.inputs) + 1) * (1 if size is None else size)
        others = [
            taken[x]
            for x in meets[step]
            if x in taken and (x.detail.size is None) == (size is None)
        ]
        for used in sorted(others, key=lambda own: own.start):
            first = max(first, used.stop) if used.start < first + length else first
        step.detail, taken[step] = Place(size, first), range(first, first + length)
        if size is None:
            graph.slots = max(graph.slots, first + length)
        else:
            graph.fixed = max(graph.fixed, first + length)
