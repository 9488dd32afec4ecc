"""Prints a digest of every row of the table, for comparison across CPU targets."""

import hashlib
import json
import sys

from ..table import SAMPLERS
from .harness import seeded

SIZE = 3001


def digest(sampler):
    total = hashlib.sha256()
    for dtype in sampler.dtypes:
        # Array parameters in the first dtype only: the other would add kernels, but no arithmetic.
        for args in sampler.argument_sets(SIZE)[
            : None if dtype == sampler.dtypes[0] else len(sampler.cases)
        ]:
            total.update(sampler.draw(seeded(sampler.label), args, SIZE, dtype).tobytes())
    return total.hexdigest()


def digests():
    return {f"{number}:{sampler.label}": digest(sampler) for number, sampler in enumerate(SAMPLERS)}


if __name__ == "__main__":
    json.dump(digests(), sys.stdout)
