"""SciPy's distributions as ours."""
