"""Puts a graph's blocks in the order that lanes run them in, and finds what each one needs."""

import collections
import dataclasses
import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..language import boolean
from .graph import Block, Graph, Step, Untranslatable, Variable
from .numbers import OPERATIONS

_WITHOUT_EFFECT = ("copy", "cast", "each", "read", "place", "load")
_NEVER_INVARIANT = ("start", "each", "draw", "load")


def reverse_postorder(targets: Mapping[int, Sequence[int]], entry: int) -> list[int]:
    """The blocks that can be reached, each before those it leads to, except by closing a loop."""
    finished, seen, path = [], {entry}, [(entry, list(targets[entry]))]
    while path:
        if not path[-1][1]:
            finished.append(path.pop()[0])
        elif (following := path[-1][1].pop()) not in seen:
            seen.add(following)
            path.append((following, list(targets[following])))
    return finished[::-1]


def _joined(blocks: list[Block]) -> dict[int, Block]:
    """The reachable blocks in reverse postorder, with each straight run made into one."""
    order = reverse_postorder({n: block.targets for n, block in enumerate(blocks)}, 0)
    entries = collections.Counter(target for n in order for target in blocks[n].targets)
    kept, absorbed = {}, set()
    for n in order:
        if n not in absorbed:
            kept[n] = block = blocks[n]
            while len(block.targets) == 1 and entries[block.targets[0]] == 1:
                absorbed.add(block.targets[0])
                following = blocks[block.targets[0]]
                block.steps += following.steps
                block.targets, block.condition = following.targets, following.condition
    return kept


def drop_unused(blocks: list[Block]) -> None:
    def has_effect(step: Step) -> bool:
        operation = OPERATIONS.get(step.operation)
        return operation.fallible if operation else step.operation not in _WITHOUT_EFFECT

    sources = collections.defaultdict[Variable, list[Variable]](list)
    wanted, needed = list[Variable](), set()
    for block in blocks:
        wanted += [block.condition] if block.condition else []
        for step in block.steps:
            wanted += step.inputs if has_effect(step) else ()
            for output, inputs in step.flows():
                sources[output] += inputs
    while wanted:
        if (variable := wanted.pop()) not in needed:
            needed.add(variable)
            wanted += sources[variable]
    for block in blocks:
        for step in block.steps:
            if step.operation == "copy":
                pairs = [pair for pair in zip(step.inputs, step.outputs) if pair[1] in needed]
                step.inputs, step.outputs = (tuple(pair[k] for pair in pairs) for k in (0, 1))
        block.steps = [s for s in block.steps if has_effect(s) or needed.intersection(s.outputs)]


def _certain_failure(blocks: list[Block], n: int) -> Step | None:
    """The `raise` that this block leads to, if nothing else happens on the way."""
    for _ in blocks:  # an empty loop may never end
        if blocks[n].steps or len(blocks[n].targets) != 1:
            break
        n = blocks[n].targets[0]
    steps = blocks[n].steps
    fails = steps and steps[0].operation == "require" and steps[0].inputs[0].constant is False
    return steps[0] if fails else None


def _fold_raises(blocks: list[Block]) -> None:
    """`if x: raise` becomes one step, as lanes need not part ways for it."""
    for block in blocks:
        for side, target in enumerate(block.targets):
            if block.condition and (failure := _certain_failure(blocks, target)):
                holds = block.condition if side else Variable(boolean)
                block.steps += [] if side else [Step("not", (block.condition,), (holds,))]
                block.steps.append(dataclasses.replace(failure, inputs=(holds,)))
                block.targets, block.condition = (block.targets[1 - side],), None


def natural_loops(targets: Mapping[int, Sequence[int]]) -> dict[int, set[int]]:
    """The blocks of each loop, under its header. The targets are listed in reverse postorder."""
    sources, loops = collections.defaultdict(list), dict[int, set[int]]()
    rank = {n: place for place, n in enumerate(targets)}
    for n, own in targets.items():
        for target in own:
            sources[target].append(n)
    for header in targets:
        if pending := [n for n in sources[header] if rank[n] >= rank[header]]:
            body = loops[header] = {header}
            while pending:
                if rank[n := pending.pop()] < rank[header]:
                    raise Untranslatable("a loop has more than one entrance")
                if n not in body:
                    body.add(n)
                    pending += sources[n]
    return loops


def arranged(given: list[Block]) -> list[Block]:
    """The blocks in an order in which every jump goes forward, except those of the latches.

    A loop's blocks stand together. They start with its header and end with its *latch*, an empty
    block through which every pass returns to the header. The block that finishes comes last.
    """
    drop_unused([given[n] for n in reverse_postorder(dict(enumerate(x.targets for x in given)), 0)])
    _fold_raises(given)
    blocks = _joined(given)
    rank = {n: place for place, n in enumerate(blocks)}
    loops = natural_loops({n: block.targets for n, block in blocks.items()})

    def around(n: int) -> tuple[int, ...]:
        return tuple(sorted(rank[header] for header, body in loops.items() if n in body))

    keys: dict[int, tuple[Any, ...]] = {n: (*around(n), rank[n]) for n in blocks}
    keys |= {
        n: (math.inf,) for n in blocks if any(s.operation == "finish" for s in blocks[n].steps)
    }
    for header, body in loops.items():
        latch = ~header
        for n in body:
            blocks[n].targets = tuple(latch if t == header else t for t in blocks[n].targets)
        blocks[latch], keys[latch] = Block(targets=(header,)), (*around(header), math.inf)
    place = {n: at for at, n in enumerate(sorted(blocks, key=keys.__getitem__))}
    for block in blocks.values():
        block.targets = tuple(place[target] for target in block.targets)
    return [blocks[n] for n in place]


def loops_of(graph: Graph) -> list[range]:
    """Each loop's blocks, from its header to its latch."""
    ends = ((n, target) for n, block in enumerate(graph.blocks) for target in block.targets)
    return [range(target, n + 1) for n, target in ends if target <= n]


def live_on_exit(block: Block, live: Sequence[set[Variable]]) -> set[Variable]:
    return set().union(*(live[target] for target in block.targets))


def live_on_entry(graph: Graph) -> list[set[Variable]]:
    """For each block, the variables whose values on entry may still be read."""
    live, changed = [set[Variable]() for _ in graph.blocks], True
    while changed:
        changed = False
        for n, block in reversed(list(enumerate(graph.blocks))):
            needed = live_on_exit(block, live) | ({block.condition} if block.condition else set())
            for step in reversed(block.steps):
                needed = needed.difference(step.outputs).union(step.inputs)
            needed = {variable for variable in needed if variable.constant is None}
            changed, live[n] = changed or needed != live[n], needed
    return live


def invariants(graph: Graph) -> set[Variable]:
    """The variables that have one value for all trials, whenever they have any."""
    writes = collections.Counter(output for step in graph.steps() for output in step.outputs)
    found = set(graph.inputs)
    for step in graph.steps():
        for output, inputs in step.flows():
            if writes[output] == 1 and step.operation not in _NEVER_INVARIANT:
                if all(x in found or x.constant is not None for x in inputs):
                    found.add(output)
    return found
