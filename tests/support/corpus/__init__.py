"""Expressions, programs and generated trials, which lanes must run as Python does."""
