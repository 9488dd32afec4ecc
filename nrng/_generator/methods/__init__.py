"""The public samplers, by family. `Generator` inherits them all."""
