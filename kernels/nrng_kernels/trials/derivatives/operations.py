"""The derivatives of the operations in `numbers`. A rule gets the result, and then the operands."""

import math
from collections.abc import Callable
from typing import Any

from .terms import Term, digamma_of_any

LOG_2, LOG_10, ERF_SLOPE = math.log(2), math.log(10), 2 / math.sqrt(math.pi)
Rule = Callable[..., tuple[Any, ...]]


def _power(y: Term, a: Term, b: Term) -> tuple[Any, ...]:
    return b.equals(0).select(0, b * a.power(b - 1)), y.equals(0).select(0, y * a.log())


def _whole_power(y: Term, a: Term, n: Term) -> tuple[Any, ...]:
    """At 0 only the first power has a slope."""
    return a.equals(0).select(n.equals(1).select(1, 0), n * y / a), 0


# These have the partial derivative by each operand.
PARTIALS: dict[str, Rule] = {
    **dict.fromkeys(("same", "cast", "nonzero"), lambda y, a: (1,)),
    "neg": lambda y, a: (-1,),
    "add": lambda y, a, b: (1, 1),
    "sub": lambda y, a, b: (1, -1),
    "mul": lambda y, a, b: (b, a),
    "truediv": lambda y, a, b: (inverse := 1 / b, -y * inverse),
    "square": lambda y, a: (a + a,),
    **dict.fromkeys(("abs", "fabs"), lambda y, a: ((a < 0).select(-1, 1),)),
    "copysign": lambda y, a, b: ((a < 0).select(-1, 1) * y.like(1).copysign(b), 0),
    **dict.fromkeys(("mod", "fmod"), lambda y, a, b: (1, ((y - a) / b).rint())),
    "degrees": lambda y, a: (180 / math.pi,),
    "radians": lambda y, a: (math.pi / 180,),
    "exp": lambda y, a: (y,),
    "exp2": lambda y, a: (y * LOG_2,),
    "expm1": lambda y, a: (a.exp(),),
    "logaddexp": lambda y, a, b: ((a - y).exp(), (b - y).exp()),
    "sin": lambda y, a: (a.cos(),),
    "cos": lambda y, a: (-a.sin(),),
    "tan": lambda y, a: (1 + y * y,),
    "atan": lambda y, a: (1 / (1 + a * a),),
    "sinh": lambda y, a: (a.cosh(),),
    "cosh": lambda y, a: (a.sinh(),),
    "tanh": lambda y, a: (1 - y * y,),
    "asinh": lambda y, a: (1 / a.hypot(1),),
    "erf": lambda y, a: (ERF_SLOPE * (-a * a).exp(),),
    "erfc": lambda y, a: (-ERF_SLOPE * (-a * a).exp(),),
    "gamma": lambda y, a: (y * digamma_of_any(a),),
    "lgamma": lambda y, a: (digamma_of_any(a),),
    "whole_power": _whole_power,
    "ldexp": lambda y, a, n: (n.exp2(), 0),
}
# Likewise, but a partial may be infinite at a point that trials reach, as that of a root is at 0. It then
# counts only if the operand's tangent is not 0.
SINGULAR: dict[str, Rule] = {
    "sqrt": lambda y, a: (0.5 / y,),
    "cbrt": lambda y, a: (1 / (3 * y * y),),
    "power": _power,
    "log": lambda y, a: (1 / a,),
    "log2": lambda y, a: (1 / (a * LOG_2),),
    "log10": lambda y, a: (1 / (a * LOG_10),),
    "log1p": lambda y, a: (1 / (1 + a),),
    "hypot": lambda y, a, b: (a / y, b / y),
    "asin": lambda y, a: (1 / ((1 - a) * (1 + a)).sqrt(),),
    "acos": lambda y, a: (-1 / ((1 - a) * (1 + a)).sqrt(),),
    "atan2": lambda y, a, b: (b / (a * a + b * b), -a / (a * a + b * b)),
    "acosh": lambda y, a: (1 / ((a - 1) * (a + 1)).sqrt(),),
    "atanh": lambda y, a: (1 / ((1 - a) * (1 + a)),),
    # Its second operand is 1 less the first.
    "half_normal_quantile": lambda y, a, b: (math.sqrt(math.pi / 2) * (0.5 * y * y).exp(), 0),
}
# These give one of their operands.
CHOOSING = "min", "max", "minimum", "maximum", "fmin", "fmax"
# The result of these is constant between jumps.
STEPS = """lt le gt ge int floor ceil round float_floor float_ceil float_trunc rint round_to round_decimal
floordiv sign signbit""".split()
# These are smooth between jumps, which come with the operand in this place, or with either for None.
WITH_JUMPS = {"mod": None, "fmod": None, "copysign": 1}
