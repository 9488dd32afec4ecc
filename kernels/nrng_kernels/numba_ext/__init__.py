"""Streams and distributions as Numba types."""
