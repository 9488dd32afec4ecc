"""Where users' own code is compiled, by Numba. Nothing else imports Numba."""
