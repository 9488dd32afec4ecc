"""Write the polynomial coefficients and ziggurat edges in primitives/coefficients.py.

    python scripts/fit_coefficients.py

Each polynomial interpolates at Chebyshev nodes, which is within a bit of the best possible.
The values that seeds give depend on every digit here.
"""

import textwrap
from collections.abc import Callable, Iterable
from pathlib import Path

import mpmath as mp

TARGET = Path(__file__).parents[1] / "kernels/nrng_kernels/primitives/coefficients.py"
LAYERS = 1024
mp.mp.dps = 70
Function = Callable[[mp.mpf], mp.mpf]


def fit(function: Function, low: float, high: float, terms: int) -> list[mp.mpf]:
    """Coefficients from the constant term up."""
    middle, half = (mp.mpf(low) + high) / 2, (mp.mpf(high) - low) / 2
    nodes = [middle + half * mp.cospi((k + mp.mpf(0.5)) / terms) for k in range(terms)]
    nodes = [x if abs(x) > 1e-20 else mp.mpf(1e-20) for x in nodes]  # removable singularities
    powers = mp.matrix([[x**k for k in range(terms)] for x in nodes])
    return list(mp.lu_solve(powers, mp.matrix([function(x) for x in nodes])))


def in_square(function: Function) -> Function:
    return lambda z: function(mp.sqrt(z))


def quantile_ratio(w: mp.mpf) -> mp.mpf:
    """The normal quantile of (1 + x) / 2, over x, where w = -log(1 - x^2)."""
    x = mp.sqrt(-mp.expm1(-w))
    return mp.sqrt(2) * mp.erfinv(x) / x


def scaled_erfc(x: mp.mpf) -> mp.mpf:
    return (1 + 2 * x) * mp.exp(x * x) * mp.erfc(x)


def two_over_pi_words() -> list[int]:
    """A word of zeros, and then enough of its binary digits to reduce the largest float."""
    count = 20
    with mp.workprec(64 * count + 64):
        digits = int(mp.ldexp(2 / mp.pi, 64 * (count - 1)))
    return [digits >> 64 * place & 2**64 - 1 for place in reversed(range(count))]


def stirling_error(n: mp.mpf) -> mp.mpf:
    return mp.loggamma(n + 1) - (n + 0.5) * mp.log(n) + n - mp.log(2 * mp.pi) / 2


def ziggurat(density: Function, inverse: Function, tail: Function, guess: float) -> list[mp.mpf]:
    """Right edges of layers of equal area, from the base (as if it were a rectangle) to 0."""

    def edges(r: mp.mpf) -> tuple[list[mp.mpf], bool]:
        area = r * density(r) + tail(r)
        found = [area / density(r), r]
        while len(found) <= LAYERS:
            height = density(found[-1]) + area / found[-1]
            if height >= 1:
                return found, True
            found.append(inverse(height))
        return found, False

    low, high = mp.mpf(guess) - 1, mp.mpf(guess) + 1
    for _ in range(90):
        middle = (low + high) / 2
        low, high = (middle, high) if edges(middle)[1] else (low, middle)
    return [*edges(high)[0][:LAYERS], mp.mpf(0)]


def literal(numbers: Iterable[mp.mpf], indent: str) -> str:
    text = " ".join(f"{float(x)!r}," for x in numbers)
    inner = indent + "    "
    return (
        f"(\n{textwrap.fill(text, 100, initial_indent=inner, subsequent_indent=inner)}\n{indent})"
    )


