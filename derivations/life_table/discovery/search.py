"""Gives roles to columns: from one column taken on trial, each law that holds brings in another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import permutations
from math import inf, log10
from statistics import median
from typing import NamedTuple

from derivations.life_table import survival
from derivations.life_table.discovery import causes
from derivations.life_table.discovery.extent import extent
from derivations.life_table.discovery.forms import Form, forms, pair_forms
from derivations.life_table.discovery.grid import Grid, Series
from derivations.life_table.discovery.rate import Rate, estimate, simplest
from derivations.life_table.discovery.timing import one_timing
from derivations.life_table.discovery.trial import Cast, Part, Trial
from derivations.life_table.symbols import ROLES, D, due, l, m, p, q

_SEEDS = tuple(column.name for column in (l, q, D, p, m, due))
_WITHOUT_INTEREST = {law.column.name for law in survival.LAWS}
_REACH = 30
"""A family's columns lie at most this far from its first."""
_ENOUGH = 5
"""So many columns bound by laws have their roles: none of them is tried as another seed."""
_SURE = 0.92


@dataclass(frozen=True)
class Family:
    """Columns that belong to one population and at most one rate of interest."""

    cast: Cast
    rate: Rate | None = None
    inherited: frozenset[str] = field(default_factory=frozenset)
    """The roles that it shares with an earlier family."""

    @property
    def own(self) -> dict[str, Part]:
        return {name: part for name, part in self.cast.items() if name not in self.inherited}


class _Match(NamedTuple):
    score: float
    parts: dict[str, Part]
    rate: Rate | None


def families(grid: Grid, given: Fraction | None) -> list[Family]:
    return _Search(grid, given).run()


def _scale(wanted: float) -> Fraction | None:
    """The power of ten, or the twelve months, that a ratio is close to."""
    if not 1e-7 < wanted < 1e10:
        return None
    for scale in (Fraction(10) ** round(log10(wanted)), Fraction(12), Fraction(1, 12)):
        if abs(wanted / scale - 1) < 0.08:
            return scale
    return None


