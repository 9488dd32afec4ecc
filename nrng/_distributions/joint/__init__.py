"""Distributions in several dimensions."""
