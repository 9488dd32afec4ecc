"""LLVM's optimiser, as both back ends run it."""

import functools
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir


def optimised(module: ir.Module, machine: Any, level: int) -> Any:
    """Lanes and unrolling are explicit in traced code, so LLVM adds none of its own."""
    parsed = llvm.parse_assembly(str(module), llvm.create_context())
    parsed.verify()
    options = llvm.create_pipeline_tuning_options(speed_level=level)
    options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
    builder = llvm.create_pass_builder(machine, options)
    manager = builder.getModulePassManager()
    manager.run(parsed, builder)
    dispose_of(manager)
    return parsed


def dispose_of(manager: Any) -> None:
    """Free a pass manager. llvmlite 0.50 never does, as its classes inherit an empty `_dispose` first."""
    manager._dispose = functools.partial(llvm.NewPassManager._dispose, manager)
    manager.close()
