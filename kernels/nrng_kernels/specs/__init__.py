"""The algorithms, one file for each distribution or close family."""

import importlib
import pkgutil

from ..spec import Spec


def catalogue() -> dict[str, Spec]:
    """Every spec in this package, by name. Modules hold them alone or in dicts."""
    found = {}
    for module in pkgutil.iter_modules(__path__):
        for item in vars(importlib.import_module(f"{__name__}.{module.name}")).values():
            for member in item.values() if isinstance(item, dict) else [item]:
                if isinstance(member, Spec):
                    found[member.name] = member
    return dict(sorted(found.items()))
