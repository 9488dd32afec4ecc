"""Compiled entries: the way from a method to its kernel, for calls too small to afford Python.

An entry is a function in CPython's calling convention, written in the language of specs. It reads
the arguments of a call, checks them, reserves positions, draws, and returns the result. It
*declines* whatever it does not recognise, every error included, and the call then goes to the
general route, which is the definition of each method. An entry never declines once it has moved the
generator or written to an argument.
"""
