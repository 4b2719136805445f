"""The rows in which a law is meant to hold.

A misprint breaks a law in a row or two. Another formula breaks it in a stretch at one end of the
table, or narrowly and all over; there the law is left out, so that it raises no false alarm.
"""

from collections.abc import Container
from dataclasses import dataclass
from itertools import pairwise

from derivations.life_table.discovery.trial import Trial
from derivations.life_table.symbols import L, e, l, q

_NARROW = 3
"""A miss of at most this many times the rounding may be an approximation's error."""
_INFANCY = 5
_APART = 50


@dataclass(frozen=True)
class Extent:
    rows: frozenset[int]
    failing: frozenset[int]
    """Those of `rows` in which it does not hold."""
    possible: int
    """The rows in which it might have held."""
    narrow: int
    """How many of the failures are narrow ones."""
    rough: bool
    """It holds only up to the small errors of working by hand."""
    doubtful: bool
    """It is near the table's own formula, and may not be it."""

    @property
    def share(self) -> float:
        return (len(self.rows) - len(self.failing)) / max(self.possible, 1)

    @property
    def holds(self) -> bool:
        rows = len(self.rows)
        return rows >= max(2, 0.4 * self.possible) and len(self.failing) <= 0.34 * rows

    @property
    def whole(self) -> bool:
        return self.holds and len(self.rows) >= 0.85 * self.possible


def extent(trial: Trial, disputed: Container[tuple[int, int]] = ()) -> Extent:
    """`disputed` has the cells on which exact laws fail: a failure there is likely a misprint."""
    limit = _limit(trial)
    misses = {
        row: abs(miss) / limit
        for row, miss in trial.misses.items()
        if abs(miss) <= 1 or row not in trial.grid.extinct
    }
    failing = {row for row, miss in misses.items() if miss > 1}
    rough = _rough(trial, failing)
    odd = failing = failing - rough
    if trial.form.approximate:
        odd = {row for row in failing if not any(cell in disputed for cell in trial.cells(row))}
    rows = _same_step(trial, list(misses), failing)
    approximate = trial.form.approximate
    span = len({shift for _, shift in trial.form.cells})
    most = span if approximate else 2 * span + 1
    if approximate:
        rows = _after_infancy(trial, rows, failing, odd)
    possible = len(rows)
    if approximate and len(rows) > 1 and misses[rows[-1]] > _APART * max(misses[rows[-3:][0]], 1):
        odd = odd - {rows[-1]}  # an open interval, which says nothing of the rows before it
    while approximate and rows and rows[-1] in odd and _is_wide(trial, rows[-1]):
        rows = rows[:-1]  # over several years of old age, deaths fall far from evenly
    for _ in ("tail", "head"):
        rows = _without_tail(rows, misses, odd, most, approximate)[::-1]
    doubtful = len(rows) < possible
    if doubtful:
        rows = _after_infancy(trial, rows, failing, odd)
    narrow = sum(row in odd and misses[row] <= _NARROW for row in rows)
    if narrow > max(most + 1, len(rows) / (25 if approximate or doubtful else 8)):
        rows = []
    doubtful |= approximate and narrow > 1
    kept = frozenset(rows)
    return Extent(kept, kept & failing, possible, narrow, bool(rough), doubtful)


def _is_wide(trial: Trial, row: int) -> bool:
    return trial.grid.widths["n"][row] > 1


def _limit(trial: Trial) -> int:
    """A column that was cut off, not rounded, lies below its formula by up to twice as much."""
    misses = list(trial.misses.values())
    halves = misses[: len(misses) // 2], misses[len(misses) // 2 :]
    low = [sum(-2 <= miss < -1 for miss in half) for half in halves]
    others = sum(miss < -2 or miss > 1 for miss in misses)
    return 2 if min(low) > 1 and others <= min(sum(low) / 2, len(misses) / 8) else 1


def _rough(trial: Trial, failing: set[int]) -> set[int]:
    """Slight misses, if they are many and fall on both sides by turns, as no wrong formula's do."""
    if len(failing) < max(4, len(trial.misses) / 8):
        return set()
    slight = sorted(filter(trial.slight, failing))
    turns = sum(trial.misses[one] * trial.misses[other] < 0 for one, other in pairwise(slight))
    many = len(slight) >= max(4, len(trial.misses) / 8, 0.6 * len(failing))
    return set(slight) if many and turns >= len(slight) / 5 else set()


def _same_step(trial: Trial, rows: list[int], failing: set[int]) -> list[int]:
    """Where a yearly table skips ages, its rates still belong to single years."""
    backward = any(shift == "last" for _, shift in trial.form.cells)
    widths = trial.grid.widths["w" if backward else "n"]
    wide = {row for row in rows if widths[row] > trial.grid.step}
    if 2 * len(wide & failing) < len(wide):
        return rows
    return [row for row in rows if row not in wide]


def _after_infancy(trial: Trial, rows: list[int], failing: set[int], odd: set[int]) -> list[int]:
    """The first year has a rule of its own, and in some tables the next four have."""
    grid, special = trial.grid, set()
    for row in rows:
        age = grid.rows[row]
        if age >= _INFANCY:
            break
        if row in odd and _beyond_excuse(trial, row):
            continue
        continued = row - 1 in special or row + 1 in odd or grid.widths["n"][row] != 1
        if (age < 1 and abs(trial.misses[row]) > 0.7) or (row in odd and continued):
            special.add(row)
    return [row for row in rows if row not in special]


def _beyond_excuse(trial: Trial, row: int) -> bool:
    """However deaths fall, L and e cannot move by more than the interval for each who dies."""
    form, cast = trial.form, trial.cast
    if form.role not in (e.name, L.name) or form.needs not in ({l.name}, {q.name}):
        return False
    if q.name in form.needs:
        dying = cast[q.name].series.values[row] / cast[q.name].scale
    else:
        now, then = cast[l.name].series.values[row : row + 2]
        dying = (now - then) / (cast[l.name].scale if form.role == L.name else now)
    return abs(trial.residual(row, None)) > trial.slack(row) + dying * trial.grid.widths["n"][row]


def _without_tail(
    rows: list[int], misses: dict[int, float], odd: set[int], most: int, approximate: bool
) -> list[int]:
    """Cuts off a last stretch that is dense with more than `most` failures."""
    holding, wide, narrow = (-1, 2, 8) if approximate else (-2, 1, 4)
    weight = best = count = 0
    end = len(rows)
    for place in range(len(rows) - 1, -1, -1) if odd else ():
        row = rows[place]
        fading = misses[row] <= _NARROW and count >= most
        weight += holding if row not in odd else narrow if fading else wide
        count += row in odd
        if weight > best and count > most:
            best, end = weight, place
    return rows if end == len(rows) else _with_margin(rows[:end], misses)


def _with_margin(rows: list[int], misses: dict[int, float]) -> list[int]:
    """An approximation fades out: stop before it, where several rows running hold with room."""
    end = len(rows)
    while end > 0 and any(0.6 < misses[row] <= _NARROW for row in rows[max(end - 6, 0) : end]):
        end -= 1
    return rows[: max(end, len(rows) * 2 // 3)]
