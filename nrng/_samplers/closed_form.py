"""Distributions whose quantile function has a closed form."""

from nrng_kernels.specs import exponential, location_scale

from .declaration import Algorithm, Sampler

SAMPLERS = [
    Sampler(
        "exponential",
        exponential.exponential,
        signature="scale=1.0, size",
        summary="Draw from the exponential distribution.",
        law="For x > 0 the density is exp(-x / scale) / scale.",
        arguments={
            "scale": "The mean, which is 1 over the rate. It is at least 0, and may be infinite.",
        },
        example="2",
        algorithms=[Algorithm("Inversion", reach="36.7, 22.2")],
    ),
    Sampler(
        "standard_exponential",
        exponential.METHODS,
        signature="size, dtype, method='zig', out",
        fixed={"scale": 1.0},
        summary="Draw from the exponential distribution with mean 1.",
        law="For x > 0 the density is exp(-x). The values are those of `exponential(1)`.",
        arguments={
            "method": """In edition 1, both invert the CDF. In edition 2, "zig" is a ziggurat for
            float64.""",
        },
        example="",
        algorithms=[],
    ),
    Sampler(
        "rayleigh",
        exponential.rayleigh,
        signature="scale=1.0, size",
        summary="Draw from the Rayleigh distribution.",
        law="For x > 0, P(X > x) = exp(-x^2 / (2 scale^2)).",
        arguments={
            "scale": "The mode, finite and at least 0.",
        },
        example="2",
        algorithms=[Algorithm("Inversion", reach="8.57, 6.66")],
    ),
    Sampler(
        "weibull",
        exponential.weibull,
        signature="a, size, *, scale=1.0",
        summary="Draw from the Weibull distribution.",
        law="For x > 0, P(X > x) = exp(-x^a).",
        arguments={
            "a": "The shape, finite and at least 0. With 0, every sample is 0.",
            "scale": "The scale, by which each sample is multiplied. It is finite and above 0.",
        },
        example="1.5",
        algorithms=[Algorithm("Inversion, through an exponential", reach="2^-53")],
    ),
    Sampler(
        "pareto",
        {"lomax": exponential.pareto, "classical": exponential.pareto_classical},
        signature="a, size, *, minimum=None",
        summary="Draw from the Pareto distribution.",
        law="It has NumPy's form, also called Lomax, which starts at 0: P(X > x) = (1 + x)^-a.",
        arguments={
            "a": "The shape, finite and above 0.",
            "minimum": """If it is given, the least value of the classical form, which has P(X > x) =
            (x / minimum)^-a. It is finite and above 0.""",
        },
        example="3",
        algorithms=[
            Algorithm(
                """Inversion, through an exponential. It has the Lomax form, or the classical one
            given `minimum`.""",
                reach="2^-53",
            )
        ],
    ),
    Sampler(
        "power",
        exponential.power,
        signature="a, size",
        summary="Draw from the power distribution.",
        law="From 0 to 1 the density is a x^(a - 1).",
        arguments={
            "a": "The exponent, finite and above 0.",
        },
        example="2.5",
        algorithms=[Algorithm("Inversion, through an exponential", reach="2^-53")],
    ),
    Sampler(
        "cauchy",
        location_scale.cauchy,
        signature="loc=0.0, scale=1.0, size",
        summary="Draw from the Cauchy distribution.",
        law="The density is 1 / (pi scale (1 + z^2)), where z = (x - loc) / scale.",
        arguments={
            "loc": "The median, any finite number.",
            "scale": "The distance from the median to either quartile, finite and at least 0.",
        },
        example="5, 0.1",
        algorithms=[Algorithm("The slope of a uniform direction", reach="3e15, 1e9")],
    ),
    Sampler(
        "standard_cauchy",
        location_scale.cauchy,
        signature="size",
        fixed={"loc": 0.0, "scale": 1.0},
        summary="Draw from the Cauchy distribution with median 0 and quartiles -1 and 1.",
        law="The density is 1 / (pi (1 + x^2)). The values are those of `cauchy(0, 1)`.",
        example="",
        algorithms=[],
    ),
    Sampler(
        "laplace",
        location_scale.laplace,
        signature="loc=0.0, scale=1.0, size",
        summary="Draw from the Laplace, or double exponential, distribution.",
        law="The density is exp(-|x - loc| / scale) / (2 scale).",
        arguments={
            "loc": "The mean, any finite number.",
            "scale": "The mean distance from `loc`, finite and at least 0.",
        },
        example="0, 2",
        algorithms=[Algorithm("Inversion", reach="36.7, 22.2")],
    ),
    Sampler(
        "logistic",
        location_scale.logistic,
        signature="loc=0.0, scale=1.0, size",
        summary="Draw from the logistic distribution.",
        law="Its CDF is P(X <= x) = 1 / (1 + exp((loc - x) / scale)).",
        arguments={
            "loc": "The mean, any finite number.",
            "scale": "The scale, finite and at least 0.",
        },
        example="0, 2",
        algorithms=[Algorithm("Inversion", reach="36.7, 22.2")],
    ),
    Sampler(
        "loglogistic",
        location_scale.loglogistic,
        signature="shape, scale=1.0, size",
        summary="Draw from the log-logistic, or Fisk, distribution.",
        law="For x > 0, P(X <= x) = 1 / (1 + (x / scale)^-shape).",
        arguments={
            "shape": "The shape, finite and above 0. The mean is finite only if it is above 1.",
            "scale": "The median, finite and above 0.",
        },
        example="3, 2",
        algorithms=[Algorithm("Inversion", reach="2^-53")],
    ),
    Sampler(
        "gumbel",
        location_scale.gumbel,
        signature="loc=0.0, scale=1.0, size",
        summary="Draw from the Gumbel distribution of maxima.",
        law="Its CDF is P(X <= x) = exp(-exp((loc - x) / scale)).",
        arguments={
            "loc": "The mode, any finite number.",
            "scale": "The scale, finite and at least 0.",
        },
        example="0, 2",
        algorithms=[Algorithm("Inversion", reach="36.7, 22.2")],
    ),
    Sampler(
        "triangular",
        location_scale.triangular,
        signature="left, mode, right, size",
        summary="Draw from the triangular distribution.",
        law="""The density rises in a straight line from 0 at `left` to its peak at `mode`, and
        falls to 0 at `right`.""",
        arguments={
            "left": "The lower end, any finite number.",
            "mode": "The place of the peak, from `left` to `right`.",
            "right": "The upper end, above `left`. The difference of the two must be finite.",
        },
        conditions="left ≤ mode ≤ right; left < right",
        example="0, 1, 3",
        algorithms=[Algorithm("Inversion")],
    ),
]
