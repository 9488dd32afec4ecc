"""A call from its arguments to its result: routes, the cost model, slicing and launching."""
