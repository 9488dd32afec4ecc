# scripts/generate.py writes this file from nrng/_samplers. Change those, and run it.
# ruff: noqa
# fmt: off
from ..specs import beta as _beta
from ..specs import binomial as _binomial
from ..specs import chisquare as _chisquare
from ..specs import exponential as _exponential
from ..specs import gamma as _gamma
from ..specs import geometric as _geometric
from ..specs import hypergeometric as _hypergeometric
from ..specs import location_scale as _location_scale
from ..specs import normal as _normal
from ..specs import poisson as _poisson
from ..specs import stable as _stable
from ..specs import student as _student
from ..specs import truncated_normal as _truncated_normal
from ..specs import uniform as _uniform
from ..specs import vonmises as _vonmises
from ..specs import wald as _wald
from ..specs import zipf as _zipf
from .method import Method

random = Method(_uniform.RANDOM, elementwise=True)
uniform = Method(_uniform.uniform, elementwise=True)
normal = Method(_normal.METHODS, elementwise=True)
standard_normal = Method(_normal.METHODS, elementwise=True)
lognormal = Method(_normal.lognormal, elementwise=True)
truncated_normal = Method(_truncated_normal.truncated_normal, elementwise=True)
standard_t = Method(_student.METHODS, elementwise=True)
stable = Method(_stable.FORMS, elementwise=True)
wald = Method(_wald.wald, elementwise=True)
vonmises = Method(_vonmises.vonmises, elementwise=True)
exponential = Method(_exponential.exponential, elementwise=True)
standard_exponential = Method(_exponential.METHODS, elementwise=True)
rayleigh = Method(_exponential.rayleigh, elementwise=True)
weibull = Method(_exponential.weibull, elementwise=True)
pareto = Method({"lomax": _exponential.pareto, "classical": _exponential.pareto_classical}, elementwise=True)
power = Method(_exponential.power, elementwise=True)
cauchy = Method(_location_scale.cauchy, elementwise=True)
standard_cauchy = Method(_location_scale.cauchy, elementwise=True)
laplace = Method(_location_scale.laplace, elementwise=True)
logistic = Method(_location_scale.logistic, elementwise=True)
loglogistic = Method(_location_scale.loglogistic, elementwise=True)
gumbel = Method(_location_scale.gumbel, elementwise=True)
triangular = Method(_location_scale.triangular, elementwise=True)
gamma = Method(_gamma.gamma, elementwise=True)
standard_gamma = Method(_gamma.gamma, elementwise=True)
loggamma = Method(_gamma.loggamma, elementwise=True)
beta = Method(_beta.METHODS, elementwise=True)
chisquare = Method(_chisquare.chisquare, elementwise=True)
noncentral_chisquare = Method(_chisquare.noncentral_chisquare, elementwise=True)
f = Method(_chisquare.f, elementwise=True)
noncentral_f = Method(_chisquare.noncentral_f, elementwise=True)
bernoulli = Method(_binomial.bernoulli, elementwise=True)
poisson = Method(_poisson.poisson, elementwise=True)
binomial = Method(_binomial.binomial, elementwise=True)
hypergeometric = Method(_hypergeometric.hypergeometric, elementwise=True)
negative_binomial = Method(_poisson.negative_binomial, elementwise=True)
geometric = Method(_geometric.geometric, elementwise=True)
logseries = Method(_geometric.logseries, elementwise=True)
zipf = Method(_zipf.zipf, elementwise=True)
