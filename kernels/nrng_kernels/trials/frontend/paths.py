"""The paths through a trial: how they part, and how their states are joined."""

import contextlib
import functools
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from . import arrays
from .builder import Num, Unreachable, append, equal, negation, now, require, select
from .merging import Merge, Pairs, as_union, category_of
from .values import (
    ABSENT,
    UNBOUND,
    Entries,
    KeysDiffer,
    Ref,
    Union,
    leaves_of,
    parts_of,
    with_parts,
)

STACK = "stack"  # the entry of an edge's store that holds the values which it carries
Store = dict[Any, Any]  # its keys are refs, and pairs of a frame and the name of a variable


class Edge(NamedTuple):
    """A path that has ended in a block, and waits to go on."""

    block: int
    store: Store
    known: dict[Any, Any]


def edge(carried: Any) -> Edge:
    t = now()
    return Edge(t.current, t.store | {STACK: carried}, dict(t.known))


def resume(path: Edge) -> Any:
    """Go on from an edge. The result is what it carries."""
    t = now()
    t.current, t.store, t.known = path.block, dict(path.store), dict(path.known)
    return t.store.pop(STACK)


def _refs_in(x: Any) -> Iterable[Ref]:
    return (leaf for leaf in leaves_of(x) if isinstance(leaf, Ref))


def collected(store: Store) -> Store:
    """Without the variables of frames that have ended, and the refs that nothing can reach."""
    frames = now().frames
    kept: Store = {
        key: x
        for key, x in store.items()
        if key is STACK or type(key) is tuple and key[0] in frames
    }
    if not any(isinstance(key, Ref) for key in store):
        return kept
    waiting = [*_refs_in((*kept.values(), *(x for frame in frames for x in frame.held)))]
    while waiting:
        if (ref := waiting.pop()) not in kept and ref in store:
            kept[ref] = store[ref]
            waiting += _refs_in(store[ref])
    return {key: x for key, x in store.items() if key in kept}


def _options(x: Any) -> tuple[Any, ...]:
    return x.options if isinstance(x, Union) else (x,)


def _new_names(template: Store, store: Store) -> dict[Ref, Ref]:
    """Each of the store's new refs takes the name of one that it has replaced, as in `x = [*x, 1]`."""
    names: dict[Ref, Ref] = {}

    def match(a: Any, b: Any) -> None:
        for new in () if a is b else _options(b):
            for old in _options(a):
                if isinstance(new, Ref) and isinstance(old, Ref):
                    is_free = (
                        old not in store and old not in names.values() and old.kind is new.kind
                    )
                    if is_free and new not in template and new not in names and old in template:
                        names[new] = old
                        match(template[old], store[new])
                elif parts_of(new) and category_of(old) == category_of(new):
                    for pair in zip(parts_of(old), parts_of(new)):
                        match(*pair)

    if any(isinstance(key, Ref) and key not in template for key in store):
        for key in store:
            match(template.get(key), store[key])
    return names


def _renamed(x: Any, names: dict[Ref, Ref]) -> Any:
    if isinstance(x, Ref):
        return names.get(x, x)
    result = with_parts(x, [_renamed(part, names) for part in parts_of(x)])
    if isinstance(x, Union) and result is not x:  # the code of an option depends on its name
        codes, tag = tuple(as_union(option).tag for option in result.options), x.tag
        for old, new in zip(x.codes, codes):
            tag = tag if old == new else select(equal(x.tag, old), new, tag)
        return Union(tag, codes, result.options)
    return result


def realigned(template: Store, path: Edge) -> Edge:
    """The edge, with just what can be reached, under the template's names."""
    if not (names := _new_names(template, store := collected(path.store))):
        return path._replace(store=store)
    resume(path)
    return path._replace(
        store={names.get(key, key): _renamed(x, names) for key, x in store.items()}
    )


def _entry(store: Store, key: Any) -> Any:
    return store.get(key, ABSENT if isinstance(key, Ref) else UNBOUND)


def widened(merge: Merge, template: Store, store: Store) -> Store:
    """The template itself, if it can hold the store."""
    for key, x in store.items():
        if isinstance(x, Entries) and isinstance(key, Ref) and key in template:
            if template[key].keys != x.keys:
                raise KeysDiffer(key, template[key].keys + x.keys)
    wider = {
        key: merge.widened(_entry(template, key), _entry(store, key)) for key in template | store
    }
    return template if all(x is _entry(template, key) for key, x in wider.items()) else wider


def flow(merge: Merge, template: Store, path: Edge, target: int) -> None:
    """End the path with a jump to a block whose state is the template."""
    resume(path)
    pairs = Pairs()
    for key, x in template.items():
        merge.flow(x, _entry(path.store, key), pairs)
    append("copy", list(pairs.values()), list(pairs))
    now().jump(target)


def join(edges: Sequence[Edge]) -> Any:
    """Go on from all these edges at once. The result is what they carry."""
    if not edges:
        raise Unreachable
    if len(edges) == 1:
        return resume(edges[0])
    merge, template, paths = Merge(), collected(edges[0].store), []
    for path in edges:
        paths.append(own := realigned(template, path))
        template = widened(merge, template, own.store)
    target = now().new_block()
    for path in paths:
        flow(merge, template, path, target)
    first, *others = (path.known for path in edges)
    known = {key: x for key, x in first.items() if all(own.get(key) is x for own in others)}
    return resume(Edge(target, template, known))


def branch(flag: Any, if_set: Callable[[], None], if_not: Callable[[], None]) -> None:
    """Run each function on a path of its own. They must keep the edges at which those end."""
    if not isinstance(flag, Num):
        return (if_set if flag else if_not)()
    before = edge(None)
    for block, action in zip(now().fork(flag), (if_set, if_not)):
        resume(before._replace(block=block))
        with contextlib.suppress(Unreachable):
            action()


def cases(actions: Sequence[tuple[Any, Callable[[], Any]]]) -> Any:
    """The result of the first function whose flag is set. That of the last is not tested."""
    edges: list[Edge] = []

    def run(first: int) -> None:
        flag, action = actions[first]
        is_taken = True if first == len(actions) - 1 else flag
        branch(
            is_taken, lambda: edges.append(edge(arrays.forced(action()))), lambda: run(first + 1)
        )

    run(0)
    return join(edges)


def split(function: Callable[..., Any], *values: Any) -> Any:
    """Call the function for each option of the values that are unions."""
    place = next((place for place, x in enumerate(values) if isinstance(x, Union)), None)
    if place is None:
        return function(*values)
    now().settle()
    union, values = values[place], tuple(map(arrays.forced, values))
    calls = (
        functools.partial(split, function, *values[:place], x, *values[place + 1 :])
        for x in union.options
    )
    return cases([(equal(union.tag, code), call) for code, call in zip(union.codes, calls)])


def apart(option: Any, x: Any) -> tuple[Any, Any]:
    """A value without one option of a union, and the flag that it is not that one."""
    if not isinstance(x, Union) or not any(own is option for own in x.options):
        return x, x is not option
    others = {code: own for code, own in zip(x.codes, x.options) if own is not option}
    (code,) = set(x.codes) - others.keys()
    rest = (
        Union(x.tag, tuple(others), tuple(others.values()))
        if len(others) > 1
        else others.popitem()[1]
    )
    return rest, negation(equal(x.tag, code))


def without(option: Any, x: Any, error: type[Exception], message: str) -> Any:
    """Likewise, where a trial that has the option raises this error."""
    rest, is_other = apart(option, x)
    require(is_other, error, message)
    return rest
