"""Which relation is each column's own formula, and which are further identities."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from derivations.life_table.decrements import ALONE, CHANCES, EXITS
from derivations.life_table.discovery.forms import LAWS
from derivations.life_table.discovery.relations import Relation
from derivations.life_table.symbols import (
    L,
    T,
    a,
    d,
    deaths,
    e,
    e_curtate,
    exposure,
    f,
    l,
    life_estate,
    m,
    p,
    q,
    sum_l,
    sum_l_after,
)

_GIVEN = (deaths, exposure, a, f, *ALONE)
_STARTS = (
    (*_GIVEN, *CHANCES, m, q, p, l, *EXITS, d, L),
    (*_GIVEN, *CHANCES, q, p, l, *EXITS, d, L, m),
    (*_GIVEN, *CHANCES, p, q, l, *EXITS, d, L, m),
    (*_GIVEN, *EXITS, l, d, *CHANCES, q, p, L, m),
)
_REST = (
    *(T, sum_l, sum_l_after, e_curtate, e),
    *(law.column for law in LAWS if law.column != life_estate),
    life_estate,
)
_ORDERS = [
    {name: place for place, name in enumerate(dict.fromkeys(each.name for each in start + _REST))}
    for start in _STARTS
]
"""The orders in which publishers compute: from m, q, p or from l."""


class Choice(NamedTuple):
    own: dict[str, Relation]
    identities: list[Relation]


def choose(found: Sequence[Relation], inherited: frozenset[str]) -> Choice:
    """The order whose formulas reproduce the most printed digits is the publisher's."""
    agreements = {relation: relation.agreement for relation in found}
    own: dict[str, Relation] = {}
    highest = -1.0
    for order in _ORDERS:
        tried = _own(agreements, order, inherited)
        total = sum(agreements[relation] for relation in tried.values())
        if total > highest + 0.25:
            own, highest = tried, total
    used = {relation.form.footprint: relation for relation in own.values()}
    identities = []
    for relation in found:
        twin = used.setdefault(relation.form.footprint, relation)
        usual = own.get(relation.form.role)
        if usual is relation:
            continue
        if relation.form.law.spare:
            if usual and twin is relation and (rest := relation.beyond(usual)):
                identities.append(rest)
        elif twin is relation:
            identities.append(relation)
        elif relation.closes is not None and twin.closes is None:
            identities.append(replace(relation, rows=frozenset()))
            used[relation.form.footprint] = relation
    return Choice(own, identities)


def _own(
    agreements: dict[Relation, float], order: dict[str, int], inherited: frozenset[str]
) -> dict[str, Relation]:
    """For each column the usual law on earlier columns, unless another agrees clearly better."""
    own: dict[str, Relation] = {}
    for relation in sorted(agreements, key=lambda each: each.form.law.spare):
        form = relation.form
        if form.role in inherited or any(order[name] > order[form.role] for name in form.needs):
            continue
        usual = own.setdefault(form.role, relation)
        trimmed = len(usual.rows) < 0.9 * len(usual.trial.misses)
        fuller = trimmed and len(relation.rows) > 1.1 * len(usual.rows)
        second_best = form.law.spare or form.approximate > usual.form.approximate
        closer = agreements[relation] > agreements[usual] + 0.1 and not second_best
        if fuller or (closer and len(relation.rows) >= 0.95 * len(usual.rows)):
            own[form.role] = relation
    return own
