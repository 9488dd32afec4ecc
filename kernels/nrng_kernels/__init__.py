"""Everything in nrng that is compiled. This package is private and imports nothing from `nrng`."""
