"""A Gaussian kernel estimate: a data point from an alias table, plus normal noise."""

from ..batch import Row, unrolled
from ..constraints import LAYOUT, Lookup
from ..language import Int, Table, fma
from ..primitives.source import Source
from ..spec import Spec, sampler
from .alias import pick

MOST_UNROLLED = 6  # dimensions


@sampler(
    {
        "entries": Lookup("uint64"),
        "bits": LAYOUT,
        "data": Lookup("float64"),
        "factor": Lookup("float64"),
    },
    width=None,
    cost=7,
)
def kernel_estimate(
    source: Source, row: Row, entries: Table, bits: Int, data: Table, factor: Table
) -> None:
    """The noise is `factor`, which is square, times independent normals."""
    n, index = row.width, pick(source, entries, bits)
    for j in range(n):
        row[j] = data[index * n + j]
    for i in range(n):
        z = source.normal()
        for j in range(n):
            row[j] = fma(z, factor[j * n + i], row[j])


def in_dimension(dim: int) -> Spec:
    return unrolled(kernel_estimate, dim) if dim <= MOST_UNROLLED else kernel_estimate


USUAL = {("kernel estimate", dim): in_dimension(dim) for dim in (1, 2, MOST_UNROLLED + 1)}
