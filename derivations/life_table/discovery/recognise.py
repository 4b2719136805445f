"""From a printed table to the subject of an audit."""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from math import ceil, log10

from sympy import Expr, Rational, Symbol

from derivations.life_table.discovery import notes
from derivations.life_table.discovery.choice import Choice, choose
from derivations.life_table.discovery.grid import Grid
from derivations.life_table.discovery.growth import WITHOUT_INTEREST, Family
from derivations.life_table.discovery.rate import Rate, quoted
from derivations.life_table.discovery.relations import relations
from derivations.life_table.discovery.search import families
from derivations.life_table.discovery.trial import Part, Trial
from derivations.life_table.discovery.working import allow_for_working
from derivations.life_table.discovery.writing import Naming, written
from derivations.life_table.symbols import ROLES, i, l, x
from exact.audit.index import true_rows
from exact.audit.subject import Subject
from exact.reading.table import PrintedTable
from exact.sheet.column import Column
from exact.sheet.sheet import Sheet


def recognise(table: PrintedTable, interest: Fraction | None = None) -> Subject | None:
    """The life-table laws that the columns obey, or `None` if they obey none."""
    rows = true_rows(table)
    if len(rows) < 3:
        return None
    grid = Grid(table, rows)
    found = families(grid, interest)
    rates = _rates(found)
    overridden = interest is not None and all(rate.value != interest for rate in rates)
    columns: dict[int, Column] = {}
    identities: list[Column] = []
    inferred: list[str] = []
    for family, naming in zip(found, _namings(found, rates), strict=True):
        held, ending = relations(grid, family)
        usual = choose(held, family.inherited)
        choice = allow_for_working(usual)
        radix = _radix(grid, family, choice)
        for name, part in family.own.items():
            column = Column(naming.columns[name])
            if name in choice.own:
                column = written(choice.own[name], naming)
            if name == l.name and radix is not None and not column.is_input:
                column = replace(column, first=Rational(radix))
            columns[part.series.place] = _described(column, name, part, family.is_named)
        identities += [written(relation, naming) for relation in choice.identities]
        inferred += notes.roles(family)
        if not (overridden and family.rate in rates[:1]):
            inferred += notes.interest(family, interest, len(rates) == 1)
        inferred += notes.extremes(grid, family, ending, radix)
        inferred += notes.assumptions(grid, usual)
    if not identities and all(column.is_input for column in columns.values()):
        return None
    if overridden and interest is not None:
        inferred.insert(0, notes.misfit(interest, rates[0] if rates else None))
        rates[:1] = [rate._replace(value=interest) for rate in rates[:1]]
    ordered = [columns[place] for place in sorted(columns)]
    sheet = Sheet(
        x.name,
        sorted(ordered, key=lambda column: not column.is_input),  # as a sheet file lists them
        parameters=_parameters(rates),
        rows=rows,
        title=table.title,
        heading=table.index.heading,
    )
    return Subject(
        table=table,
        sheet=sheet,
        identities=tuple(
            each for column in ordered for each in identities if each.name == column.name
        ),
        interest=rates[0].value if rates else None,
        inferred=tuple(dict.fromkeys(inferred)),
    )


def _rates(found: Sequence[Family]) -> list[Rate]:
    """From left to right. The first is the table's."""
    places = (
        (part.series.place, family.rate)
        for family in found
        for role, part in family.own.items()
        if family.rate and role not in WITHOUT_INTEREST
    )
    return list(dict.fromkeys(rate for _, rate in sorted(places)))


def _numbered(name: str, count: int) -> str:
    ending = {1: "nd", 2: "rd"}.get(count, "th")
    return f"{name}_{count + 1}{ending}" if count else name


def _namings(found: Sequence[Family], rates: Sequence[Rate]) -> list[Naming]:
    """A role that comes again is numbered: `qx`, `qx_2nd`."""
    parts = [item for family in found for item in family.own.items()]
    names: dict[Part, str] = {}
    seen: Counter[str] = Counter()
    for role, part in sorted(parts, key=lambda item: item[1].series.place):
        names[part] = _numbered(role, seen[role])
        seen[role] += 1
    return [
        Naming(
            {role: names[part] for role, part in family.cast.items()},
            _numbered(i.name, rates.index(family.rate) if family.rate in rates else 0),
        )
        for family in found
    ]


def _parameters(rates: Sequence[Rate]) -> dict[str, Expr]:
    parameters = {}
    for count, rate in enumerate(rates):
        value = Rational(rate.value)
        if rate.quotation:
            name = _numbered(quoted.name, count)
            parameters[name], value = (
                value,
                rate.formula.xreplace({quoted: Symbol(name, real=True)}),
            )
        parameters[_numbered(i.name, count)] = value
    return parameters


def _described(column: Column, role: str, part: Part, named: bool) -> Column:
    return replace(
        column,
        heading=part.series.column.heading,
        description=ROLES[role].meaning if named else "",
        latex=ROLES[role].latex if named and part.scale == 1 else "",
    )


def _radix(grid: Grid, family: Family, choice: Choice) -> Fraction | None:
    """The round number from which the survivors start, even where that cell is misprinted."""
    if l.name not in family.own:
        return None
    series = family.cast[l.name].series
    first, second = series.values[:2]
    options = [Fraction(10) ** ceil(log10(second))] if second >= 1 else []
    if first >= 1 and float(f"{first:.0e}") == first:
        options.insert(0, Fraction(int(first)))
    tests = [
        (relation.trial, row)
        for relation in (*choice.own.values(), *choice.identities)
        for row in relation.rows & {0, 1}
        if (series.place, 0) in relation.trial.cells(row)
    ]
    for radix in options:
        if radix == first and all(abs(trial.misses[row]) <= 1 for trial, row in tests):
            return radix
    for radix in options:
        mended = copy(series)
        mended.values, mended.place = [float(radix), *series.values[1:]], -int(radix)
        cast = {**family.cast, l.name: Part(mended)}
        misses = [Trial(grid, trial.form, cast, trial.rate).miss(row) for trial, row in tests]
        if 2 * sum(abs(miss) <= 1 for miss in misses) > len(misses):
            return radix
    return Fraction(int(first)) if first in options else None
