"""Spares the rows in which a law fails only because the publisher rounded along the way.

M = D − d·N is a theorem, but not of columns that were summed from rounded terms. So a law that is
a consequence of the definitions, and not one of them, needs a second witness or a clear miss.
"""

from collections.abc import Iterable
from dataclasses import replace

from derivations.life_table.discovery.choice import Choice
from derivations.life_table.discovery.forms import Form, usual_law
from derivations.life_table.discovery.growth import WITHOUT_INTEREST
from derivations.life_table.discovery.relations import Relation
from derivations.life_table.symbols import L, m, q

_CLEAR, _PLAIN, _GROSS = 2, 6, 200
"""Misses, in multiples of what the rounding of the printed cells allows."""
_NEARBY = 10
_NEARLY_ALL = 0.95


def allow_for_working(choice: Choice) -> Choice:
    every = (*choice.own.values(), *choice.identities)
    witnessed = _disputed(each for each in every if _defines(each.form))
    own = {
        role: each if _is_scatter(each) else _cleared(each, witnessed)
        for role, each in choice.own.items()
    }
    witnessed |= _disputed(own.values())
    by_hand = any(_is_total(each.form) and _is_exact(each) for each in own.values())
    identities = []
    for each in choice.identities:
        theorem = each.rows and each.form.role in own and not _defines(each.form)
        if not (by_hand and theorem) or _is_exact(each):
            identities.append(_cleared(each, witnessed))
        elif rest := each.beyond(own[each.form.role]):
            identities.append(_cleared(rest, witnessed))
    return Choice(own, identities)


def _defines(form: Form) -> bool:
    if WITHOUT_INTEREST.issuperset(form.needs | {form.role}):
        return not form.approximate or form.role in (L.name, q.name, m.name)
    defining = form.law.stands_in or form.law is usual_law(form.role)
    return defining and all(each.role in WITHOUT_INTEREST for each in form.stand_ins)


def _is_total(form: Form) -> bool:
    return (form.role, "next") in form.cells and form.formula.is_Add and not form.stand_ins


def _is_exact(relation: Relation) -> bool:
    """Whether the printed cells themselves obey it, to the last digit, but for misprints."""
    sizes = (abs(relation.trial.misses[row]) for row in relation.rows)
    within = [size for size in sizes if size <= 1]
    return len(within) > 10 and within.count(0) >= _NEARLY_ALL * len(within)


def _disputed(relations: Iterable[Relation]) -> set[tuple[int, int]]:
    return {
        cell
        for each in relations
        for row in each.rows
        if abs(each.trial.misses[row]) > 1
        for cell in each.trial.cells(row)
    }


def _cleared(relation: Relation, witnessed: set[tuple[int, int]]) -> Relation:
    """Without the misses that have no witness, and are small or no greater than others nearby."""
    if _defines(relation.form):
        return relation
    alone = {
        row: abs(miss)
        for row, miss in relation.trial.misses.items()
        if abs(miss) > 1 and witnessed.isdisjoint(relation.trial.cells(row))
    }

    def noise(row: int) -> bool:
        others = (alone.get(row + k, 0) for k in range(-_NEARBY, _NEARBY + 1) if abs(k) > 1)
        alike = sum(alone[row] / 8 < size < _GROSS for size in others)
        small = _PLAIN if alike or relation.form.approximate else _CLEAR
        return alone[row] <= small or alike > 2

    return replace(relation, rows=relation.rows - {row for row in alone if noise(row)})


def _is_scatter(relation: Relation) -> bool:
    """Whether it misses so often, and so little, that the audit takes that for the column's way."""
    missed = [abs(miss) for miss in relation.trial.misses.values() if abs(miss) > 1]
    return sum(size <= 2 for size in missed) > max(len(relation.rows) / 4, 0.8 * len(missed))
