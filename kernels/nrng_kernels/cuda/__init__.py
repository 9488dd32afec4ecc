"""The CUDA back end: any spec as a cubin, launched through CuPy."""
