"""Write the widths of the inscribed ziggurats' layers in primitives/layers.py.

    python scripts/fit_layers.py

Each layer is a rectangle with 1 / PLACES of the law's mass, whose upper right corner is on the density.
They are stacked for as long as one more fits. The values of edition 2 depend on every digit here.
"""

from pathlib import Path

import mpmath as mp
from fit_coefficients import Function, literal

TARGET = Path(__file__).parents[1] / "kernels/nrng_kernels/primitives/layers.py"
PLACES = 2048
FAR = 20  # wider than any layer
STEP = 0.99  # by which a width is shrunk in the search for one that is too narrow


def widths(density: Function, mass: mp.mpf) -> list[mp.mpf]:
    """Each is the larger root for the floor that the rounded widths below it give."""
    area, floor, found = mass / PLACES, mp.mpf(0), [mp.mpf(FAR)]

    def spare(x: mp.mpf) -> mp.mpf:
        return x * (density(x) - floor) - area

    while True:
        narrow = found[-1]
        while spare(narrow) < 0:
            if (narrow := narrow * STEP) < area:
                return found[1:]
        root = mp.findroot(spare, (narrow, narrow / STEP), solver="anderson")
        found.append(mp.mpf(float(root)))
        floor += area / found[-1]


def main() -> None:
    laws = {
        "NORMAL": (lambda x: mp.exp(-x * x / 2), mp.sqrt(mp.pi / 2)),
        "EXPONENTIAL": (lambda x: mp.exp(-x), mp.mpf(1)),
    }
    lines = ['"""Written by scripts/fit_layers.py: the widths of layers, from the bottom up."""']
    lines += ["", "# fmt: off", f"PLACES = {PLACES}"]
    lines += [f"{name}_WIDTHS = {literal(widths(*law), '')}" for name, law in laws.items()]
    TARGET.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
