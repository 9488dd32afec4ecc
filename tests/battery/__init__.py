"""Tests that take too long for the suite. docs/quality.md has their commands and results."""
