"""A number as printed: its digits, trailing zeros included, are part of what it says."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from exact.numbers.decimals import decimal_text
from exact.numbers.rational import parse_number


@dataclass(frozen=True, slots=True)
class PrintedNumber:
    """`units` in the last printed place, which is `decimals` after the point.

    >>> number = PrintedNumber.parse("0.07280")
    >>> number.units, number.decimals, number.significant, str(number)
    (7280, 5, 4, '0.07280')
    """

    units: int
    decimals: int

    @classmethod
    def parse(cls, text: str) -> "PrintedNumber":
        """From plain decimal text. Local spellings are the business of `exact.reading`."""
        value = parse_number(text)
        decimals = -int(Decimal(text).as_tuple().exponent)
        return cls(int(value * Fraction(10) ** decimals), decimals)

    @property
    def unit(self) -> Fraction:
        """One unit in the last place."""
        return Fraction(10) ** -self.decimals

    @property
    def value(self) -> Fraction:
        return self.units * self.unit

    @property
    def significant(self) -> int:
        return len(str(abs(self.units))) if self.units else 0

    def __str__(self) -> str:
        return decimal_text(self.units, self.decimals)
