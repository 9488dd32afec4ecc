"""Engines, uniform conversions and elementary functions: what specs are built from."""
