"""Continuous distributions on the line."""
