"""Distributions one value at a time, for trials.

A *model* is a tuple: a function, and then the numbers, arrays and further models that it takes after its own
argument. The functions are in `sampling` and `functions`, in the Python that lanes run, and a trial's graph
takes the rest as inputs. So another distribution of the same kind compiles nothing. `building` makes them.
"""
