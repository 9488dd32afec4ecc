"""Look-up tables: how each is laid out, built and read."""
