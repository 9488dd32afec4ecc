"""From a Python function to a trial's graph, by way of Numba's type inference."""
