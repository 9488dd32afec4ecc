"""A trial's parameters by name, the cells of a sweep over them, and the derivatives by them."""
