"""The form of the rows in tests/table.py."""

import functools
from typing import NamedTuple

import numpy as np

from nrng_kernels.declared import METHODS
from nrng_kernels.declared.editions import TWINS


class Case(NamedTuple):
    """Arguments, and the truth: a distribution, or pairs of a statistic and its distribution."""

    truth: object
    args: tuple

    def views(self, samples):
        if isinstance(self.truth, list):
            return [(statistic(samples), reference) for statistic, reference in self.truth]
        return [(samples, self.truth)]


def case(truth, *args):
    return Case(truth, args)


class Sampler:
    """A method, its keyword arguments, and one case for each regime and each side of a switch."""

    def __init__(
        self,
        name,
        cases,
        dtypes=("float64", "float32"),
        broadcasts=True,
        count=10**6,
        label="",
        law=None,
        **keywords,
    ):
        self.name, self.cases, self.dtypes, self.keywords = name, cases, dtypes, keywords
        self.law = law  # gives the truth for any arguments, if there is such a function
        self.broadcasts, self.count = broadcasts and bool(cases[0].args), count
        words = [f"{k}={v}" if np.ndim(v) == 0 else k for k, v in keywords.items()]
        self.label = (
            "-".join(filter(None, [name, label, *words])).replace("]", ">").replace("[", "<")
        )

    @property
    def editions(self):
        """Those in which its values may differ."""
        has_twins = self.name == "choice" or any(x in TWINS for x in METHODS[self.name].specs)
        return (1, 2) if has_twins and self.name != "sample" else (1,)

    def draw(self, rng, args, size, dtype, **options):
        return getattr(rng, self.name)(*args, size=size, dtype=dtype, **self.keywords, **options)

    def mixed(self, size):
        """Array arguments that go round all the cases, so that neighbours differ in regime."""
        columns = zip(*(case.args for case in self.cases))
        return [np.resize(np.array(column), size) for column in columns]

    def argument_sets(self, size):
        return [case.args for case in self.cases] + ([self.mixed(size)] if self.broadcasts else [])


class Own(Sampler):
    """`sample` of a distribution that is made when it is first needed."""

    def __init__(self, label, make, truth, dtypes=("float64", "float32"), **keywords):
        super().__init__("sample", [case(truth)], dtypes, label=label, **keywords)
        self.make = functools.cache(make)

    def draw(self, rng, args, size, dtype, **options):
        return rng.sample(self.make(), size, dtype=dtype, **self.keywords, **options)
