"""The laws that a family's columns obey, the rows in which each holds, and how the table ends."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from math import isnan

from derivations.life_table.discovery import causes
from derivations.life_table.discovery.extent import extent
from derivations.life_table.discovery.forms import Form, forms
from derivations.life_table.discovery.grid import Grid
from derivations.life_table.discovery.growth import Family
from derivations.life_table.discovery.trial import Trial
from derivations.life_table.symbols import ROLES, L, a, d, f, l, m, p, q

_WITHIN_THE_YEAR = {column.name for column in (q, p, d, m, a, f)}
_FEW_LEFT = 4
_CLOSE = 10


class Ending(Enum):
    CLOSED = auto()
    """Nobody outlives the last row."""
    OPEN = auto()
    """The last row's totals take in all later ages, and its rates may not."""
    CUT = auto()
    """The table stops, and its sums ran on."""


@dataclass(frozen=True)
class Relation:
    trial: Trial
    rows: frozenset[int]
    """Where it is meant to hold, among the rows in which it has a value."""
    closes: int | None = None
    """The row in which it holds with nobody left afterwards."""
    closes_wrongly: bool = False
    """It should hold there, and does not."""

    @property
    def form(self) -> Form:
        return self.trial.form

    @property
    def held(self) -> int:
        return sum(abs(self.trial.misses[row]) <= 1 for row in self.rows)

    @property
    def agreement(self) -> float:
        """The share of its column that it reproduces to the last digit."""
        return sum(not self.trial.misses[row] for row in self.rows) / len(self.trial.series.filled)

    def beyond(self, other: "Relation") -> "Relation | None":
        """In the rows where the other has no value, as where it would divide by an l of 0."""
        rows = self.rows - other.trial.misses.keys()
        return Relation(self.trial, rows) if len(rows) > 2 else None


def relations(grid: Grid, family: Family) -> tuple[list[Relation], Ending]:
    cast, rate = family.cast, float(family.rate) if family.rate else None
    trials = [
        Trial(grid, form, cast, rate)
        for form in (*forms(frozenset(cast)), *causes.balances(cast))
        if form.role in cast
        and (rate is not None or not form.needs_rate)
        and not family.inherited >= form.needs | {form.role}
    ]
    trials = [trial for trial in trials if trial.promising()]
    exact = {trial: extent(trial) for trial in trials if not trial.form.approximate}
    disputed = {
        cell
        for trial, found in exact.items()
        if found.holds
        for row in found.failing
        for cell in trial.cells(row)
    }
    extents = {trial: exact.get(trial) or extent(trial, disputed) for trial in trials}
    sure = (trial for trial, found in extents.items() if found.holds and not found.doubtful)
    reached = {name for trial in sure for name, _ in trial.form.cells}
    held = [
        Relation(trial, found.rows)
        for trial, found in extents.items()
        if found.holds and not (found.doubtful and reached >= trial.form.needs | {trial.form.role})
    ]
    if not family.is_named:
        held = [each for each in held if _is_plain(each, family.is_denied)]
    return _ended(grid, family, _same_infancy(grid, _without_rivals(held)))


def _is_plain(relation: Relation, denied: bool) -> bool:
    """Between columns that may be anything, a law that only comes close is likely the wrong one."""
    misses = [abs(miss) for miss in relation.trial.misses.values() if abs(miss) > 1]
    if relation.form.approximate:
        return not misses
    return not denied or sum(miss < _CLOSE for miss in misses) < 3


def _without_rivals(found: Sequence[Relation]) -> list[Relation]:
    """Of the laws on the same cells, those that hold in the most rows."""
    held = [relation.held for relation in found]
    most: dict[object, int] = {}
    for relation, count in zip(found, held, strict=True):
        most[relation.form.footprint] = max(count, most.get(relation.form.footprint, 0))
    return [
        relation
        for relation, count in zip(found, held, strict=True)
        if count >= most[relation.form.footprint] - (0 if relation.form.approximate else 2)
    ]


def _same_infancy(grid: Grid, found: Sequence[Relation]) -> list[Relation]:
    """A first year that one approximate law misses is special for those that pass it by luck."""
    missed = [
        each for each in found if each.form.approximate and abs(each.trial.misses.get(0, 0)) > 1
    ]
    special = grid.rows[0] == 0 and missed and not any(0 in each.rows for each in missed)
    return [
        replace(each, rows=each.rows - {0}) if special and each.form.approximate else each
        for each in found
    ]


