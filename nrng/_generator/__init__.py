"""`Generator`, its state, the families of its methods, and their helpers."""
