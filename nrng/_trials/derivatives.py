"""Gives a job the kernel that also computes derivatives."""

import dataclasses
from collections.abc import Sequence

from nrng_kernels.trials.backend.programs import Programs
from nrng_kernels.trials.derivatives.activity import Activity, Direction, jumps_in, memories_of
from nrng_kernels.trials.derivatives.forward import differentiated
from nrng_kernels.trials.graph import Site

from .job import TrialJob


def analysed(job: TrialJob, directions: Sequence[Direction]) -> list[tuple[Activity, list[Site]]]:
    """For each direction, what depends on it, and the lines that may hide a jump."""
    assert job.code.programs
    graph, known = job.code.programs.graph, job.code.derived
    if missing := [x for x in directions if x not in known]:
        memories = memories_of(graph)
        for direction in missing:
            known[direction] = (own := Activity(graph, direction, memories)), jumps_in(graph, own)
    return [known[x] for x in directions]


def differentiate(
    job: TrialJob, directions: tuple[Direction, ...], scored: tuple[int, ...]
) -> None:
    """It raises `Untranslatable` if a step has no derivative."""
    assert job.code.programs
    job.derivation = key = directions, scored
    if key not in job.code.derived:
        activities = [own for own, _ in analysed(job, directions)]
        job.code.derived[key] = Programs(
            differentiated(job.code.programs.graph, activities, scored)
        )
    job.code = dataclasses.replace(job.code, programs=job.code.derived[key])
