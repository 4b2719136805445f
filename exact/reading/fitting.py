"""Sets the pieces of a row in columns when there are too few of them, or too many."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

from exact.reading.spelling import Kind, kind, rough

_LONGEST_JOIN = 5
_WIDEST = 60


@lru_cache(maxsize=4096)
def _shape(text: str) -> tuple[float, int] | None:
    """The order of magnitude and the number of digits after a last mark."""
    value = rough(text.replace(" ", ""))
    if value is None:
        return None
    tail = len(text) - len(text.rstrip("0123456789"))
    decimals = tail if text[: len(text) - tail].endswith((".", ",", "·")) else 0
    return math.log10(min(abs(value), 1e300) + 10.0 ** -min(decimals, 300)), decimals


def unlikeness(text: str, neighbour: str) -> float:
    """How odd the text would look in the column of its neighbour."""
    one, other = _shape(text), _shape(neighbour)
    if one is None or other is None:
        return 0 if one is other else 1 if kind(text) is Kind.BLANK else 3
    return abs(one[0] - other[0]) + min(abs(one[1] - other[1]), 2) / 2


def fit(pieces: int, columns: int, cost: Callable[[int, int, int], float]) -> Sequence[range]:
    """For each column, the run of pieces that it takes, at the least total cost.

    `cost(start, stop, column)` prices one choice. A column may stay empty. A row too wide to
    search is filled from the left.
    """
    if max(pieces, columns) > _WIDEST or pieces > _LONGEST_JOIN * columns:
        last = columns - 1
        return [
            range(min(k, pieces), min(k + 1, pieces) if k < last else pieces)
            for k in range(columns)
        ]
    best: dict[int, tuple[float, tuple[range, ...]]] = {0: (0, ())}
    for column in range(columns):
        reached: dict[int, tuple[float, tuple[range, ...]]] = {}
        for start, (total, taken) in best.items():
            for stop in range(start, min(start + _LONGEST_JOIN, pieces) + 1):
                price = total + (cost(start, stop, column) if stop > start else 2 - column / 1e3)
                if stop not in reached or price < reached[stop][0]:
                    reached[stop] = price, (*taken, range(start, stop))
        best = reached
    return best[pieces][1]
