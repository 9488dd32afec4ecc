"""The gamma distribution and those made from it."""

from nrng_kernels.specs import beta, chisquare, gamma

from .declaration import Algorithm, Sampler

SAMPLERS = [
    Sampler(
        "gamma",
        gamma.gamma,
        signature="shape, scale=1.0, size",
        summary="Draw from the gamma distribution.",
        law="""For x > 0 the density is proportional to x^(shape - 1) exp(-x / scale). The mean
        is shape times scale.""",
        arguments={
            "shape": "The shape, finite and at least 0. With 0, every sample is 0.",
            "scale": "The scale, which is 1 over the rate. It is finite and at least 0.",
        },
        example="2.5, 2",
        algorithms=[Algorithm("Marsaglia and Tsang (2000)", reach="that of its normal")],
    ),
    Sampler(
        "standard_gamma",
        gamma.gamma,
        signature="shape, size, dtype, out",
        fixed={"scale": 1.0},
        summary="Draw from the gamma distribution with scale 1.",
        law="""For x > 0 the density is x^(shape - 1) exp(-x) / Gamma(shape). The values are
        those of `gamma(shape, 1)`.""",
        arguments={
            "shape": "The shape, finite and at least 0. With 0, every sample is 0.",
        },
        example="2.5",
        algorithms=[],
    ),
    Sampler(
        "loggamma",
        gamma.loggamma,
        signature="shape, size",
        summary="Draw the logarithm of a standard gamma variate.",
        law="""The density is exp(shape x - exp(x)) / Gamma(shape). Samples stay accurate for
        tiny shapes, where the gamma variate itself would round to 0.""",
        arguments={
            "shape": "The shape, finite and above 0.",
        },
        example="1e-3",
        algorithms=[
            Algorithm(
                "The logarithm of a gamma, formed so that tiny shapes do not underflow",
                reach="that of `gamma`",
            )
        ],
    ),
    Sampler(
        "beta",
        beta.METHODS,
        signature="a, b, size, *, method='float64'",
        summary="Draw from the beta distribution.",
        law="""From 0 to 1 the density is proportional to x^(a - 1) (1 - x)^(b - 1). The mean is
        a / (a + b).""",
        arguments={
            "a, b": "The two shapes, finite and above 0.",
            "method": """The precision to compute in. "float32" gives other values, as float32,
            and suits GPUs whose float64 is slow.""",
        },
        example="2, 5",
        algorithms=[
            Algorithm(
                "Two gammas; tiny shapes are compared in logarithms", reach="that of the gammas"
            )
        ],
    ),
    Sampler(
        "chisquare",
        chisquare.chisquare,
        signature="df, size",
        summary="Draw from the chi-square distribution.",
        law="For x > 0 the density is proportional to x^(df / 2 - 1) exp(-x / 2).",
        arguments={
            "df": "The degrees of freedom, finite and above 0.",
        },
        example="4",
        algorithms=[Algorithm("A gamma", reach="that of `gamma`")],
    ),
    Sampler(
        "noncentral_chisquare",
        chisquare.noncentral_chisquare,
        signature="df, nonc, size",
        summary="Draw from the noncentral chi-square distribution.",
        law="""For whole `df`, a sample is the sum of the squares of that many normal variates
        with variance 1. The mean is df + nonc.""",
        arguments={
            "df": "The degrees of freedom, finite and above 0.",
            "nonc": """The noncentrality: the sum of the squares of the variates' means. It is
            finite and at least 0.""",
        },
        example="4, 3",
        algorithms=[Algorithm("A gamma and shifted normals", reach="that of its parts")],
    ),
    Sampler(
        "f",
        chisquare.f,
        signature="dfnum, dfden, size",
        summary="Draw from the F distribution.",
        law="""A sample is (U / dfnum) / (V / dfden), where U and V are independent chi-square
        variates.""",
        arguments={
            "dfnum, dfden": "The degrees of freedom of U and of V, finite and above 0.",
        },
        example="5, 8",
        algorithms=[
            Algorithm(
                "Two gammas; tiny shapes are compared in logarithms", reach="that of the gammas"
            )
        ],
    ),
    Sampler(
        "noncentral_f",
        chisquare.noncentral_f,
        signature="dfnum, dfden, nonc, size",
        summary="Draw from the noncentral F distribution.",
        law="""A sample is (U / dfnum) / (V / dfden), where U is noncentral chi-square and V is
        an independent chi-square variate.""",
        arguments={
            "dfnum, dfden": "The degrees of freedom of U and of V, finite and above 0.",
            "nonc": "The noncentrality of U, finite and at least 0.",
        },
        example="5, 8, 3",
        algorithms=[Algorithm("A gamma and shifted normals", reach="that of its parts")],
    ),
]
