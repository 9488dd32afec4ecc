"""Has Numba compile a trial that a graph cannot hold, as scalar code for the CPU."""
