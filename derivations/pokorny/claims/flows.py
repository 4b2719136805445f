"""The cash flows of A[n] members who enter at age n, valued at entry, year j by year j.

They are stated from the head counts alone: nothing here knows a commutation column.
"""

from collections.abc import Callable

from sympy import Expr, Sum

from derivations.pokorny.claims.table import j, omega
from derivations.pokorny.premiums import scale
from derivations.pokorny.symbols import A, B, D, Delta, i, m, n, p, v, x

end = omega - n
half_a_year = 1 / (2 * (1 + (v - 1) / 2))  # half a pension, due at mid-year, at simple interest

# What it costs to give a pension of 1 to those who become invalid in year j.
pension = i[n + j] * Delta[n + j] / v**j
upper = A[n + j - 1] * p[n + j - 1] * half_a_year / v ** (j - 1)  # for all of them
lower = i[n + j] * half_a_year / v ** (j - 1)  # for those who live to the end of the year

Scheme = Callable[[Expr], Expr]
"""Adds up such a cost over the years, each with the pension that it earns."""


def level(cost: Expr) -> Expr:
    return Sum(cost, (j, m + 1, end))


def any_scale(cost: Expr) -> Expr:
    return Sum(scale[j - m] * cost, (j, m + 1, x - 1)) + scale[x - m] * Sum(cost, (j, x, end))


def rising(cost: Expr) -> Expr:
    return Sum((D + (j - m - 1) * B) * cost, (j, m + 1, x - 1)) + Sum(cost, (j, x, end))


def actives(first: Expr, last: Expr) -> Expr:
    """1 to or from each active, after `first` years and so on to `last`."""
    return Sum(A[n + j] / v**j, (j, first, last))


single_refunds = Sum(i[n + j] / v**j, (j, 1, m))  # the one premium, at the end of the year
annual_refunds = Sum(j * i[n + j] / v**j, (j, 1, m))  # the j premiums paid so far
