"""Users' own functions, compiled for the CPU and for CUDA."""
