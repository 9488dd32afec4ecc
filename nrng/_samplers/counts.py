"""Counts."""

from nrng_kernels.specs import binomial, geometric, hypergeometric, poisson, zipf

from .declaration import Algorithm, Sampler

SATURATES = "A count that the dtype cannot hold becomes the dtype's largest value."

SAMPLERS = [
    Sampler(
        "bernoulli",
        binomial.bernoulli,
        signature="p, size",
        summary="Draw 1 with probability `p`, and otherwise 0.",
        arguments={
            "p": "The probability of a 1, from 0 to 1.",
        },
        example="0.3",
        algorithms=[
            Algorithm("32 bits, and 52 more on a tie. It also comes as bool, int8 and uint8.")
        ],
    ),
    Sampler(
        "poisson",
        poisson.poisson,
        signature="lam=1.0, size",
        summary="Draw from the Poisson distribution.",
        law="P(X = k) = lam^k exp(-lam) / k!.",
        arguments={
            "lam": "The mean, from 0 to 9.2e18.",
        },
        notes="The dtype int32 is refused if a count might not fit.",
        example="4",
        algorithms=[
            Algorithm("""Below a mean of 25, a search of the CDF. Above, the rejection method of Hörmann
            (1993), with probabilities in the form of Loader (2000).""")
        ],
    ),
    Sampler(
        "binomial",
        binomial.binomial,
        signature="n, p, size",
        summary="Draw the number of successes in `n` independent trials.",
        law="P(X = k) = C(n, k) p^k (1 - p)^(n - k), where C is the binomial coefficient.",
        arguments={
            "n": "The number of trials, from 0 to 2^63 - 1.",
            "p": "The probability that each succeeds, from 0 to 1.",
        },
        notes="The dtype int32 is refused if n is 2^31 or more.",
        example="20, 0.3",
        algorithms=[Algorithm("As `poisson`")],
    ),
    Sampler(
        "hypergeometric",
        hypergeometric.hypergeometric,
        signature="ngood, nbad, nsample, size",
        summary="Draw the number of good items in a sample that is taken without replacement.",
        law="""P(X = k) = C(ngood, k) C(nbad, nsample - k) / C(ngood + nbad, nsample), where C
        is the binomial coefficient.""",
        arguments={
            "ngood, nbad": """How many good and bad items there are. Each is at least 0, and
            their sum is below 2^63.""",
            "nsample": "How many items are taken, from 0 to ngood + nbad.",
        },
        notes="The dtype int32 is refused if a count might not fit.",
        conditions="nsample ≤ ngood + nbad < 2^63",
        example="30, 70, 20",
        algorithms=[Algorithm("As `poisson`")],
    ),
    Sampler(
        "negative_binomial",
        poisson.negative_binomial,
        signature="n, p, size",
        summary="Draw the number of failures before the `n`th success.",
        law="""P(X = k) = Gamma(k + n) / (Gamma(n) k!) p^n (1 - p)^k. The mean is n (1 - p) / p,
        and must be well below 2^63.""",
        arguments={
            "n": "The number of successes, finite and above 0. It need not be whole.",
            "p": "The probability that each trial succeeds, above 0 and at most 1.",
        },
        notes=SATURATES,
        conditions="the mean is well below 2^63",
        example="5, 0.4",
        algorithms=[Algorithm("Poisson with a gamma mean")],
    ),
    Sampler(
        "geometric",
        geometric.geometric,
        signature="p, size",
        summary="Draw the number of trials up to and including the first success.",
        law="For k >= 1, P(X = k) = (1 - p)^(k - 1) p.",
        arguments={
            "p": "The probability that each trial succeeds, above 0 and at most 1.",
        },
        notes=SATURATES,
        example="0.3",
        algorithms=[Algorithm("Inversion; in two stages below p = 2^-26")],
    ),
    Sampler(
        "logseries",
        geometric.logseries,
        signature="p, size",
        summary="Draw from the logarithmic series distribution.",
        law="For k >= 1, P(X = k) is proportional to p^k / k.",
        arguments={
            "p": "The ratio of the series, at least 0 and below 1.",
        },
        notes=SATURATES,
        example="0.9",
        algorithms=[Algorithm("A mixture of geometrics, Kemp (1981)")],
    ),
    Sampler(
        "zipf",
        zipf.zipf,
        signature="a, size",
        summary="Draw from the Zipf, or zeta, distribution.",
        law="For k from 1 to 2^63 - 1, P(X = k) is proportional to k^-a.",
        arguments={
            "a": "The exponent, finite and above 1.",
        },
        notes=SATURATES,
        example="2",
        algorithms=[Algorithm("Devroye (1986), conditioned on fitting in int64")],
    ),
]
