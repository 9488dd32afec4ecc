"""Users' trial functions: their streams and arguments, and how they are compiled and run."""
