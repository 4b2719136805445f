"""Whether a printed column can play a role: a law must hold, and too closely to be chance."""

import re
from fractions import Fraction
from math import inf, log10
from statistics import median
from typing import NamedTuple

from derivations.life_table.discovery.extent import extent
from derivations.life_table.discovery.forms import Form, forms, usual_law
from derivations.life_table.discovery.grid import Grid, Series
from derivations.life_table.discovery.rate import Rate, estimate, simplest
from derivations.life_table.discovery.trial import Cast, Part, Trial
from derivations.life_table.symbols import ROLES, e_curtate

THROUGHOUT, SURE, PERFECT = 0.5, 0.92, 1.07
"""Scores. Below the first, a law holds in part of the column only, and the heading backs it."""

_WITH_HEADING, _WITHOUT, _FOR_A_RATE, _AMPLE = 0.4, 1.1, 0.4, 1.5
"""Digits a row that a law must explain, beyond what copying a cell would."""
_FOR_A_RECURRENCE = 0.7
"""More digits where no heading helps: over a few ages, L and N fall much as some D would."""
_TERM = re.compile(r"ax_due_([0-9]+)_years|Ax_(?:term|endowment)_([0-9]+)")


class Match(NamedTuple):
    score: float
    parts: dict[str, Part]
    rate: Rate | None = None


def score(trial: Trial, more_digits: float = 0) -> float:
    """Mostly the share of rows that hold. A usual scale and an apt heading break ties."""
    if not trial.promising():
        return 0
    part = trial.cast[trial.form.role]
    hint, surprise = part.series.hint(ROLES[trial.form.role]), trial.surprise() - more_digits
    if surprise < (_WITH_HEADING if hint else _WITHOUT):
        return 0
    found = extent(trial)
    if surprise < _AMPLE and (found.narrow > 1 or found.rough or found.share < 0.8):
        return 0
    if not found.whole:
        return found.share * THROUGHOUT if found.holds and hint else 0
    usual = {Fraction(part.series.stated_scale), Fraction(1)}
    usual.update(trial.cast[name].scale for name in trial.form.needs)
    return found.share + 0.1 * (part.scale in usual) + 0.03 * hint - 0.2 * found.rough


def _scale(wanted: float) -> Fraction | None:
    """The power of ten, or the twelve months, that a ratio is close to."""
    if not 1e-7 < wanted < 1e10:
        return None
    power = round(log10(wanted))
    if abs(wanted / 10.0**power - 1) < 0.08:
        return Fraction(10) ** power
    return next((k for k in (Fraction(12), Fraction(1, 12)) if abs(wanted / k - 1) < 0.08), None)


def at_any_scale(
    grid: Grid, form: Form, cast: Cast, series: Series, rate: Rate | None
) -> Match | None:
    """The column as the law's own, at the scale that the law asks for."""
    value = None if rate is None else float(rate)
    trial = Trial(grid, form, {**cast, form.role: Part(series)}, value)
    wanted = [ratio for ratio in map(trial.scale_wanted, series.probes) if -inf < ratio < inf]
    scale = _scale(median(wanted)) if wanted else None
    if scale is None or not series.suits(ROLES[form.role], 1 / float(scale)):
        return None
    parts = {form.role: Part(series, scale)}
    if scale != 1:
        trial = Trial(grid, form, {**cast, **parts}, value)
    points = score(trial)
    if form.role == e_curtate.name and points > SURE:
        points -= 0.2  # where few die, the complete expectation obeys its recurrence too
    term = _TERM.fullmatch(form.role)
    if term and points > SURE and (term[1] or term[2]) not in series.name:
        points -= 0.2  # and at the last ages, a whole-life contract obeys the temporary one's laws
    if form.law.spare and points > SURE:
        points -= 0.12  # a recurrence may hold at any scale, so a direct law goes first
    return Match(points, parts) if points else None


def at_any_rate(
    grid: Grid, form: Form, cast: Cast, part: Part, preferred: list[Fraction]
) -> Match | None:
    """The column as the law's own, at the rate that the law asks for."""
    cast = {**cast, form.role: part}
    near = estimate(Trial(grid, form, cast, None))
    if near is None or not (trial := Trial(grid, form, cast, near)).promising():
        return None
    rate = simplest(trial, near, preferred)
    if rate is None:
        return None
    if not rate.value and not all(each.series.hint(ROLES[k]) == 1 for k, each in cast.items()):
        return None  # without interest, these laws are plain sums and differences
    cost = 0 if rate.value in preferred else _FOR_A_RATE * (1 if rate.is_usual else 4)
    role = ROLES[form.role]
    odd = rate.value < 0 and not rate._replace(value=-rate.value).is_usual
    if (form.law.spare and part.series.denies(role)) or (odd and not part.series.hint(role)):
        return None
    blind = _FOR_A_RECURRENCE * bool(cost and form.law.spare and not part.series.hint(role))
    points = score(Trial(grid, form, cast, float(rate)), cost + blind)
    if cost > _FOR_A_RATE and points > THROUGHOUT + 0.15:
        points -= 0.15  # an odd rate may only be making up for the wrong law
    return Match(points, {form.role: part}, rate) if points else None


def sharper_rate(grid: Grid, cast: Cast, rate: Rate, preferred: list[Fraction]) -> Rate | None:
    """A rate at which more holds, if the first came from a column with few digits."""
    rated = [form for form in forms(frozenset(cast)) if form.needs_rate and form.role in cast]

    def held(value: float) -> list[int]:
        trials = (Trial(grid, form, cast, value) for form in rated)
        return [sum(abs(each.miss(row)) <= 1 for row in each.series.probes) for each in trials]

    counts = held(float(rate))
    for form, count in zip(rated, counts, strict=True):
        telling = form.law.finds_rate or form.law is usual_law(form.role)
        if telling and count < len(cast[form.role].series.probes) - 1:
            found = at_any_rate(grid, form, cast, cast[form.role], preferred)
            other = found.rate if found else None
            if other and other.is_usual and sum(held(float(other))) > sum(counts) + 1:
                return other
    return None
