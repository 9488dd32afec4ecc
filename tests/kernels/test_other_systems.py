"""Code for systems that the tests may not be running on must reach any address in the process."""

import re

import llvmlite.binding as llvm
import pytest

from nrng_kernels.cpu import jit
from nrng_kernels.entries.linking import external, symbol
from nrng_kernels.language import Pointer, i64


@pytest.mark.parametrize(
    "triple, short_reach",
    [
        ("arm64-apple-darwin", r"\bbl?\s+_nrng_|nrng_datum@PAGE"),
        ("x86_64-apple-darwin", r"(call|jmp)q?\s+_nrng_|nrng_datum\(%rip"),
        ("x86_64-pc-windows-msvc-elf", r"(call|jmp)q?\s+nrng_|nrng_datum\(%rip"),
    ],
)
def test_functions_and_objects_are_reached_by_their_whole_address(triple, short_reach):
    def body(out):
        out[0] = external("function", symbol("datum"))

    def assembly(options):
        module = jit.as_kernel([Pointer(i64)], body)
        module.triple = triple
        machine = llvm.Target.from_triple(triple).create_target_machine(jit=True, **options)
        return machine.emit_assembly(llvm.parse_assembly(str(module)))

    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        llvm.Target.from_triple(triple)
    except RuntimeError:
        pytest.skip("this llvmlite was built without that target")
    assert re.search(short_reach, assembly(jit.code_options("linux")))
    assert not re.search(short_reach, assembly(jit.code_options(triple)))
