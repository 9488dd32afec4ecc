"""The CPU back end: any spec as SIMD code, on a pool of threads."""
