"""Uniform floats."""

from nrng_kernels.specs import uniform

from .declaration import Algorithm, Sampler

SAMPLERS = [
    Sampler(
        "random",
        uniform.RANDOM,
        signature="size, dtype, out, *, interval='[0,1)'",
        summary="Draw floats that are uniform in the unit interval.",
        law="A float64 is a multiple of 2^-53.",
        notes="A float32 is a multiple of 2^-24.",
        arguments={
            "interval": "Which ends of the interval can occur.",
        },
        example="",
        algorithms=[Algorithm("Multiples of 2^-53 or 2^-24")],
    ),
    Sampler(
        "uniform",
        uniform.uniform,
        signature="low=0.0, high=1.0, size",
        summary="Draw floats that are uniform from `low` up to `high`.",
        law="The density is 1 / (high - low). Rounding never gives `high`, unless it equals `low`.",
        arguments={
            "low": "The lower end, which can occur. It is finite.",
            "high": "The upper end, at least `low`. The difference of the two must be finite.",
        },
        conditions="low ≤ high",
        example="-1, 2",
        algorithms=[Algorithm("Scaled; rounding never gives `high`")],
    ),
]
