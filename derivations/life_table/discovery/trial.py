"""One law tried on printed columns: by how much each row misses, against what rounding allows."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from math import inf, isfinite, log10, nan
from typing import NamedTuple

from derivations.life_table import decrements
from derivations.life_table.discovery.floats import NO_VALUE
from derivations.life_table.discovery.forms import Form
from derivations.life_table.discovery.grid import Grid, Series
from derivations.life_table.symbols import p, ratio, ratio_in

_NEAR_ONE = {column.name for column in (p, ratio, ratio_in)} | {"log_px"}


class Part(NamedTuple):
    """A printed column in a role. It shows `scale` times the role's value."""

    series: Series
    scale: Fraction = Fraction(1)


Cast = Mapping[str, Part]
"""The part that plays each role."""


class Trial:
    def __init__(self, grid: Grid, form: Form, cast: Cast, rate: float | None) -> None:
        self.grid, self.form, self.cast, self.rate = grid, form, cast, rate
        self.series = cast[form.role].series
        self._weight = _weight(cast[form.role])
        self._values: list[tuple[list[float], float]] = []
        self._halves: list[tuple[int, list[float], float]] = []
        self._own: list[int] = []
        self._rate_slot = None
        for slot, argument in enumerate(form.arguments):
            if isinstance(argument, tuple):
                part = cast[argument[0]]
                values, halves = grid.shifted(part.series, argument[1])
                if argument[0] in decrements.NAMES:
                    values, halves = grid.without_blanks(part.series, argument[1])
                self._values.append((values, _weight(part)))
                self._halves.append((slot, halves, _weight(part)))
                if argument[0] == form.role:
                    self._own.append(slot)
            elif argument in grid.symbols:
                self._values.append((grid.symbols[argument], 1.0))
            else:
                self._rate_slot = slot
                self._values.append((grid.symbols["x"], 0.0))

    def _arguments(self, row: int, rate: float | None) -> list[float]:
        arguments = [values[row] * weight for values, weight in self._values]
        if self._rate_slot is not None and rate is not None:
            arguments[self._rate_slot] = rate
        return arguments

    def _value(self, arguments: list[float]) -> float:
        try:
            return self.form.function(*arguments)
        except NO_VALUE:
            return nan

    def residual(self, row: int, rate: float | None) -> float:
        return self.series.values[row] * self._weight - self._value(self._arguments(row, rate))

    def scale_wanted(self, row: int) -> float:
        """The factor by which the law's own column is too large in this row."""
        arguments = self._arguments(row, self.rate)
        whole = self.series.values[row] * self._weight - self._value(arguments)
        for slot in self._own:
            arguments[slot] = 0.0
        rest = self._value(arguments)
        return 1 + whole / rest if rest else 1.0 if self._own else nan

    def slack(self, row: int, direction: float = 1) -> float:
        """How far the rounding of the printed cells can move the two sides together."""
        arguments = self._arguments(row, self.rate)
        start = best = self._value(arguments)
        for slot, halves, weight in self._halves:
            middle, half = arguments[slot], halves[row] * weight
            for moved in (middle + half, middle - half):
                arguments[slot] = moved
                value = self._value(arguments)
                if (value - best) * direction > 0:
                    best = value
                    break
            else:
                arguments[slot] = middle
        return abs(best - start) + self.series.halves[row] * self._weight

    def miss(self, row: int) -> float:
        """0 if the formula rounds to the cell, up to ±1 within rounding; `nan` without a value."""
        residual = self.residual(row, self.rate)
        if not isfinite(residual):
            return nan
        if abs(residual) <= self.series.halves[row] * self._weight:
            return 0.0
        return residual / (self.slack(row, residual) * (1 + 1e-9))

    @cached_property
    def misses(self) -> dict[int, float]:
        """For every row in which the law has a value."""
        found = ((row, self.miss(row)) for row in self.series.filled)
        return {row: miss for row, miss in found if -inf < miss < inf}

    def digits(self, row: int) -> float:
        """The digits of the cell that the law pins down."""
        size = abs(self.series.values[row]) * self._weight
        return max(0.0, log10(size / self.slack(row))) if size else 0.0

    def surprise(self) -> float:
        """The digits, in a row that holds, that the law gets right and no copied cell would."""
        gains = []
        for row in self.series.probes:
            miss = abs(self.miss(row))
            if miss <= 2 or (miss > 2 and self.slight(row)):
                width = max(self.slack(row), abs(self.residual(row, self.rate)))
                gains.append(log10(max(self._novelty(row) / width, 1)))
        return sum(gains) / max(len(gains), 1)

    def _novelty(self, row: int) -> float:
        """How far the cell is from 0, from certainty, and from each cell of its formula."""
        own, arguments = self.series.values[row] * self._weight, self._arguments(row, None)
        trivial = (0, 1, 10) if self.form.role in _NEAR_ONE else (0,)
        others = (*trivial, *(arguments[slot] for slot, _, _ in self._halves))
        return min(abs(own - each) for each in others)

    def slight(self, row: int) -> bool:
        """Whether an exact law misses by no more than short logarithms or factors would."""
        gap, size = abs(self.residual(row, self.rate)), abs(self.series.values[row]) * self._weight
        if self.form.approximate or not gap <= 0.01 * size:
            return False
        return gap <= min(3e-4 * size, 0.01 * self._novelty(row)) or gap <= 6 * self.slack(row)

    def promising(self) -> bool:
        """Whether about half of the probes hold, and to enough digits not to be chance."""
        held, failed = [], 0
        for row in self.series.probes:
            miss = abs(self.miss(row))
            if miss <= 2 or (miss > 2 and self.slight(row)):
                held.append(row)
            elif miss > 2 and (failed := failed + 1) > 4:
                return False
        return len(held) >= max(2, failed - 1) and sum(map(self.digits, held)) >= 3.5

    def cells(self, row: int) -> set[tuple[int, int]]:
        """The column and row of each cell in the relation of this row."""
        return {
            (self.cast[name].series.place, target)
            for name, shift in self.form.cells
            if (target := self.grid.targets(shift)[row]) is not None
        }


def _weight(part: Part) -> float:
    return part.scale.denominator / part.scale.numerator
