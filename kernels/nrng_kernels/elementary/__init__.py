"""The functions of `math` for users' trials: float64, for any argument, with equal bits everywhere.

Unlike the primitives, which specs call within known ranges, these follow C in what they give for
zeros, infinities and NaN. docs/simulations.md lists their errors.
"""
