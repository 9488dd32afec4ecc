"""Python's, NumPy's and SciPy's functions, for trials that run in lanes.

`registry` says how they are listed.
"""
