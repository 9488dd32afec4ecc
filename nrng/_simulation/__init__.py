"""Drawing inside users' kernels, and `simulate`. Importing any of this imports Numba."""
