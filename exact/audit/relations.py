"""A relation: one formula in one row, tying a printed cell to its precedents."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from sympy import Expr

from exact.numbers.arithmetic import Number
from exact.sheet.plan import Step


@dataclass(eq=False)
class Family:
    """The relations that one formula gives down one column."""

    column: str
    formula: Expr
    primary: bool
    """It is the column's own formula, not a further identity."""
    relations: list["Relation"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Relation:
    family: Family
    target: int
    step: Step
    function: Callable[..., Number]
    variables: tuple[int, ...]
    """The arguments that are printed, or computed from printed cells."""
    at_end: bool
    """It holds only if the table was not cut short."""
    factor: float | None = None
    """The value of its shared factor, once that has been asked for."""


class Reading(NamedTuple):
    residual: float
    """Printed minus computed."""
    effects: tuple[float, ...]
    """Of half a unit more, away from zero, in each of the relation's variables."""
    noise: float
    """The radius of the computed value."""
    size: float
    """The computed value itself."""
