"""Sequential work on the host that decides bits, and so avoids BLAS and libm."""
