"""Distributions on a list of values, or on the integers."""
