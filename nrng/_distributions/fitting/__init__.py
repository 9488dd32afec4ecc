"""How a function becomes a table: the scan, the quadrature, the curves and the fit."""
