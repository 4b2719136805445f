"""Gives roles to a table's columns. The seed that explains the most columns is the right one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from derivations.life_table.discovery.grid import Grid, Series
from derivations.life_table.discovery.growth import WITHOUT_INTEREST, Family, Growth, unused
from derivations.life_table.discovery.timing import one_timing
from derivations.life_table.discovery.trial import Part
from derivations.life_table.symbols import ROLES, D, L, N, S, due, l, m, one_in, p, q, sum_l

_BY_HEADING = (L.name, N.name, S.name, "Mx", "Cx")
"""Seeds that no numbers tell from l or D."""
_SEEDS = (*(column.name for column in (l, q, D, p, m, due)), *_BY_HEADING)
_RARE = (sum_l.name, one_in.name)
_REACH = 24
"""A family's columns lie at most this far from its seed."""
_ENOUGH = 5
"""So many columns bound by laws have their roles: none is tried as an unlikely seed."""
_PATIENCE, _CLOSE = 15_000, 3
"""After so many trials of seeds that led nowhere, a seed is tried on its close neighbours only."""

Seed = tuple[str, Part]


def families(grid: Grid, given: Fraction | None) -> list[Family]:
    growth = Growth(grid, [] if given is None else [given])
    free = [series for series in grid.series if len(series.filled) >= 2]
    grown: dict[Seed, list[Family]] = {}
    found: list[Family] = []
    while best := _best_population(growth, free, grown):
        found += best
        free = unused(free, *best)
        growth.preferred += [family.rate.value for family in best if family.rate]
    for place, family in enumerate(found):
        family = growth.grow(family, free, partly=True)
        found[place] = replace(family, cast=one_timing(grid, family.cast, family.rate))
        free = unused(free, family)
    return found


def _seeds(free: Sequence[Series]) -> Iterator[Seed]:
    """Those that a heading suggests come first, then survivors that start from a round number."""
    options = [
        (-series.hint(ROLES[name]) - 0.4 * (name == l.name and series.starts_round), name, series)
        for name in _SEEDS
        for series in free
    ]
    for doubt, name, series in sorted(options, key=lambda option: option[0]):
        falling = series.falls and name not in _BY_HEADING
        if doubt < 0 or name in (q.name, p.name, m.name) or falling:
            for scale in series.scales(ROLES[name])[: 1 if series.high <= 1 else 3]:
                yield name, Part(series, Fraction(scale))


def _best_population(
    growth: Growth, free: list[Series], grown: dict[Seed, list[Family]]
) -> list[Family]:
    """The families, one for each rate, of the seed that explains the most."""
    best: list[Family] = []
    roles: dict[Series, str] = {}
    highest = 0.0
    for seed in _seeds(free):
        name, series = seed[0], seed[1].series
        likely = series.hint(ROLES[name]) or (name == l.name and series.starts_round)
        usual = len(roles) >= _ENOUGH and not any(each in _RARE for each in roles.values())
        settled = series in roles and usual and not likely
        if settled or roles.get(series) == name:
            continue
        if seed not in grown or any(part.series not in free for _, part in _parts(grown[seed])):
            if growth.wasted > _PATIENCE * (4 if likely else 2):
                continue
            reach, before = _REACH if growth.wasted < _PATIENCE else _CLOSE, len(growth.tried)
            near = [each for each in free if abs(each.place - series.place) <= reach]
            grown[seed] = _population(growth, Family(dict([seed])), near)
            if len(_parts(grown[seed])) == 1:
                growth.wasted += len(growth.tried) - before + 3 * len(near) ** 2 // 2
        parts = _parts(grown[seed])
        merit = sum(map(_merit, grown[seed]))
        if len(parts) > 1 and merit > highest:
            best, highest = grown[seed], merit
            roles = {part.series: role for role, part in parts}
            named = sum(part.series.hint(ROLES[role]) for role, part in parts)
            if (likely and len(parts) == len(free)) or named >= _ENOUGH - 1:
                break
    return best


def _merit(family: Family) -> float:
    """A point a column, and less for a role that nothing but a sum or a quotient suggests."""
    merit = -0.6 if family.rate and family.rate.value < 0 else 0
    for name, part in family.own.items():
        if hint := part.series.hint(ROLES[name]):
            merit += 1 + 0.4 * hint
        elif family.rate is None and name not in WITHOUT_INTEREST:
            merit += 0.3
        else:
            merit += 1 - 0.3 * (name in _RARE) - 0.3 * part.series.denies(ROLES[name])
    return merit


def _parts(found: Sequence[Family]) -> list[Seed]:
    return [item for family in found for item in family.own.items()]


def _population(growth: Growth, seed: Family, near: list[Series]) -> list[Family]:
    found = [growth.grow(seed, near)]
    shared = {name: part for name, part in found[0].cast.items() if name in WITHOUT_INTEREST}
    while found[-1].rate is not None and shared:
        other = growth.grow(Family(shared, inherited=frozenset(shared)), unused(near, *found))
        if not other.own:
            break
        found.append(other)
    return found
