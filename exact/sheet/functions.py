"""Functions that formulas need and sympy lacks."""

from typing import Any

from sympy import Function, Rational

from exact.numbers.rational import to_fmpq
from exact.numbers.rounding import Rounding


class Round(Function):
    """`round(value, decimals)`, with halves going away from zero as in a spreadsheet."""

    nargs = 2
    is_real = True

    @classmethod
    def eval(cls, value: Any, decimals: Any) -> Any:
        if value.is_Rational and decimals.is_Integer:
            rounded = Rounding(int(decimals)).apply(to_fmpq(value))
            return Rational(int(rounded.p), int(rounded.q))
        return None
