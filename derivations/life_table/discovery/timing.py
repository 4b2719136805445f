"""Settles when claims are paid. The timings differ so little that one column may not tell."""

from derivations.life_table.commutation import TIMED, TIMINGS
from derivations.life_table.discovery.forms import forms
from derivations.life_table.discovery.grid import Grid
from derivations.life_table.discovery.rate import Rate
from derivations.life_table.discovery.trial import Cast, Trial

_STEMS = {stem + mark: stem for stem in TIMED for mark in TIMINGS}


def one_timing(grid: Grid, cast: Cast, rate: Rate | None) -> Cast:
    """The cast with the best single timing, unless its own mixture fits clearly better."""
    stems = [_STEMS[name] for name in cast if name in _STEMS]
    if rate is None or len(set(stems)) < len(stems) or all(stem in cast for stem in stems):
        return cast
    options = [
        {_STEMS[name] + mark if name in _STEMS else name: part for name, part in cast.items()}
        for mark in TIMINGS
    ]
    counts = [_counts(grid, option, float(rate)) for option in options]
    held, failed = best = max(counts, key=lambda count: count[0] - 2 * count[1])
    if cast not in options:
        mixed_held, mixed_failed = _counts(grid, cast, float(rate))
        if mixed_failed / (mixed_held + mixed_failed + 1) < failed / (held + failed + 1) - 0.15:
            return cast
    return options[counts.index(best)]


def _counts(grid: Grid, cast: Cast, rate: float) -> tuple[int, int]:
    """The probes that hold and that fail."""
    timed = (form for form in forms(frozenset(cast)) if form.role in _STEMS and form.role in cast)
    trials = (Trial(grid, form, cast, rate) for form in timed)
    misses = [abs(trial.miss(row)) for trial in trials for row in trial.series.probes]
    return sum(miss <= 1 for miss in misses), sum(miss > 1 for miss in misses)
