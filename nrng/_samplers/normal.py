"""The normal distribution and its relatives."""

from nrng_kernels.specs import normal, stable, student, truncated_normal, vonmises, wald

from .declaration import Algorithm, Sampler

METHOD = """The algorithm. "auto" is the edition's fastest, which in edition 1 is "box_muller". The others
give different values."""

SAMPLERS = [
    Sampler(
        "normal",
        normal.METHODS,
        signature="loc=0.0, scale=1.0, size, *, method='auto'",
        summary="Draw from the normal distribution.",
        law="The density is exp(-z^2 / 2) / (scale sqrt(2 pi)), where z = (x - loc) / scale.",
        arguments={
            "loc": "The mean, any finite number.",
            "scale": "The standard deviation, finite and at least 0.",
            "method": METHOD,
        },
        example="10, 2",
        algorithms=[
            Algorithm("Box and Muller (1958), on pairs of elements", reach="8.57, 6.66"),
            Algorithm("The form of Giles (2011), refitted", reach="8.29, 6.34", method="inversion"),
            Algorithm("Marsaglia and Tsang (2000), 1,024 layers", reach="12.6", method="ziggurat"),
        ],
    ),
    Sampler(
        "standard_normal",
        normal.METHODS,
        signature="size, dtype, out, *, method='auto'",
        fixed={"loc": 0.0, "scale": 1.0},
        summary="Draw from the normal distribution with mean 0 and standard deviation 1.",
        law="The density is exp(-x^2 / 2) / sqrt(2 pi). The values are those of `normal(0, 1)`.",
        arguments={
            "method": METHOD,
        },
        example="",
        algorithms=[],
    ),
    Sampler(
        "lognormal",
        normal.lognormal,
        signature="mean=0.0, sigma=1.0, size",
        summary="Draw from the lognormal distribution.",
        law="A sample is exp(mean + sigma Z), where Z is standard normal.",
        arguments={
            "mean": "The mean of the logarithm, any finite number.",
            "sigma": "The standard deviation of the logarithm, finite and at least 0.",
        },
        example="0, 0.5",
        algorithms=[Algorithm("exp of a normal", reach="as `normal`")],
    ),
    Sampler(
        "truncated_normal",
        truncated_normal.truncated_normal,
        signature="low, high, loc=0.0, scale=1.0, size",
        summary="Draw from a normal distribution, given that the sample lies between two bounds.",
        law="""From `low` to `high` the density is proportional to exp(-z^2 / 2), where z = (x -
        loc) / scale. The bounds are in the data's own units, unlike SciPy's, and may be far in
        a tail.""",
        arguments={
            "low": "The lower bound, which may be minus infinity.",
            "high": "The upper bound, at least `low`. It may be infinite.",
            "loc": "The mean before truncation, any finite number.",
            "scale": "The standard deviation before truncation, finite and above 0.",
        },
        conditions="low ≤ high, in the data's units",
        example="38, np.inf",
        algorithms=[
            Algorithm("Rejection, Robert (1995); over half are accepted", reach="any bounds")
        ],
    ),
    Sampler(
        "standard_t",
        student.METHODS,
        signature="df, size, *, method='float64'",
        summary="Draw from Student's t distribution.",
        law="The density is proportional to (1 + x^2 / df)^(-(df + 1) / 2).",
        arguments={
            "df": """The degrees of freedom, above 0. Infinity gives the standard normal
            distribution.""",
            "method": """The precision to compute in. "float32" gives other values, as float32,
            and suits GPUs whose float64 is slow.""",
        },
        example="5",
        algorithms=[Algorithm("Bailey (1994), without rejection", reach="2^-53")],
    ),
    Sampler(
        "stable",
        stable.FORMS,
        signature="alpha, beta, size, *, loc=0.0, scale=1.0, form='S1'",
        summary="Draw from Lévy's stable distribution.",
        law="""With loc = 0 and scale = 1, the characteristic function is exp(-|t|^alpha (1 - i
        beta sign(t) w)). Here w is tan(pi alpha / 2), or -2 log|t| / pi if alpha is 1. This
        parametrisation is called S1, and is the default of `scipy.stats.levy_stable`. As alpha
        nears 1 the bulk moves away from `loc` by beta scale tan(pi alpha / 2), and at 1 it is
        back.""",
        arguments={
            "alpha": """The index, above 0 and at most 2. With 2, the distribution is normal
            with variance 2 scale^2.""",
            "beta": "The skewness, from -1 to 1.",
            "form": """Nolan's form "S0" takes that move away, so that the law is continuous in
            alpha. It is loc + scale X for all parameters, where X has loc = 0 and scale = 1.""",
            "loc": "The location, any finite number.",
            "scale": "The scale, finite and above 0.",
        },
        example="1.5, 0.5",
        algorithms=[
            Algorithm(
                "Chambers, Mallows and Stuck (1976), with the parameters of SciPy's `levy_stable`",
                reach="2^-53",
            )
        ],
    ),
    Sampler(
        "wald",
        wald.wald,
        signature="mean, scale, size",
        summary="Draw from the Wald, or inverse Gaussian, distribution.",
        law="""For x > 0 the density is proportional to x^(-3/2) exp(-scale (x - mean)^2 / (2
        mean^2 x)). The variance is mean^3 / scale.""",
        arguments={
            "mean": "The mean, finite and above 0.",
            "scale": "The shape parameter, which NumPy calls the scale. It is finite and above 0.",
        },
        example="1, 2",
        algorithms=[Algorithm("Michael, Schucany and Haas (1976)", reach="that of its normal")],
    ),
    Sampler(
        "vonmises",
        vonmises.vonmises,
        signature="mu, kappa, size",
        summary="Draw angles from the von Mises distribution.",
        law="From -pi to pi the density is proportional to exp(kappa cos(x - mu)).",
        arguments={
            "mu": "The likeliest angle in radians, any finite number.",
            "kappa": """The concentration, finite and at least 0. With 0, all angles are equally
            likely.""",
        },
        example="0, 4",
        algorithms=[
            Algorithm(
                "Best and Fisher (1979), in the tangent of half the angle", reach="the circle"
            )
        ],
    ),
]
