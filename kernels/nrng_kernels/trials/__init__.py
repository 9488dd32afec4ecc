"""Users' own functions, compiled for the CPU and for CUDA. docs/architecture.md has an overview."""
