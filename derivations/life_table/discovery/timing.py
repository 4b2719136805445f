"""Settles when claims are paid. The timings differ so little that one column may not tell."""

from derivations.life_table.commutation import TIMED, TIMINGS
from derivations.life_table.discovery.forms import forms
from derivations.life_table.discovery.grid import Grid
from derivations.life_table.discovery.rate import Rate
from derivations.life_table.discovery.trial import Cast, Trial

_STEMS = {stem + mark: stem for stem in TIMED for mark in TIMINGS}


def one_timing(grid: Grid, cast: Cast, rate: Rate | None) -> Cast:
    """The cast with one timing for all its columns, if that makes more relations hold."""
    stems = [_STEMS[name] for name in cast if name in _STEMS]
    if rate is None or len(set(stems)) < len(stems) or all(stem in cast for stem in stems):
        return cast
    options = [cast]
    for mark in TIMINGS:
        names = (_STEMS[name] + mark if name in _STEMS else name for name in cast)
        if (renamed := dict(zip(names, cast.values(), strict=True))) != cast:
            options.append(renamed)
    return max(options, key=lambda option: _held(grid, option, float(rate)))


def _held(grid: Grid, cast: Cast, rate: float) -> int:
    timed = (form for form in forms(frozenset(cast)) if form.role in _STEMS and form.role in cast)
    trials = (Trial(grid, form, cast, rate) for form in timed)
    return sum(abs(trial.miss(row)) <= 1 for trial in trials for row in trial.probes)
