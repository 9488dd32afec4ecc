"""Turns a trial's bytecode into a graph, by running it on values that are known only in part.

What is the same in every trial stays a Python object: functions, classes, strings, and the shape of a
dict or an object. Numbers that differ become steps of the graph. `values` lists what a variable can
hold, and `translation` is the way in. Whatever is not understood exactly raises `Untranslatable`.
"""
