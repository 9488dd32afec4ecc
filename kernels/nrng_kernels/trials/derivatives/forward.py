"""Adds tangents and scores to a graph.

A cell's planes are then its outcomes, their tangents in each direction, and the scores of the directions
that have any. The tangents of a local array are in a layer of the workspace for each direction.
"""

import dataclasses
from collections.abc import Sequence
from typing import Any

from ...language import boolean, f64, i64
from ..graph import Block, Finish, Graph, Step, Untranslatable, Variable
from ..ordering import drop_unused
from .activity import Activity, slopes_of
from .draws import Score
from .operations import CHOOSING, PARTIALS, SINGULAR
from .terms import Term

ZERO = Variable(f64, 0.0)


def _refuse(step: Step, what: str) -> Any:
    error = Untranslatable(f"{what} has no derivative")
    error.site = step.site
    raise error


class _Direction:
    def __init__(self, activity: Activity, layer: int) -> None:
        self.activity, self.layer, self.score = activity, layer, Variable(f64)
        self.seed = activity.seed
        self._tangents = {self.seed: Variable(f64, 1.0)} if self.seed in activity.variables else {}

    def is_active(self, x: Variable) -> bool:
        return x in self.activity.variables

    def tangent(self, x: Variable) -> Variable:
        return self._tangents.setdefault(x, Variable(f64)) if self.is_active(x) else ZERO


