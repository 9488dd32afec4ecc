"""Imports run one way, and back ends name no distribution."""

import ast
import collections
import graphlib
import importlib.util
from pathlib import Path

import pytest

import nrng
import nrng_kernels

from .support import processes


def _statements(node):
    """Imports that run, at the top or in a function."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child
        elif not (isinstance(child, ast.If) and ast.unparse(child.test) == "TYPE_CHECKING"):
            yield from _statements(child)


def _imports():
    files = {}
    for root in (Path(package.__file__).parent for package in (nrng, nrng_kernels)):
        for path in root.rglob("*.py"):
            parts = path.relative_to(root.parent).with_suffix("").parts
            files[".".join(parts).removesuffix(".__init__")] = path, ".".join(parts[:-1])
    found = {name: set() for name in files}
    for name, (path, package) in files.items():
        for node in _statements(ast.parse(path.read_text("utf-8"))):
            for alias in node.names:
                if isinstance(node, ast.Import):
                    found[name].add(alias.name)
                    continue
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                found[name].add(child if (child := f"{base}.{alias.name}") in files else base)
    return found


IMPORTS = _imports()


def under(name, *packages):
    return any(f"{name}.".startswith(f"{package}.") for package in packages)


def test_there_is_no_cycle():
    assert len(list(graphlib.TopologicalSorter(IMPORTS).static_order())) > 100


def kernels(*names):
    return [f"nrng_kernels.{name}" for name in names]


# From the top down. A folder imports only from itself and from those below it.
ORDER = {
    "nrng": """dask random _cli _inspect _simulation _generator _trials _stream _distributions _generated
        _samplers _runtime _arguments""",
    "nrng_kernels": """trials numba_ext entries streams card_designs declared routines specs tables
        cuda cpu engine batch spec elementary primitives language constraints resident passes
        cache sources""",
}
ABOVE_ALL, BELOW_ALL = (
    ["__main__", "_old_paths", "_old_pickles"],
    ["_public", "_typing", "_version"],
)


@pytest.mark.parametrize("package", ORDER)
def test_a_folder_imports_only_from_those_below_it(package):
    order = ["", *ABOVE_ALL, *ORDER[package].split(), *BELOW_ALL]

    def level(name):
        return order.index([*name.split("."), ""][1])

    pairs = [(a, b) for a in IMPORTS for b in IMPORTS[a] if under(a, package) and under(b, package)]
    upward = [(a, b) for a, b in pairs if level(b) < level(a)]
    # The known answers are expressions in the public names.
    assert len(pairs) > 100 and set(upward) <= {("nrng._cli.known", "nrng")}


@pytest.mark.parametrize(
    ("layer", "forbidden"),
    [
        (["nrng_kernels"], ["nrng", "scipy"]),
        (kernels("specs", "tables", "routines", "streams"), kernels("cuda")),
        (kernels("cpu", "specs", "tables", "routines", "streams"), ["numba"]),
        (kernels("cuda"), kernels("cpu")),
        (["nrng._runtime.call", "nrng._runtime.slicing"], kernels("specs")),
        (["nrng._distributions.fitting"], ["nrng._runtime", "nrng._distributions.base"]),
    ],
)
def test_layers_that_must_not_meet(layer, forbidden):
    members = [name for name in IMPORTS if under(name, *layer)]
    assert members and not [(a, b) for a in members for b in IMPORTS[a] if under(b, *forbidden)]


def test_sampling_imports_nothing_heavy():
    code = "import sys, nrng; nrng.default_rng().gamma(2, size=10**6); "
    code += "print({'numba', 'scipy', 'cupy', 'dask', 'matplotlib'} & set(sys.modules))"
    assert processes.run(code) == "set()"


def test_no_folder_but_that_of_the_specs_has_over_twenty_modules():
    tops = [processes.ROOT / name for name in ("nrng", "kernels", "tests", "bench", "scripts")]
    counts = collections.Counter(path.parent for top in tops for path in top.rglob("*.py"))
    assert [folder.name for folder, count in counts.items() if count > 20] == ["specs"]


def test_public_names_show_the_package_as_their_module():
    things = [getattr(nrng, name) for name in nrng.__all__ if name != "__version__"]
    things += nrng.Generator.normal, nrng.Generator.choice, nrng.Stream.normal
    assert {thing.__module__ for thing in things} == {"nrng"}
    assert nrng.random.normal.__module__ == "nrng.random"
