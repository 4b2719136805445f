"""Parts I and II: one year of the model, from the year in m parts to the approximations.

Our copy of the paper breaks off before (3): (3)–(6) are reconstructed from its opening step and
from the parallel derivation of (7). Letters here are the rates and counts of a single age.
"""

from functools import cache

from sympy import Dummy, Expr, Rational, Sum, Symbol, cancel, diff, log, symbols

A, p, u, t, w = symbols("A p u t w", positive=True)
m = Symbol("m", integer=True, positive=True)
k = Symbol("k", integer=True, nonnegative=True)
s = 1 - u


def entrants(m: Expr) -> Expr:
    """(1) Those who become invalid in each of the m parts."""
    return A * p / m


def living(x: Expr, m: Expr, s: Expr) -> Expr:
    """Deaths are spread evenly, so of m at the start of the year this many end part x."""
    return m - x + x * s


def part_survival(x: Expr, m: Expr, s: Expr) -> Expr:
    """(2) The chance to survive part x, when s is the chance to survive the year."""
    return living(x, m, s) / living(x - 1, m, s)


def rest_of_year(k: Expr, m: Expr, s: Expr) -> Expr:
    """The chance to get from the end of part k to the end of the year: (2) telescopes."""
    return living(m, m, s) / living(k, m, s).expand()


def new_invalids_in_parts(m: Expr) -> Expr:
    """(3) Entrants join at the start of each part, and must survive the rest of the year."""
    return Sum(entrants(m) * rest_of_year(k, m, s), (k, 0, m - 1))


def actives_in_parts(m: Expr) -> Expr:
    """Actives leave at the end of each part, and so are missed by the rest of the year."""
    return A * rest_of_year(0, m, 1 - w) - Sum(entrants(m) * rest_of_year(k, m, 1 - w), (k, 1, m))


def in_the_limit(parts: Expr) -> Expr:
    """Let m → ∞. With k = m·y each sum is a Riemann sum, of a constant over a linear function."""
    y = Dummy("y")

    def integral(total: Sum) -> Expr:
        top, bottom = (m * total.function.xreplace({k: m * y})).factor().as_numer_denom()
        ratio = cancel(bottom.xreplace({y: 1}) / bottom.xreplace({y: 0}))
        return (top / diff(bottom, y)).factor() * log(ratio)

    return parts.xreplace({total: integral(total) for total in parts.atoms(Sum)})


@cache
def new_invalids_continuous() -> Expr:
    """(6)"""
    return in_the_limit(new_invalids_in_parts(m))


@cache
def actives_continuous() -> Expr:
    """(7)"""
    return in_the_limit(actives_in_parts(m))


def first_half(s: Expr) -> Expr:
    """(α) The chance to survive the first half-year."""
    return part_survival(Rational(1), Rational(2), s)


def second_half(s: Expr) -> Expr:
    """(β) The chance to survive the second."""
    return part_survival(Rational(2), Rational(2), s)


new_invalids_spitzer = A * p * (1 - u / 2)  # (10) half a year's mortality
new_invalids_lewin = A * p * (1 - u / (2 - t))  # (11)
new_invalids_half_year = A * p * second_half(s)  # (12) all become invalid at mid-year


def actives_spitzer_lewin(i: Expr) -> Expr:
    """(13) The dead leave by general mortality, and of the new invalids only the survivors, i."""
    return A * (1 - t) - i


actives_half_year = A * (1 - w) - A * p * second_half(1 - w)  # (14)
