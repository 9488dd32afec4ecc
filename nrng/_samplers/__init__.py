"""The declaration of each sampler of single numbers, in a file for each family.

`scripts/generate.py` writes all that follows from these. No program imports them, and they import
nothing from the rest of `nrng`, so that the script works while the generated code is out of date.
"""

from . import closed_form, counts, gamma, normal, uniform

SAMPLERS = {
    sampler.name: sampler
    for family in (uniform, normal, closed_form, gamma, counts)
    for sampler in family.SAMPLERS
}
