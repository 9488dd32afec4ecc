"""Every sampler, in every regime. Each row drives all of tests/test_samplers.py."""

from scipy import stats

from .support.rows import Sampler, case

INTEGER_TYPES = ("int64", "int32", "int16", "int8", "uint64", "uint32", "uint16", "uint8")

SAMPLERS = [
    *(
        Sampler("random", [case(stats.uniform())], interval=interval)
        for interval in ("[0,1)", "(0,1)", "(0,1]", "[0,1]")
    ),
    Sampler("uniform", [case(stats.uniform(a, b - a), a, b) for a, b in [(-2.5, 7), (0.7, 0.9)]]),
    Sampler(
        "integers",
        [
            case(stats.randint(a, b), a, b)
            for a, b in [
                (-3, 10),
                (0, 2**27),
                (0, 2**27 + 1),
                (5, 3 * 10**9),
                (-(2**50), 3 * 2**50),
            ]
        ],
        dtypes=("int64",),
    ),
    Sampler("integers", [case(stats.randint(3, 100), 3, 100)], dtypes=INTEGER_TYPES[1:]),
    Sampler("integers", [case(stats.randint(0, 2), 0, 2)], dtypes=("bool",)),
    *(
        Sampler(
            "normal", [case(stats.norm(3, 0.5), 3, 0.5), case(stats.norm(), 0, 1)], method=method
        )
        for method in ("box_muller", "ziggurat", "inversion")
    ),
    Sampler("standard_normal", [case(stats.norm())]),
    Sampler("exponential", [case(stats.expon(scale=s), s) for s in (2.5, 1e-20)]),
    Sampler("standard_exponential", [case(stats.expon())]),
    Sampler(
        "gamma", [case(stats.gamma(a, scale=2), a, 2) for a in (2.5, 0.02, 0.5, 0.999, 1, 40, 1e6)]
    ),
    Sampler("standard_gamma", [case(stats.gamma(a), a) for a in (2.5, 0.3)]),
]
