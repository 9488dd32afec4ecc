"""The kernels of a graph, each compiled when it is first needed."""

import functools
from collections.abc import Callable
from typing import Any

from ...cpu import jit
from ...cuda.loops import grid_position
from ...cuda.toolchain import Program
from ...declared.method import Method
from ...spec import Spec
from ...streams.forms import form
from ..graph import Failure, Graph, Site, Step
from ..numbers import ELEMENTARY
from ..ordering import loops_of
from .interface import TYPES, Arguments
from .kernel import TrialKernel
from .plan import LanePlan

KERNEL_NAME = "user_trials"
_LONG_OPERATIONS = {*ELEMENTARY, "power"} - {"sqrt"}


def _spec_of(draw: Step) -> Spec:
    return form(draw.detail.method, draw.detail.option, *draw.detail.arguments)[0]


def _is_a_long_chain(step: Step) -> bool:
    if step.operation == "draw":
        return _spec_of(step).long_chain
    return step.operation in _LONG_OPERATIONS


def vector_lanes(graph: Graph) -> int:
    """Two AVX-512 vectors. Under AVX2 as many lanes spill, which pays only to hide long latencies."""
    looping = [s for loop in loops_of(graph) for n in loop for s in graph.blocks[n].steps]
    return 16 if jit.target().avx512 or not looping or any(map(_is_a_long_chain, looping)) else 8


class Programs:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.digest, self._compiled = graph, graph.digest(), dict[int, Any]()
        self.lanes, self.has_loops = vector_lanes(graph), bool(loops_of(graph))
        specs = (_spec_of(x) for x in graph.steps() if x.operation == "draw")
        self._made_from = Programs, Method, *specs

    def _body(self, lanes: int) -> Callable[..., Any]:
        return lambda *given: TrialKernel(LanePlan(self.graph, lanes), Arguments(*given))

    def cpu(self, lanes: int) -> Callable[[bytes], None]:
        if lanes not in self._compiled:
            name = f"trial-{self.digest}-{lanes}"
            self._compiled[lanes] = jit.compile_function(
                name, TYPES, self._body(lanes), self._made_from
            )
        return self._compiled[lanes]

    @functools.cached_property
    def cuda(self) -> Program:
        def body(*given: Any) -> None:
            TrialKernel(LanePlan(self.graph, 1), Arguments(*given), grid_position())

        return Program(KERNEL_NAME, TYPES, body, True, self.digest, self._made_from)

    @functools.cached_property
    def failures(self) -> dict[int, tuple[Failure, Site | None]]:
        """What each code means. Compiled code does not keep this, so the kernel is traced again."""
        traced = []
        jit.as_kernel(TYPES, lambda *given: traced.append(self._body(1)(*given)))
        return traced[0].steps.failures
