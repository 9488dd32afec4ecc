"""SciPy's special functions and laws, for trials that run in lanes."""
