"""Distributions that are made of others, or of a function that runs for each sample."""
