"""Finds the columns that are the causes of exit in a multiple-decrement table."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from sympy import IndexedBase

from derivations.life_table import decrements
from derivations.life_table.discovery.extent import extent
from derivations.life_table.discovery.forms import Form, plain_form
from derivations.life_table.discovery.grid import Grid, Series
from derivations.life_table.discovery.trial import Cast, Part, Trial
from derivations.life_table.symbols import d, l, q

_CANDIDATES = 9
_LEAST_DIGITS = 0.9


def _forms(causes: tuple[IndexedBase, ...], cast: Cast) -> Iterator[Form]:
    for law in decrements.balances(causes):
        if law.column.name in cast:
            yield plain_form(law)


def balances(cast: Cast) -> Iterator[Form]:
    """The balances of the causes that have been found."""
    for kind in decrements.KINDS:
        causes = tuple(column for column in kind if column.name in cast)
        if len(causes) > 1:
            yield from _forms(causes, cast)


def best_causes(grid: Grid, cast: Cast, left: Sequence[Series]) -> dict[str, Part]:
    """The fewest columns that balance the most rows."""
    best: dict[str, Part] = {}
    highest = 0.65
    for kind in decrements.KINDS:
        if kind[0].name in cast:
            continue
        parts = _candidates(kind, cast, left)
        for count in range(2, min(len(parts), decrements.MOST) + 1):
            form = next(_forms(kind[:count], cast), None)
            for chosen in combinations(parts, count) if form else ():
                found = {column.name: part for column, part in zip(kind, chosen, strict=False)}
                trial = Trial(grid, form, {**cast, **found}, None)  # type: ignore[arg-type]
                if _is_telling(trial, chosen) and (share := extent(trial).share) > highest:
                    best, highest = found, share
    return best


def _is_telling(trial: Trial, causes: Sequence[Part]) -> bool:
    """Any small columns balance a total that hardly moves, and 0 may be added to anything."""
    if not trial.promising() or trial.surprise() < _LEAST_DIGITS:
        return False
    rounding = min(trial.series.halves[row] for row in trial.series.probes)
    least = rounding / trial.cast[trial.form.role].scale
    if trial.form.role == l.name and decrements.EXITS[0].name not in trial.form.needs:
        least /= trial.series.high  # these are rates, which l multiplies
    largest = (
        max(part.series.values[row] for row in part.series.filled) / part.scale for part in causes
    )
    return all(value > least for value in largest)


def _candidates(kind: Sequence[IndexedBase], cast: Cast, left: Sequence[Series]) -> list[Part]:
    if kind is decrements.EXITS:
        most = cast[l.name].series.high if l.name in cast else 0
        parts = [Part(series) for series in left if series.typical >= 0 and series.high < most / 2]
        whole = cast.get(d.name)
    else:
        usual = cast[q.name].scale if q.name in cast else Fraction(1)
        parts = [Part(series, max(Fraction(series.stated_scale), usual)) for series in left]
        parts = [part for part in parts if 0 <= part.series.high <= part.scale]
        whole = cast.get(q.name)
    return [part for part in parts if whole is None or _within(part, whole)][:_CANDIDATES]


def _within(part: Part, whole: Part) -> bool:
    """Whether it is no larger in most rows, as one cause among several is."""
    ratio, own, total = float(whole.scale / part.scale), part.series.values, whole.series.values
    rows = whole.series.probes
    return sum(own[row] * ratio > total[row] for row in rows) <= len(rows) // 3
