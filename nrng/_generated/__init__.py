"""What `scripts/generate.py` writes from the declarations in `nrng/_samplers`."""
