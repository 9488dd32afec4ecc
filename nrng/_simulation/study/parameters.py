"""A trial's arguments by the names of its parameters, and their fields by names such as "market.sigma"."""

import copy
import dataclasses
import inspect
from collections.abc import Mapping, Sequence
from typing import Any

from ..._trials.job import check_call, is_meant_for_a_stream, takes_a_stream


def _field(owner: Any, name: str) -> Any:
    return owner[name] if isinstance(owner, Mapping) else getattr(owner, name)


def _stored_fields(owner: Any) -> list[str]:
    if isinstance(owner, Mapping):
        return [key for key in owner if isinstance(key, str)]
    if dataclasses.is_dataclass(owner):
        return [field.name for field in dataclasses.fields(owner) if field.init]
    names = getattr(owner, "_fields", None) or dir(owner)
    own = (x for x in names if not x.startswith("__"))
    return [
        x
        for x in own
        if isinstance(owner, tuple) or _is_data(inspect.getattr_static(owner, x, None))
    ]


def _is_data(attribute: Any) -> bool:
    return inspect.ismemberdescriptor(attribute) or not hasattr(type(attribute), "__get__")


def _changed(owner: Any, path: Sequence[str], value: Any) -> Any:
    """A copy, in which the field at this path has the value."""
    if not path:
        return value
    change = {path[0]: _changed(_field(owner, path[0]), path[1:], value)}
    if isinstance(owner, tuple):
        return owner._replace(**change)  # type: ignore[attr-defined]
    if dataclasses.is_dataclass(owner) and not isinstance(owner, type):
        return dataclasses.replace(owner, **change)
    if isinstance(owner, Mapping):
        return {**owner, **change}
    object.__setattr__(result := copy.copy(owner), *change.popitem())
    return result


class Parameters:
    """`named` has, for `over` and for `wrt`, the names that it gives."""

    def __init__(
        self, trial: Any, args: Any, keywords: Any, named: Mapping[str, Sequence[str]]
    ) -> None:
        self.trial, self._signature = trial, None
        self._args, self._keywords = check_call(trial, args, keywords)
        roots = {name.partition(".")[0] for names in named.values() for name in names}
        if not roots and not self._keywords:
            return
        self._signature = signature = inspect.signature(getattr(trial, "py_func", trial))
        first = next(iter(signature.parameters.values()), None)
        if not roots:
            self._streams = int(takes_a_stream(trial, self._args, self._keywords))
        else:
            is_free = first is not None and first.name not in roots | self._keywords.keys()
            self._streams = int(
                first is not None and is_free and is_meant_for_a_stream(trial, first)
            )
        self._values = self._bound(signature)
        for option, names in named.items():
            for name in names:
                self._check(option, name, named.get("over", ()))

    def _bound(self, signature: inspect.Signature) -> dict[str, Any]:
        try:
            bound = signature.bind_partial(*[None] * self._streams, *self._args, **self._keywords)
        except TypeError as error:
            raise TypeError(f"trial must take its args and kwargs: {error}") from None
        bound.apply_defaults()
        rest = next((x.name for x in signature.parameters.values() if x.kind == x.VAR_KEYWORD), "")
        self._takes_any_name = bool(rest)
        return dict(bound.arguments.pop(rest, {}), **bound.arguments)

    def _check(self, option: str, name: str, swept: Sequence[str]) -> None:
        assert self._signature
        root, *fields = name.split(".")
        listed = list(self._signature.parameters.values())[self._streams :]
        known = [x.name for x in listed if x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
        if root not in known and not self._takes_any_name:
            has = f"its parameters are {', '.join(known)}" if known else "it has none"
            raise ValueError(f"{option} names {root!r}, which is no parameter of the trial; {has}")
        if root not in self._values and root not in swept:
            raise ValueError(
                f"{option} names {name!r}, so args or kwargs must give {root!r} a value"
            )

    def value_of(self, option: str, name: str, changes: Mapping[str, Any]) -> Any:
        """With these changes made."""
        root, *fields = name.split(".")
        return self._followed(option, name, self._with(changes)[root], fields)

    @staticmethod
    def _followed(option: str, name: str, owner: Any, fields: Sequence[str]) -> Any:
        for field in fields:
            if field not in (stored := _stored_fields(owner)):
                raise ValueError(
                    f"{option} names {name!r}, but {field!r} is no field of a {type(owner).__name__}; "
                    f"it has {', '.join(stored[:20]) or 'none'}"
                )
            owner = _field(owner, field)
        return owner

    def _with(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """A whole argument is replaced before its fields are."""
        values = dict(self._values)
        for name in sorted(changes, key=lambda x: x.count(".")):
            root, *fields = name.split(".")
            if fields and root not in values:
                raise ValueError(
                    f"over names {name!r}, so args or kwargs must give {root!r} a value"
                )
            self._followed("over", name, values.get(root), fields)
            values[root] = _changed(values.get(root), fields, changes[name])
        return values

    def arguments(self, changes: Mapping[str, Any]) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """As many as can be are positional, which scalar code needs."""
        if self._signature is None:
            return self._args, self._keywords
        values, args = self._with(changes), list[Any]()
        for x in self._signature.parameters.values():
            if x.name not in values and x.kind != x.VAR_KEYWORD:
                raise TypeError(f"trial needs a value for {x.name!r}, from args, kwargs or over")
            if x.kind < x.KEYWORD_ONLY:
                args += values.pop(x.name) if x.kind == x.VAR_POSITIONAL else [values.pop(x.name)]
        return tuple(args[self._streams :]), values
