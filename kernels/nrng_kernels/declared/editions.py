"""Editions: named sets of values. Edition 2 runs a *twin* in the place of each spec of single numbers.

A twin is the same algorithm on the words of tiles, and so with their ziggurats. Twins of counts search
outward where edition 1 has an alias table. A Dirichlet or multinomial sample gets a stream of its own.
All other specs give the same values in both editions.
"""

import dataclasses

from ..engine import with_a_stream_for_each_sample
from ..spec import Spec
from ..specs.alias import Tabulated
from ..specs.beta import beta, with_small_shapes
from ..specs.guided import Searched, guided
from ..tables import guide
from . import METHODS, Method, dirichlet, multinomial

EDITIONS = 1, 2
_OTHER_DRAWS = {beta.draw: with_small_shapes}


def _twin(spec: Spec) -> Spec:
    """Lanes that are set aside have no tile. A count's search needs none, and other specs set none aside."""
    draw = _OTHER_DRAWS.get(spec.draw, spec.draw)
    twin = dataclasses.replace(spec, name=f"{spec.name}_tiled", draw=draw, tiled=True)
    if isinstance(table := spec.specialise, Tabulated):
        return dataclasses.replace(
            twin, specialise=Searched(table.ratios, table.chance, table.kinds)
        )
    return dataclasses.replace(twin, minority=None)


TWINS = {
    spec: _twin(spec)
    for method in METHODS.values()
    if method.elementwise
    for spec in method.choices.values()
    if spec.words_of is None
} | {
    spec: with_a_stream_for_each_sample(spec)
    for spec in (*dirichlet.specs, multinomial.spec)
    if not spec.single
}


def in_edition(spec: Spec, edition: int) -> Spec:
    return spec if edition == 1 else TWINS.get(spec, spec)


def method_in_edition(method: Method, edition: int) -> Method:
    """With the specs and routines that it runs there."""
    if edition == 1 or not method.specs:
        return method
    choices = {key: in_edition(x, edition) for key, x in method.choices.items()}
    other = Method(choices, *(() if method.elementwise else method.routines))
    if isinstance(search := other.spec.specialise, Searched):
        other.specs.append(guided)
        other.routines += [search.describe, guide.build]
    return other
