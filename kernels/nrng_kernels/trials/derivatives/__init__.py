"""Derivatives of a trial's means, as a pass from one graph to another.

A *direction* is one number that the derivatives are taken by. A variable is *active* in a direction if it
depends smoothly on that number, and then has a *tangent*: its derivative, with all random words held fixed.
A draw that is not smooth in a parameter adds to the trial's *score* instead, which is the derivative of the
logarithm of its probability. The mean of an outcome's tangent, plus the outcome times the score, is the
derivative of its mean: Glasserman (2004), chapter 7.
"""