class _Search:
    def __init__(self, grid: Grid, given: Fraction | None) -> None:
        self.grid = grid
        self.rates = [] if given is None else [given]
        self.free = [series for series in grid.series if len(series.filled) >= 2]
        self._scores: dict[tuple[object, ...], _Match | None] = {}

    def run(self) -> list[Family]:
        found: list[Family] = []
        while best := self._best_population():
            found += best
            self.free = self._left(best)
            self.rates += [family.rate.value for family in best if family.rate]
        for place, family in enumerate(found):
            grown = self._grow(family, self.free, partly=True)
            found[place] = replace(grown, cast=one_timing(self.grid, grown.cast, grown.rate))
            self.free = self._left(found)
        return found

    def _left(self, found: Sequence[Family]) -> list[Series]:
        taken = {part.series for family in found for part in family.cast.values()}
        return [series for series in self.free if series not in taken]

    def _seeds(self) -> Iterator[tuple[str, Part]]:
        pairs = [(name, series) for name in _SEEDS for series in self.free]
        for name, series in sorted(pairs, key=lambda pair: -pair[1].hint(ROLES[pair[0]])):
            scales = [1] if name != D.name or series.falls or series.hint(ROLES[name]) else []
            if ROLES[name].shape in ("rate", "chance"):
                scales = [series.stated_scale, 1, 1000, 100, 10**4, 10**5, 10**6]
            suitable = (k for k in dict.fromkeys(scales) if series.suits(ROLES[name], 1 / k))
            for scale, _ in zip(suitable, range(1 if series.high <= 1 else 3), strict=False):
                yield name, Part(series, Fraction(scale))

    def _best_population(self) -> list[Family]:
        """The families, one for each rate, of the seed that explains the most columns."""
        best: list[Family] = []
        highest = (1, inf)
        for name, seed in self._seeds():
            known = [role for each in best for role, part in each.own.items() if part[0] is seed[0]]
            if name in known or (known and highest[0] >= _ENOUGH):
                continue
            near = [each for each in self.free if abs(each.place - seed.series.place) <= _REACH]
            found = self._population(Family({name: seed}), near)
            parts = [(role, part) for family in found for role, part in family.own.items()]
            merit = (len(parts), sum(part.series.hint(ROLES[role]) for role, part in parts))
            if merit > highest:
                best, highest = found, merit
            if len(parts) >= min(len(self.free), _ENOUGH) and seed.series.hint(ROLES[name]):
                break
        return best

    def _population(self, seed: Family, near: list[Series]) -> list[Family]:
        found = [self._grow(seed, near)]
        shared = {name: part for name, part in found[0].cast.items() if name in _WITHOUT_INTEREST}
        while found[-1].rate is not None and shared:
            left = [series for series in self._left(found) if series in near]
            other = self._grow(Family(shared, inherited=frozenset(shared)), left)
            if not other.own:
                break
            found.append(other)
        return found

    def _grow(self, family: Family, columns: list[Series], partly: bool = False) -> Family:
        steps = (self._singles, self._pairs, self._causes, self._with_new_rate)
        while True:
            taken = {part.series for part in family.cast.values()}
            left = [series for series in columns if series not in taken]
            least = 0.0 if partly else 0.5
            for step in steps[:1] if partly else steps:
                matches = [each for each in step(family, left) if each and each.score > least]
                if matches:
                    break
            else:
                return family
            family = self._admit(family, sorted(matches, key=lambda match: -match.score))

    def _admit(self, family: Family, matches: list[_Match]) -> Family:
        """The best match, and every other that is sure and does not clash with it."""
        if family.rate is None and matches[0].rate is not None:
            family = replace(family, rate=matches[0].rate)
            left = [part.series for part in matches[0].parts.values()]
            if any(each and each.score > 0.5 for each in self._singles(family, left)):
                return family  # with the rate known, a law may give the column's scale as well
            matches = matches[:1]
        cast = dict(family.cast)
        for match in matches:
            taken = {part.series for part in cast.values()}
            clash = any(name in cast or part.series in taken for name, part in match.parts.items())
            if not clash and (match is matches[0] or match.score > _SURE):
                cast.update(match.parts)
        return replace(family, cast=cast)

    def _open_forms(self, family: Family) -> Iterator[Form]:
        for form in forms(frozenset(family.cast)):
            if form.role not in family.cast and not (
                family.inherited and form.role in _WITHOUT_INTEREST
            ):
                yield form

    def _singles(self, family: Family, left: list[Series]) -> Iterator[_Match | None]:
        for form in self._open_forms(family) if left else ():
            if family.rate is not None or not form.needs_rate:
                yield from (self._match(form, family, series, {}) for series in left)

    def _pairs(self, family: Family, left: list[Series]) -> Iterator[_Match | None]:
        for form, second in pair_forms():
            new = (form.needs | {form.role}) - family.cast.keys()
            if len(new) != 2 or second not in new or family.inherited or form.needs_rate:
                continue
            (first,) = new - {second}
            for one, other in permutations(left, 2):
                if abs(one.place - other.place) > 8 or not other.suits(ROLES[second]):
                    continue
                if first == form.role:
                    yield self._match(form, family, one, {second: Part(other)})
                elif one.suits(ROLES[first]):
                    parts = {first: Part(one), second: Part(other)}
                    trial = Trial(self.grid, form, {**family.cast, **parts}, None)
                    yield _Match(self._score(trial) if trial.promising() else 0, parts, None)

    def _causes(self, family: Family, left: list[Series]) -> Iterator[_Match | None]:
        if not family.inherited and (parts := causes.best_causes(self.grid, family.cast, left)):
            yield _Match(_SURE, parts, None)

    def _with_new_rate(self, family: Family, left: list[Series]) -> Iterator[_Match | None]:
        for form in self._open_forms(family) if left and family.rate is None else ():
            if not (form.law.finds_rate and form.needs_rate):
                continue
            for series in left:
                for scale in dict.fromkeys((series.stated_scale, 1, 1000, 100)):
                    match = self._rate_match(form, family, Part(series, Fraction(scale)))
                    yield match
                    if match and match.score > 1.07:
                        return
                    if ROLES[form.role].shape != "chance":
                        break

    def _rate_match(self, form: Form, family: Family, part: Part) -> _Match | None:
        if not part.series.suits(ROLES[form.role], 1 / float(part.scale)):
            return None
        cast = {**family.cast, form.role: part}
        near = estimate(Trial(self.grid, form, cast, None))
        if near is None or not (trial := Trial(self.grid, form, cast, near)).promising():
            return None
        rate = simplest(trial, near, self.rates)
        if rate is None:
            return None
        trial = Trial(self.grid, form, cast, float(rate))
        score = self._score(trial)
        return _Match(score, {form.role: part}, rate) if score else None

    def _match(self, form: Form, family: Family, series: Series, more: Cast) -> _Match | None:
        role = ROLES[form.role]
        if role.shape == "falling" and not series.falls:
            return None
        cast = {name: more.get(name) or family.cast[name] for name in form.needs}
        key = (form, series, family.rate if form.needs_rate else None, *cast.values())
        if key not in self._scores:
            rate = float(family.rate) if family.rate and form.needs_rate else None
            trial = Trial(self.grid, form, {**cast, form.role: Part(series)}, rate)
            self._scores[key] = self._scaled_match(trial, more)
        return self._scores[key]

    def _scaled_match(self, trial: Trial, more: Cast) -> _Match | None:
        form, series = trial.form, trial.series
        wanted = [ratio for ratio in map(trial.scale_wanted, trial.probes) if -inf < ratio < inf]
        scale = _scale(median(wanted)) if wanted else None
        if scale is None or not series.suits(ROLES[form.role], 1 / float(scale)):
            return None
        parts = {**more, form.role: Part(series, scale)}
        if scale != 1:
            trial = Trial(self.grid, form, {**trial.cast, **parts}, trial.rate)
        score = self._score(trial) if trial.promising() else 0
        return _Match(score, parts, None) if score else None

    def _score(self, trial: Trial) -> float:
        """Above 0.5 if the law holds throughout; below it, in part and with the heading's help."""
        found, part = extent(trial), trial.cast[trial.form.role]
        hint = part.series.hint(ROLES[trial.form.role])
        if not found.whole:
            return found.share / 2 if found.holds and hint else 0
        usual = {Fraction(part.series.stated_scale), Fraction(1)}
        usual.update(trial.cast[name].scale for name in trial.form.needs)
        return found.share + 0.1 * (part.scale in usual) + 0.03 * hint - 0.2 * found.rough
