"""Settles when claims are paid. The timings differ so little that one column may not tell."""

from derivations.life_table.commutation import TIMED, TIMINGS
from derivations.life_table.discovery.forms import forms
from derivations.life_table.discovery.grid import Grid
from derivations.life_table.discovery.rate import Rate
from derivations.life_table.discovery.trial import Cast, Trial

_STEMS = {stem + mark: stem for stem in TIMED for mark in TIMINGS}


def one_timing(grid: Grid, cast: Cast, rate: Rate | None) -> Cast:
    """The cast with one timing for all its columns, unless more relations fail so."""
    stems = [_STEMS[name] for name in cast if name in _STEMS]
    if rate is None or len(set(stems)) < len(stems) or all(stem in cast for stem in stems):
        return cast
    options: list[Cast] = []
    for mark in TIMINGS:
        names = (_STEMS[name] + mark if name in _STEMS else name for name in cast)
        options.append(dict(zip(names, cast.values(), strict=True)))
    if cast not in options:
        options.append(cast)
    return min(options, key=lambda option: _failed(grid, option, float(rate)))


def _failed(grid: Grid, cast: Cast, rate: float) -> int:
    timed = (form for form in forms(frozenset(cast)) if form.role in _STEMS and form.role in cast)
    trials = (Trial(grid, form, cast, rate) for form in timed)
    return sum(abs(trial.miss(row)) > 1 for trial in trials for row in trial.series.probes)