class _Writer:
    """Writes one block. Each method is for the steps of its name, and runs once they have been appended."""

    def __init__(self, directions: Sequence[_Direction], scored: Sequence[int]) -> None:
        self.steps: list[Step] = []
        self._directions, self._scored = directions, [directions[k] for k in scored]
        self._term = Term(self.steps, ZERO).like

    def add(self, step: Step) -> None:
        self.steps.append(step := dataclasses.replace(step))
        if step.operation in ("copy", "store", "load", "read", "draw", "likelihood", "finish"):
            return getattr(self, f"_{step.operation}")(step)
        if own := [d for d in self._directions if any(map(d.is_active, step.outputs))]:
            (self._choice if step.operation in ("select", *CHOOSING) else self._smooth)(step, own)

    def _set(self, target: Variable, value: Term) -> None:
        self.steps.append(Step("copy", (value.variable,), (target,)))

    def _sum(self, d: _Direction, pairs: Any, is_singular: bool) -> Term:
        """Of each active operand's tangent times its factor."""
        total = None
        for operand, factor in pairs:
            if d.is_active(operand) and (isinstance(factor, Term) or factor):
                part = tangent = self._term(d.tangent(operand))
                if isinstance(factor, Term) or factor != 1:
                    part = tangent * factor
                if is_singular and isinstance(factor, Term) and tangent.variable.constant is None:
                    part = tangent.equals(0).select(0, part)
                total = part if total is None else total + part
        return self._term(0) if total is None else total

    def _smooth(self, step: Step, directions: list[_Direction]) -> None:
        rule = (PARTIALS | SINGULAR).get(step.operation) or _refuse(step, f"`{step.operation}`")
        partials = rule(*map(self._term, (*step.outputs, *step.inputs)))
        for d in directions:
            total = self._sum(d, zip(step.inputs, partials), step.operation in SINGULAR)
            self._set(d.tangent(step.outputs[0]), total)

    def _choice(self, step: Step, directions: list[_Direction]) -> None:
        """The other operand's tangent may be NaN."""
        *_, a, b = step.inputs
        is_first = self._term(step.inputs[0])
        if step.operation != "select":
            is_first = is_first.equals(step.outputs[0])
        for d in directions:
            self._set(d.tangent(step.outputs[0]), is_first.select(d.tangent(a), d.tangent(b)))

    def _copy(self, step: Step) -> None:
        pairs = list(zip(step.inputs, step.outputs))
        own = [
            (d.tangent(a), d.tangent(b))
            for d in self._directions
            for a, b in pairs
            if d.is_active(b)
        ]
        step.inputs, step.outputs = (tuple(pair[k] for pair in pairs + own) for k in (0, 1))

    def _store(self, step: Step) -> None:
        root, offset, x = step.inputs
        for d in self._directions:
            if x.kind.is_float and d.activity.holds(root):
                self.steps.append(Step("store", (root, offset, d.tangent(x)), (), d.layer))

    def _load(self, step: Step) -> None:
        for d in (d for d in self._directions if d.is_active(step.outputs[0])):
            self.steps.append(Step("load", step.inputs, (d.tangent(step.outputs[0]),), d.layer))

    def _read(self, step: Step) -> None:
        for d in (d for d in self._directions if d.is_active(step.outputs[0])):
            place, flags = (
                (d.seed, Variable(i64, d.activity.direction.element)),
                [Variable(boolean) for _ in "ab"],
            )
            self.steps += [
                Step("eq", pair, (flag,)) for pair, flag in zip(zip(step.inputs, place), flags)
            ]
            is_the_element = self._term(flags[0]).apply("and_", flags[1], kind=boolean)
            self._set(d.tangent(step.outputs[0]), is_the_element.select(1, 0))

    def _add_to_scores(self, pairs: list[tuple[Variable, Term]]) -> None:
        for d in self._directions:
            if any(d.is_active(x) for x, _ in pairs):
                self._set(d.score, self._sum(d, pairs, True) + d.score)

    def _draw(self, step: Step) -> None:
        if not any(d.is_active(x) for d in self._directions for x in step.inputs):
            return
        pairs = list(zip(step.inputs, slopes_of(step, self.steps)))
        if any(slope is None and d.is_active(x) for x, slope in pairs for d in self._directions):
            _refuse(step, f"a parameter of `{step.detail.method}`")
        self._add_to_scores([(x, slope.value) for x, slope in pairs if isinstance(slope, Score)])
        smooth = [(x, slope) for x, slope in pairs if not isinstance(slope, Score)]
        for d in (d for d in self._directions if d.is_active(step.outputs[0])):
            self._set(d.tangent(step.outputs[0]), self._sum(d, smooth, False))

    def _likelihood(self, step: Step) -> None:
        self.steps.pop()
        self._add_to_scores([(step.inputs[0], 1 / self._term(step.inputs[0]))])

    def _finish(self, step: Step) -> None:
        is_array = step.detail.kind is not None
        for d in self._directions:
            if is_array and d.activity.holds(step.inputs[0]):
                detail = step.detail._replace(plane=d.layer, layer=d.layer)
                self.steps.append(Step("finish", step.inputs, (), detail))
            else:
                tangents = (ZERO,) if is_array else tuple(map(d.tangent, step.inputs))
                self.steps.append(Step("finish", tangents, (), Finish(plane=d.layer)))
        for plane, d in enumerate(self._scored, len(self._directions) + 1):
            scores = (d.score,) * (1 if is_array else len(step.inputs))
            self.steps.append(Step("finish", scores, (), Finish(plane=plane)))


def differentiated(graph: Graph, activities: Sequence[Activity], scored: Sequence[int]) -> Graph:
    """`scored` are the numbers of the directions that get a plane for their scores."""
    directions = [_Direction(own, layer) for layer, own in enumerate(activities, 1)]
    blocks: list[Block] = []
    for block in graph.blocks:
        writer = _Writer(directions, scored)
        if not blocks:
            writer.steps += [Step("copy", (ZERO,), (d.score,)) for d in directions]
        for step in block.steps:
            writer.add(step)
        blocks.append(dataclasses.replace(block, steps=writer.steps))
    drop_unused(blocks)
    layers = 1 + len(directions) * any(own.arrays for own in activities)
    return dataclasses.replace(
        graph, blocks=blocks, layers=layers, planes=1 + len(directions) + len(scored)
    )
