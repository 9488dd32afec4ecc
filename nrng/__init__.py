"""Fast random variates of any distribution, with the same bits on CPU and GPU."""

from ._distributions.base import Distribution
from ._distributions.base import restore_distribution as restore_distribution
from ._distributions.composed import mixture
from ._distributions.continuous import from_cdf, from_pdf, from_ppf
from ._distributions.discrete import discrete
from ._distributions.from_scipy import from_scipy
from ._distributions.grid import from_grid
from ._distributions.joint import from_joint_pdf
from ._distributions.rejection import rejection
from ._distributions.tabulated import from_histogram, from_table
from ._generator import Generator, default_rng
from ._graphs import adjacency
from ._inspect.check import check
from ._version import __version__

__all__ = [
    "Distribution", "Generator", "__version__", "adjacency", "check", "default_rng", "discrete", "from_cdf",
    "from_grid", "from_histogram", "from_joint_pdf", "from_pdf", "from_ppf", "from_scipy",
    "from_table", "mixture", "rejection",
]  # fmt: skip