def _closing(relation: Relation) -> tuple[Trial, int] | None:
    """The law without its next row, tried where its column ends."""
    trial, form = relation.trial, relation.form.closed
    row = trial.series.filled[-1]
    if form is None or row in trial.misses or row - 1 not in relation.rows:
        return None
    if row in trial.grid.extinct[1:]:
        return None
    closing = Trial(trial.grid, form, trial.cast, trial.rate)
    return None if isnan(closing.miss(row)) else (closing, row)


def _ending(grid: Grid, closings: Sequence[tuple[Trial, int]]) -> Ending:
    exact = [(trial, row) for trial, row in closings if not trial.form.approximate]
    held = [trial.digits(row) for trial, row in closings if abs(trial.miss(row)) <= 1]
    failed = [(trial, row) for trial, row in exact if abs(trial.miss(row)) > 1]
    label = grid.table.index.cells[-1]
    if sum(held) < 1.5:
        return Ending.OPEN if label and label.open_ended else Ending.CUT
    if not failed:
        return Ending.CLOSED
    if max(held) < 2:
        return Ending.OPEN
    one_misprint = set.intersection(*(trial.cells(row) for trial, row in failed))
    ordinary = any(_continues(trial, row) for trial, row in failed)
    outvoted = len(held) + len(failed) > 2 and one_misprint and not ordinary
    return Ending.CLOSED if outvoted else Ending.OPEN


def _continues(trial: Trial, row: int) -> bool:
    """Whether a last q or p is like the one before, as a single year's would be."""
    before, last = trial.series.values[row - 1 : row + 1]
    like = before / 2 <= last <= 2 * before and last < trial.cast[trial.form.role].scale
    return trial.form.role in (q.name, p.name) and like


def _ended(grid: Grid, family: Family, found: Sequence[Relation]) -> tuple[list[Relation], Ending]:
    closings = [_closing(relation) for relation in found]
    last = max((relation.trial.series.filled[-1] for relation in found), default=0)
    ending = _ending(grid, [each for each in closings if each and each[1] >= last - 1])
    final = ending is not Ending.CUT or _all_die(family, last)
    coarse = _few_left(family, last) if l.name in family.cast else final
    result = []
    for relation, closing in zip(found, closings, strict=True):
        rows = relation.rows
        if final:
            rows -= {row for row in (last - 1, last) if _excused(relation, row, last, ending)}
        if coarse and l.name not in relation.form.needs:
            rows -= {row for row in range(last - _FEW_LEFT, last) if _is_coarse(relation, row)}
        closes, holds = None, True
        if closing:
            trial, row = closing
            certain = ending is Ending.CLOSED and row == last and not trial.form.approximate
            holds = abs(trial.miss(row)) <= 1 and (
                ending is not Ending.CUT or trial.digits(row) > 1
            )
            closes = row if certain or holds else None
        result.append(Relation(relation.trial, rows, closes, closes is not None and not holds))
    return result, ending


def _all_die(family: Family, row: int) -> bool:
    values = {name: part.series.values[row] / part.scale for name, part in family.cast.items()}
    everyone = l.name in values and values.get(d.name) == values[l.name]
    return everyone or values.get(q.name) == 1 or values.get(p.name) == 0


def _few_left(family: Family, row: int) -> bool:
    """Whether the survivors are down to two digits."""
    series = family.cast[l.name].series
    return series.values[row] < 200 * series.halves[row]


def _is_coarse(relation: Relation, row: int) -> bool:
    """Whether a miss may come from dividing by the last few survivors, once rounded."""
    trial, form = relation.trial, relation.form
    if ROLES[form.role].shape == "falling" or (form.role, "next") not in form.cells:
        return False
    size = trial.series.values[row] / trial.cast[form.role].scale
    return abs(trial.misses.get(row, 0)) > 1 and abs(trial.residual(row, trial.rate)) < size / 2


def _excused(relation: Relation, row: int, last: int, ending: Ending) -> bool:
    """Whether a law fails only because the last interval is not like the others."""
    trial, form = relation.trial, relation.form
    if abs(trial.misses.get(row, 0)) <= 1:
        return False
    if row < last:
        return form.approximate and (L.name, "next") in form.cells
    names = {name for name, _ in form.cells}
    for name in names & {q.name, p.name}:
        if trial.cast[name].series.values[last] > trial.cast[name].scale:
            return False  # no interval makes a chance exceed 1
    for name in names & {a.name, f.name}:
        before, final = trial.cast[name].series.values[last - 1 : last + 1]
        if final in (0, before):
            return True
    return form.approximate or (ending is Ending.OPEN and not names.isdisjoint(_WITHIN_THE_YEAR))
