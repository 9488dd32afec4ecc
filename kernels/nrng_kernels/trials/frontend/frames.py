"""Runs one call of a function: its blocks in order, and its loops until their variables' types settle."""

import contextlib
import functools
import sys
from collections.abc import Callable, Iterator
from typing import Any

from ..fingerprint import INSTALLED
from ..graph import Site, Untranslatable
from . import arrays, operators, paths, scalars, sequences
from .builder import Num, Unreachable, is_same, now
from .bytecode import Instruction, Program, program_of
from .instructions import Instructions
from .merging import Merge
from .paths import Edge, Store
from .values import (
    NULL,
    TEXT,
    UNBOUND,
    Function,
    Generator,
    Indexed,
    Intrinsic,
    Outside,
    Ref,
    Union,
    Zipped,
    constant,
    contents_of,
    is_number,
    leaves_of,
    set_contents,
)

MOST_ATTEMPTS = 24  # at a loop, each with wider variables
MOST_UNROLLED = 64  # passes of a loop over a range, if it cannot be translated otherwise
UNROLLED_NUMBERS, UNROLLED_OBJECTS = (
    8,
    256,
)  # a loop over a tuple or a list of so many is written out
UNROLLED_COMPREHENSION = 4  # so short a list then needs no memory
# For each conditional jump: what it tests, and whether it jumps if that holds.
_TESTS: dict[str, tuple[Callable[[Any], Any], bool]] = {
    "TRUE": (operators.truth, True),
    "FALSE": (operators.truth, False),
    "NONE": (lambda x: operators.is_(x, None), True),
    "NOT_NONE": (lambda x: operators.is_(x, None), False),
}


def _is_written_out(sequence: Any) -> bool:
    if isinstance(sequence, Zipped):
        return any(map(_is_written_out, sequence.sequences))
    if isinstance(sequence, Union) or (items := sequences.items_of(sequence)) is None:
        return False
    return len(items) <= (UNROLLED_NUMBERS if all(map(is_number, items)) else UNROLLED_OBJECTS)