def main() -> None:
    s_max, r_max = 3 - 2 * 2**0.5, 0.3466
    # name: what it approximates, the function, its interval, and the terms for each float width
    polynomials: dict[str, tuple[str, Function, float, float, dict[int, int]]] = {
        "ATANH": ("(2 atanh(s) / s - 2) / s^2, in s^2",
                  in_square(lambda s: (2 * mp.atanh(s) / s - 2) / s**2), 0, s_max**2, {64: 7}),
        "LOG1P": ("(log(1 + f) - f) / f^2",
                  lambda f: (mp.log1p(f) - f) / f**2, 0.5**0.5 - 1, 2**0.5 - 1, {32: 9}),
        "EXPM1": ("(exp(r) - 1 - r) / r^2",
                  lambda r: (mp.expm1(r) - r) / r**2, -r_max, r_max, {32: 6, 64: 11}),
        "SINPI": ("sin(pi t) / t, in t^2",
                  in_square(lambda t: mp.sinpi(t) / t), 0, 1 / 16, {32: 4, 64: 7}),
        "COSPI": ("(cos(pi t) - 1) / t^2, in t^2",
                  in_square(lambda t: (mp.cospi(t) - 1) / t**2), 0, 1 / 16, {32: 4, 64: 7}),
        "ATAN": ("(atan(t) / t - 1) / t^2, in t^2",
                 in_square(lambda t: (mp.atan(t) / t - 1) / t**2), 0, 0.1716, {32: 5, 64: 11}),
        "QUANTILE_CENTRE": ("the normal quantile ratio, in w - 3.125",
                            lambda t: quantile_ratio(t + 3.125), -3.125, 3.125, {32: 11, 64: 25}),
        "QUANTILE_TAIL": ("the same, in sqrt(w) - 3.25",
                          lambda t: quantile_ratio((t + 3.25) ** 2), -0.75, 0.75, {32: 9, 64: 21}),
        "QUANTILE_FAR": ("the same, in sqrt(w) - 5.125",
                         lambda t: quantile_ratio((t + 5.125) ** 2), -1.125, 1.125, {32: 7, 64: 20}),
        "SIN": ("(sin(x) / x - 1) / x^2, in x^2",
                in_square(lambda x: (mp.sin(x) / x - 1) / x**2), 0, 0.617, {64: 7}),
        "COS": ("(cos(x) - 1 + x^2 / 2) / x^4, in x^2",
                in_square(lambda x: (mp.cos(x) - 1 + x**2 / 2) / x**4), 0, 0.617, {64: 6}),
        "ERF": ("erf(x) / x - 1, in x^2", in_square(lambda x: mp.erf(x) / x - 1), 0, 1, {64: 13}),
        "ERFC": ("(1 + 2 x) exp(x^2) erfc(x), in (x - 4) / (x + 4)",
                 lambda t: scaled_erfc(4 * (1 + t) / (1 - t)), -7 / 9, 0.75, {64: 22}),
        "LOG_GAMMA": ("log gamma(x) / ((x - 1) (x - 2)), in x - 1.5",
                      lambda t: mp.loggamma(t + 1.5) / (t * t - 0.25), -0.75, 0.75, {64: 30}),
    }  # fmt: skip
    lines = ['"""Written by scripts/fit_coefficients.py. Polynomials are keyed by float width."""']
    lines += ["", "# fmt: off"]
    for name, (meaning, function, low, high, widths) in polynomials.items():
        lines += [f"# {meaning}", f"{name}: dict[int, tuple[float, ...]] = {{"]
        for bits, terms in widths.items():
            lines.append(f"    {bits}: {literal(fit(function, low, high, terms), '    ')},")
        lines.append("}")
    tables = {
        "STIRLING_ERROR": [mp.mpf(0), *(stirling_error(mp.mpf(n)) for n in range(1, 16))],
        "NORMAL_EDGES": ziggurat(
            lambda x: mp.exp(-x * x / 2),
            lambda y: mp.sqrt(-2 * mp.log(y)),
            lambda r: mp.sqrt(mp.pi / 2) * mp.erfc(r / mp.sqrt(2)),
            guess=4,
        ),
        "EXPONENTIAL_EDGES": ziggurat(
            lambda x: mp.exp(-x), lambda y: -mp.log(y), lambda r: mp.exp(-r), guess=9.3
        ),
    }
    lines += [f"{name} = {literal(numbers, '')}" for name, numbers in tables.items()]
    words = textwrap.indent(textwrap.fill(", ".join(map(hex, two_over_pi_words())), 96), "    ")
    lines.append(f"TWO_OVER_PI_WORDS = (\n{words},\n)")
    TARGET.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
