"""From one column taken on trial, each law that holds brings in another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations

from derivations.life_table import decrements, survival
from derivations.life_table.discovery import causes, match
from derivations.life_table.discovery.forms import Form, forms, pair_forms
from derivations.life_table.discovery.grid import Grid, Series
from derivations.life_table.discovery.match import Match
from derivations.life_table.discovery.rate import Rate
from derivations.life_table.discovery.trial import Cast, Part, Trial
from derivations.life_table.symbols import ROLES, L, T, discount, e, l, p, q

WITHOUT_INTEREST = decrements.NAMES.union(law.column.name for law in survival.LAWS)
_PAIR_REACH = 6


@dataclass(frozen=True)
class Family:
    """Columns that belong to one population and at most one rate of interest."""

    cast: Cast
    rate: Rate | None = None
    inherited: frozenset[str] = frozenset()
    """The roles that it shares with an earlier family."""

    @property
    def own(self) -> dict[str, Part]:
        return {name: part for name, part in self.cast.items() if name not in self.inherited}

    @property
    def is_denied(self) -> bool:
        """Whether a column is headed with the symbol of something else than its role."""
        return any(part.series.denies(ROLES[name]) for name, part in self.cast.items())

    @property
    def is_named(self) -> bool:
        """Whether the columns are known to be what their roles say.

        Sums and quotients alone do not show it: N, S and R are related just as D, N and M are.
        """
        parts = [(part.series, ROLES[name]) for name, part in self.cast.items()]
        denied = self.is_denied
        if not denied and sum(series.hint(role) for series, role in parts) >= len(parts) / 2:
            return True
        names, survivors = self.cast.keys(), self.cast.get(l.name)
        if survivors and survivors.series.starts_round:
            return len(parts) > 2
        lives = not names.isdisjoint((l.name, q.name, p.name))
        years = e.name in names and not names.isdisjoint((L.name, T.name))
        valued = self.rate is not None and bool(names - WITHOUT_INTEREST - {discount.name})
        return lives and (years or len(parts) > 5 or (valued and not denied))


def unused(columns: Sequence[Series], *found: Family) -> list[Series]:
    taken = {part.series for family in found for part in family.cast.values()}
    return [series for series in columns if series not in taken]


class Growth:
    """Remembers what it has tried, since the same law meets the same columns from many seeds."""

    def __init__(self, grid: Grid, preferred: list[Fraction]) -> None:
        self.grid, self.preferred = grid, preferred
        self.tried: dict[tuple[object, ...], Match | None] = {}
        self.wasted = 0
        """About how many trials have led nowhere."""

    def grow(self, family: Family, columns: Sequence[Series], partly: bool = False) -> Family:
        """With `partly`, a law that holds in part of a column is enough."""
        steps = (self._singles, self._causes, self._with_new_rate, self._pairs)
        least = 0 if partly else match.THROUGHOUT
        while left := unused(columns, family):
            for step in steps[:1] if partly else steps:
                if matches := [each for each in step(family, left) if each and each.score > least]:
                    break
            else:
                break
            family = self._admit(family, sorted(matches, key=lambda each: -each.score))
        if family.rate is None or partly:
            return family
        rate = match.sharper_rate(self.grid, family.cast, family.rate, self.preferred)
        return family if rate is None else self.grow(replace(family, rate=rate), columns)

    def _admit(self, family: Family, matches: list[Match]) -> Family:
        """The best match, and every other that is sure and does not clash with it."""
        best = matches[0]
        if best.rate is not None:
            family = replace(family, rate=best.rate)
            again = self._singles(family, [part.series for part in best.parts.values()])
            if any(each and each.score > match.THROUGHOUT for each in again):
                return family  # with the rate known, a law may give the column's scale as well
            matches = [best]
        cast = dict(family.cast)
        for each in matches:
            taken = {part.series for part in cast.values()}
            clash = any(name in cast or part.series in taken for name, part in each.parts.items())
            if not clash and (each is best or each.score > match.SURE):
                cast.update(each.parts)
        return replace(family, cast=cast)

    def _open_forms(self, family: Family) -> Iterator[Form]:
        closed = family.cast.keys() | (WITHOUT_INTEREST if family.inherited else ())
        return (form for form in forms(frozenset(family.cast)) if form.role not in closed)

    def _singles(self, family: Family, left: list[Series]) -> Iterator[Match | None]:
        for form in self._open_forms(family):
            if family.rate is not None or not form.needs_rate:
                yield from self._scaled(form, family.cast, family.rate, left)

    def _scaled(
        self, form: Form, cast: Cast, rate: Rate | None, columns: list[Series]
    ) -> Iterator[Match | None]:
        cast = {name: cast[name] for name in form.needs}
        rate = rate if form.needs_rate else None
        setting = (form, rate, *cast.values())
        for series in columns:
            if series.falls or ROLES[form.role].shape != "falling":
                if (key := (series, *setting)) not in self.tried:
                    self.tried[key] = match.at_any_scale(self.grid, form, cast, series, rate)
                yield self.tried[key]

    def _causes(self, family: Family, left: list[Series]) -> Iterator[Match]:
        if not family.inherited and (parts := causes.best_causes(self.grid, family.cast, left)):
            yield Match(match.SURE, parts)

    def _pairs(self, family: Family, left: list[Series]) -> Iterator[Match]:
        for form, second in pair_forms():
            new = (form.needs | {form.role}) - family.cast.keys()
            if len(new) != 2 or second not in new or (family.inherited and new & WITHOUT_INTEREST):
                continue
            (first,) = new - {second}
            for one, other in permutations(left, 2):
                if abs(one.place - other.place) > _PAIR_REACH or not other.suits(ROLES[second]):
                    continue
                parts = {first: Part(one, Fraction(one.stated_scale)), second: Part(other)}
                if one.suits(ROLES[first], 1 / one.stated_scale):
                    trial = Trial(self.grid, form, {**family.cast, **parts}, None)
                    if points := match.score(trial):
                        yield Match(points + 0.03 * other.hint(ROLES[second]), parts)

    def _with_new_rate(self, family: Family, left: list[Series]) -> Iterator[Match | None]:
        for form in self._open_forms(family) if family.rate is None else ():
            if not (form.law.finds_rate and form.needs_rate):
                continue
            role, cast = ROLES[form.role], {name: family.cast[name] for name in form.needs}
            for part in (Part(each, Fraction(k)) for each in left for k in each.scales(role)):
                if (key := (part, form, *cast.values())) not in self.tried:
                    self.tried[key] = match.at_any_rate(self.grid, form, cast, part, self.preferred)
                yield (found := self.tried[key])
                if found and found.score > match.PERFECT:
                    return
