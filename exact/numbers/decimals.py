"""Exact numbers out: correctly rounded decimal text."""

from typing import Any

from flint import fmpq

from exact.numbers.rational import to_fmpq
from exact.numbers.rounding import magnitude, round_to_units


def decimal_text(units: Any, decimals: int) -> str:
    """`units` in that decimal place. An exponent replaces zeros that would only fill places.

    >>> decimal_text(1250, 3), decimal_text(125, -2), decimal_text(125, 20)
    ('1.250', '1.25e+4', '1.25e-18')
    """
    sign, figures = "-" if units < 0 else "", str(abs(units))
    power = len(figures) - 1 - decimals
    if decimals < 0 or power < -12:
        return f"{sign}{figures[0]}{'.' if figures[1:] else ''}{figures[1:]}e{power:+d}"
    figures = figures.rjust(decimals + 1, "0")
    return sign + (f"{figures[:-decimals]}.{figures[-decimals:]}" if decimals else figures)


def significant_text(value: Any, digits: int, *, trim: bool = True) -> str:
    """Rounded to `digits` significant digits; with `trim`, a shorter exact value is not padded.

    >>> significant_text(fmpq(2, 3), 4), significant_text(fmpq(1, 8), 4)
    ('0.6667', '0.125')
    """
    value = to_fmpq(value)
    if not value:
        return "0"
    decimals = digits - 1 - magnitude(value)
    units = round_to_units(value, decimals)
    if abs(units) == 10**digits:
        units, decimals = units // 10, decimals - 1
    if trim and decimals > 0 and units == value * fmpq(10) ** decimals:
        figures = str(units)
        zeros = min(len(figures) - len(figures.rstrip("0")), decimals)
        units, decimals = units // 10**zeros, decimals - zeros
    return decimal_text(units, decimals)


def fixed_text(value: Any, decimals: int) -> str:
    """Rounded to `decimals` places."""
    return decimal_text(round_to_units(to_fmpq(value), decimals), decimals)


def plain_text(value: Any) -> str:
    """An exact number as one would type it: a decimal if it is a short one, else a quotient."""
    if type(value) is int and abs(value) < 10**60:
        return str(value)
    value = to_fmpq(value)
    return significant_text(value, 60) if (value * 10**30).q == 1 else str(value)


def percent_text(rate: Any) -> str:
    """An exact rate as one would type it.

    >>> percent_text(fmpq(7, 200))
    '3.5%'
    """
    return f"{plain_text(rate * 100)}%"
