"""From a trial's graph to SIMD code and to a CUDA kernel. Nothing here imports Numba."""
