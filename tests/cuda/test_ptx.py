"""Every kernel that a test executes is also audited, by the mock GPU. This checks the checkers."""

import re
import statistics
from pathlib import Path

import numpy as np
import pytest

from nrng_kernels.cuda import assembler, launch, toolchain
from nrng_kernels.specs import catalogue

from ..support import audit
from ..support.mock_gpu.arithmetic import UnknownInstruction
from ..support.mock_gpu.kernel import Kernel
from ..support.sweep import divided

pytestmark = pytest.mark.toolchain


def source(name, dtype="float32", arch="sm_80"):
    variant = next(v for v in catalogue()[name].variants() if v.result == dtype)
    return toolchain.to_ptx(launch.program(variant), arch)


@pytest.mark.parametrize("arch", assembler.ARCHITECTURES)
@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("name", ["normal", "gamma"])
def test_assembles_cleanly_with_wide_stores(name, dtype, arch):
    text = source(name, dtype, arch)
    assert audit.faults(text, assembler.assemble(text, arch)[1]) == []
    assert re.search(r"st\.global\.(v4\.[fbu]32|v2\.[fbu]64)", text)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("mul.rn.f32", "mul.f32"),
        ("add.rn.f32", "add.f32"),
        ("sqrt.rn.f32", "sqrt.approx.f32"),
        ("fma.rn.f32", "fma.rn.ftz.f32"),
        ("sqrt.rn.f32", "lg2.approx.f32"),
    ],
)
def test_fusable_and_approximate_arithmetic_is_rejected(right, wrong):
    planted = source("normal").replace(right, wrong, 1)
    assert audit.faults(planted, "") == [wrong]
    with pytest.raises(UnknownInstruction):
        _ = Kernel(planted).code


def test_spills_are_reported():
    assert audit.faults("", "0 bytes stack frame, 20 bytes spill stores") == [
        "20 bytes spill stores"
    ]


def test_the_executor_catches_an_overrun_and_indices_are_64_bits():
    kernel, out = Kernel(source("random_closed_open")), np.zeros(8, "f4")
    arguments = np.array([1, 0, 8, out.ctypes.data, 1, 0], np.uint64)
    kernel.launch(
        (1, 1, 1),
        (4, 1, 1),
        list(map(bytes, arguments[:, None])),
        [np.lib.array_utils.byte_bounds(out)],
    )
    assert out.all()
    arguments[2] = 2**32  # would be 0 in 32 bits, and write nothing
    with pytest.raises(MemoryError):
        kernel.launch(
            (1, 1, 1),
            (4, 1, 1),
            list(map(bytes, arguments[:, None])),
            [np.lib.array_utils.byte_bounds(out)],
        )


RELEASED = Path(__file__).parent / "instructions_with_nvvm.txt"


@pytest.mark.parametrize("step", divided([1, 37], in_suite=[37]))
def test_kernels_are_as_short_as_nvvm_made_them(step):
    """The file has each kernel's instructions for sm_80 in release 0.2.0, which compiled with NVVM."""
    programs, ratios = {x.name: x for x in audit.programs()}, []
    for name, count in map(str.split, RELEASED.read_text().splitlines()[::step]):
        ptx = toolchain.portable_ptx(programs[name]).decode()
        cubin, report = assembler.assemble(ptx, "sm_80")
        assert audit.faults(ptx, report) == [], name
        ratios.append(audit.instructions(cubin) / int(count))
    print(mean := statistics.geometric_mean(ratios), len(ratios))
    assert mean <= 1.1