class Frame(Instructions):
    """`on_yield` translates what a generator's consumer does with an item."""

    def __init__(self, function: Function, on_yield: Callable[[Any], None] | None = None) -> None:
        self.function, self._on_yield = function, on_yield
        self.stack, self.offset = [], 0
        self.held: list[Any] = []  # what the running instruction has taken or made
        self.waiting: dict[int | None, list[Edge]] = {}  # at each block, and under None at the end
        code = function.code
        is_generated = code.co_filename == "<string>" and code.co_name.startswith("__")
        is_foreign = code.co_filename.startswith(INSTALLED) or is_generated
        is_outside = isinstance(function.home, Outside)
        self._has_sites = is_outside and (now().site is None or not is_foreign)
        # What keeps another package's code from compiling means nothing to the user.
        is_of_a_package = is_outside and not self._has_sites and not is_generated
        self._package = is_of_a_package and str(function.home.thing.__module__).partition(".")[0]

    @functools.cached_property
    def program(self) -> Program:
        return program_of(self.function.code)

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        t, site = now(), now().site
        t.frames.append(self)
        try:
            yield
        except Untranslatable as error:
            error.site = error.site or t.site
            if self._package:
                error.site = t.site
                error.args = (f"it calls `{self.function.code.co_qualname}` of {self._package}",)
            raise
        finally:
            t.frames.pop()
            t.site = site

    def run(self, variables: dict[str, Any]) -> Any:
        """The function's result."""
        cells = dict(zip(self.function.code.co_freevars, self.function.cells))
        now().store.update({(self, name): x for name, x in (variables | cells).items()})
        with self.running():
            self._go_to(0)
            self._run_blocks(self.program.order)
            ends = [self._without_variables(path) for path in self.waiting.get(None, [])]
            if len(ends) > 1:
                ends = [paths.edge(arrays.forced(paths.resume(path))) for path in ends]
            return paths.join(ends)

    def _without_variables(self, path: Edge) -> Edge:
        own = {
            key: x for key, x in path.store.items() if type(key) is not tuple or key[0] is not self
        }
        return path._replace(store=own)

    def _go_to(self, target: int, *more: Any) -> None:
        self.waiting.setdefault(target, []).append(paths.edge((*self.stack, *more)))

    def _arrivals(self, n: int) -> list[Edge]:
        """The edges that wait at a block, without the variables that it will not read."""
        self.held, code, live = [], self.function.code, self.program.live[n]
        edges = self.waiting.pop(n, [])
        for path in edges:
            dead = [
                key
                for key in path.store
                if type(key) is tuple and key[0] is self and key[1] not in live
            ]
            for key in dead:
                if key[1] not in code.co_cellvars and key[1] not in code.co_freevars:
                    del path.store[key]
            for key in dead if code.co_cellvars else ():
                if key[1] in code.co_cellvars:
                    self._clear_cell(path.store, key)
        return edges

    @staticmethod
    def _clear_cell(store: Store, key: Any) -> None:
        """Unless a function that is still in use has captured it."""
        cell = store[key]
        others = (x for own, x in paths.collected(store).items() if own != key)
        if isinstance(cell, Ref) and not any(leaf is cell for x in others for leaf in leaves_of(x)):
            store[cell] = UNBOUND

    def _run_blocks(self, blocks: list[int]) -> None:
        done: set[int] = set()
        for n in blocks:
            if n not in done and self.waiting.get(n):
                done |= self.program.loops.get(n, set())
                with contextlib.suppress(Unreachable):
                    self.stack = list(paths.join(self._arrivals(n)))
                    (self._run_loop if n in self.program.loops else self._run_block)(n)

    def _locate(self, x: Instruction) -> None:
        self.held, self.offset = list(self.stack), x.offset
        if self._has_sites:
            now().site = Site(
                self.function.code.co_filename, self.function.code.co_firstlineno + x.line
            )

    def _run_block(self, n: int) -> None:
        for x in self.program.blocks[n]:
            self._locate(x)
            if x.name == "RETURN_VALUE":
                result = self.stack.pop()
                if self.function.jitted:
                    result = now().library.as_declared(self.function, None, result)
                self.waiting.setdefault(None, []).append(paths.edge(result))
                return
            if x.is_jump:
                return self._jump(n, x)
            if (handler := getattr(self, x.name.lower(), None)) is None:
                raise Untranslatable("it has a statement of a kind that lanes lack")
            handler(x.argument)
        self.settle()
        self._go_to(self.program.following[n])

    def yield_value(self, _: Any) -> None:
        assert self._on_yield is not None
        self._on_yield(*self._lasting(1))
        self._push(None)

    def yield_from(self, _: Any) -> None:
        """Its result is a value that nothing can be computed from."""
        self.stack.pop()
        if self.stack[-1] is NULL:
            self.stack.pop()
        assert self._on_yield is not None
        action = Intrinsic(self._on_yield, takes_unions=True)
        now().call(now().library.for_each, *self._lasting(1), action)
        self._push(TEXT)

    def _jump(self, n: int, x: Instruction) -> None:
        self.settle()
        if x.name == "JUMP":
            return self._go_to(x.argument)
        if x.name == "FOR_ITER":
            return self._next_item(n, x.argument)
        keeps, name = x.name.endswith("_OR_POP"), x.name.removesuffix("_OR_POP").partition("IF_")[2]
        if name not in _TESTS:
            raise Untranslatable("it has a statement of a kind that lanes lack")
        (test, when), tested = _TESTS[name], self.stack.pop()
        ways = [
            functools.partial(self._go_to, x.argument, *[tested] * keeps),
            functools.partial(self._go_to, self.program.following[n]),
        ]
        paths.branch(test(tested), *(ways if when else ways[::-1]))

    def _iterator(self) -> Any:
        return self.stack[-2] if self.stack[-1] is NULL else self.stack[-1]

    def _leave_loop(self, target: int) -> None:
        """From Python 3.12 on, the target pops an item and the iterator."""
        if sys.version_info >= (3, 12):
            return self._go_to(target, NULL)
        self.waiting.setdefault(target, []).append(paths.edge(tuple(self.stack[:-1])))

    def _next_item(self, n: int, end: int) -> None:
        def take(own: Any) -> Any:
            return sequences.length_of(own.sequence) > contents_of(own.cell)

        def advance(own: Any) -> Any:
            position = contents_of(own.cell)
            set_contents(own.cell, position + 1)
            return sequences.item_at(own.sequence, position)

        iterator = self._iterator()
        if not all(isinstance(x, Indexed) for x in getattr(iterator, "options", [iterator])):
            raise Untranslatable("a loop may run over one of several generators")
        paths.branch(
            paths.split(take, iterator),
            lambda: self._go_to(self.program.following[n], paths.split(advance, iterator)),
            lambda: self._leave_loop(end),
        )

    def _body(self, header: int) -> list[int]:
        return [n for n in self.program.order if n in self.program.loops[header] and n != header]

    def _run_pass(self, header: int) -> list[Edge]:
        """The edges that return to the loop's header."""
        with contextlib.suppress(Unreachable):
            self._run_block(header)
        self._run_blocks(self._body(header))
        return self._arrivals(header)

    def _run_loop(self, header: int) -> None:
        iterator = self._iterator() if self.program.is_for(header) else None
        if isinstance(iterator, Generator):
            return self._consume(header, iterator)
        while isinstance(iterator, Indexed) and self._is_unrolled(header, iterator):
            self.stack = list(paths.join(self._run_pass(header)))
            iterator = self._iterator()
        entrance, rollback = paths.edge(tuple(self.stack)), now().checkpoint()
        try:
            self._repeat(header, iterator)
        except Untranslatable as error:
            rollback()
            self.stack = list(paths.resume(entrance))
            self._unroll(header, iterator, error)

    def _is_unrolled(self, header: int, iterator: Indexed) -> bool:
        if isinstance(contents_of(iterator.cell), Num):
            return False
        if _is_written_out(iterator.sequence):
            return True
        if isinstance(iterator.sequence, Union) or isinstance(
            length := sequences.length_of(iterator.sequence), Num
        ):
            return False
        return length <= (UNROLLED_COMPREHENSION if self.program.builds_a_list(header) else 1)

    def _unroll(self, header: int, iterator: Any, error: Untranslatable) -> None:
        """With a constant for its index, the body may do more, such as make a list of objects."""
        if not isinstance(iterator, Indexed) or isinstance(contents_of(iterator.cell), Num):
            raise error
        length = sequences.length_of(iterator.sequence)
        shadow = length.shadow and length.shadow.value if isinstance(length, Num) else length
        if shadow is None or shadow > MOST_UNROLLED or now().is_tired():
            raise error
        for position in range(contents_of(iterator.cell), constant(length)):
            set_contents(iterator.cell, position + 1)
            self._go_to(
                self.program.following[header], sequences.item_at(iterator.sequence, position)
            )
            self._run_blocks(self._body(header))
            self.stack = list(paths.join(self._arrivals(header)))
            if not is_same(sequences.length_of(iterator.sequence), length):
                raise error
        self._leave_loop(self.program.blocks[header][0].argument)

    def _with_phis(self, merge: Merge, store: Store, header: int, iterator: Any) -> Store:
        """A first guess at the template, which saves a pass: what the loop assigns to will change."""
        keys: list[Any] = [(self, name) for name in self.program.assigned_in(header)]
        keys += [iterator.cell] if isinstance(iterator, Indexed) else []
        numbers = (
            key for key in keys if is_number(store.get(key)) and not hasattr(store[key], "name")
        )
        return store | {key: merge.phi(*scalars.type_of(store[key])) for key in numbers}

    def _repeat(self, header: int, iterator: Any) -> None:
        t, merge = now(), Merge()
        entrance = paths.edge(tuple(self.stack))
        entrance = entrance._replace(store=paths.collected(entrance.store))
        template = self._with_phis(merge, entrance.store, header, iterator)
        for _ in range(MOST_ATTEMPTS):
            paths.resume(entrance)
            rollback, start = t.checkpoint(), t.new_block()
            merge.start_a_pass()
            paths.flow(merge, template, entrance._replace(block=t.enter_new_block()), start)
            self.stack = list(paths.resume(Edge(start, template, entrance.known)))
            wider, returning = template, []
            for path in self._run_pass(header):
                returning.append(own := paths.realigned(wider, path))
                wider = paths.widened(merge, wider, own.store)
            if wider is template and not merge.has_joined_old_arrays:
                for path in returning:
                    paths.flow(merge, template, path, start)
                return
            template = wider
            rollback()
        raise Untranslatable("the kinds of a loop's variables keep changing")

    def _consume(self, header: int, generator: Generator) -> None:
        """The generator's code is written in, with the loop's body at each `yield`."""
        if contents_of(generator.cell) is not False:
            raise Untranslatable("a generator is used twice")
        set_contents(generator.cell, True)
        stack = list(self.stack)

        def on_yield(item: Any) -> None:
            with self.running():
                self.stack = list(stack)
                self._go_to(self.program.following[header], item)
                self._run_blocks(self._body(header))
                try:
                    paths.join(self._arrivals(header))
                finally:
                    self.stack, self.held = list(stack), list(stack)

        self.held = list(stack)
        Frame(generator.function, on_yield).run(generator.variables.as_dict())
        self._leave_loop(self.program.blocks[header][0].argument)
