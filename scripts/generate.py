"""python scripts/generate.py: write all that follows from the declarations in `nrng/_samplers`.

Run it after a change to a declaration, or to the signature of any sampler. A test fails until then.
"""

import importlib.util
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))

from scripts.generation import manual, methods, stub  # noqa: E402


def declarations() -> list[Any]:
    """They are loaded apart from `nrng`, which may not import until its methods are written."""
    found = importlib.util.spec_from_file_location(
        "declarations", ROOT / "nrng/_samplers/__init__.py"
    )
    assert found is not None and found.loader is not None
    sys.modules[found.name] = module = importlib.util.module_from_spec(found)
    found.loader.exec_module(module)
    return list(module.SAMPLERS.values())


def shown(example: str) -> str:
    """What an example prints."""
    return repr(eval(example, {"nrng": __import__("nrng"), "np": __import__("numpy")}))


def code(samplers: list[Any], run: Callable[[str], str]) -> Iterator[tuple[str, str]]:
    yield "kernels/nrng_kernels/declared/numbers.py", methods.declared(samplers)
    for name, owner in methods.OWNERS.items():
        yield f"nrng/_generated/{name}.py", owner(run).module(samplers)


def files() -> Iterator[tuple[str, str]]:
    """The path and the text of each file. This imports `nrng`, to run the examples."""
    samplers = declarations()
    yield from code(samplers, shown)
    yield "nrng/_generated/overloads.pyi", stub.stub()
    for page, parts in manual.parts(samplers).items():
        yield page, manual.filled((ROOT / page).read_text("utf-8"), parts)


def main() -> None:
    for texts in code(declarations(), lambda example: "..."), files():
        for path, text in texts:
            (ROOT / path).write_text(text, "utf-8")


if __name__ == "__main__":
    main()
