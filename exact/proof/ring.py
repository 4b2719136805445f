"""Ratios of polynomials over the rationals, whose variables stand for arbitrary real terms."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy
from flint import fmpq, fmpq_mpoly_ctx
from sympy import Expr

from exact.proof.terms import Unproved

Polynomial = Any
Monomial = tuple[tuple[int, int], ...]
"""The numbers of atoms, each with its power."""

MOST_ATOMS = 250
_MOST_PRODUCTS = 1_000_000
_MOST_DEGREE = 2_000
_MOST_BITS = 1_000_000
_POLYNOMIALS = fmpq_mpoly_ctx.get(("atom", MOST_ATOMS), "lex")
ZERO, ONE = _POLYNOMIALS.constant(0), _POLYNOMIALS.constant(1)


def times(one: Polynomial, other: Polynomial) -> Polynomial:
    """FLINT cannot be interrupted, so its work is kept small."""
    if len(one) * len(other) > _MOST_PRODUCTS:
        raise Unproved("the polynomials grow too large to multiply out")
    return one * other


def raised(base: Polynomial, exponent: int) -> Polynomial:
    bits = max((coefficient.height_bits() for coefficient in base.coeffs()), default=0)
    if base.total_degree() * exponent > _MOST_DEGREE or (bits - 1) * exponent > _MOST_BITS:
        raise Unproved("a power is too large to multiply out")
    result = ONE
    for bit in bin(exponent)[2:]:
        result = times(result, result)
        result = times(result, base) if bit == "1" else result
    return result


@dataclass(frozen=True)
class Ratio:
    """In lowest terms. The bottom is not zero wherever the expression that gave it has a value."""

    top: Polynomial
    bottom: Polynomial

    @staticmethod
    def of(top: Polynomial, bottom: Polynomial = ONE) -> "Ratio":
        if bottom.is_zero():
            raise Unproved("a denominator is zero")
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        lead = bottom.leading_coefficient()
        return Ratio(top / lead, bottom / lead)

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.bottom == other.bottom:
            return Ratio.of(self.top + other.top, self.bottom)
        top = times(self.top, other.bottom) + times(other.top, self.bottom)
        return Ratio.of(top, times(self.bottom, other.bottom))

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + Ratio(-other.top, other.bottom)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio.of(times(self.top, other.top), times(self.bottom, other.bottom))

    def __pow__(self, exponent: int) -> "Ratio":
        top, bottom = raised(self.top, abs(exponent)), raised(self.bottom, abs(exponent))
        return Ratio.of(top, bottom) if exponent >= 0 else Ratio.of(bottom, top)


def variable(atom: int) -> Polynomial:
    return _POLYNOMIALS.gen(atom)


def terms(polynomial: Polynomial) -> Iterator[tuple[Monomial, Any]]:
    present = atoms_of(polynomial)
    for powers, coefficient in polynomial.terms():
        yield tuple((atom, int(powers[atom])) for atom in present if powers[atom]), coefficient


def from_monomial(monomial: Monomial) -> Polynomial:
    result = ONE
    for atom, power in monomial:
        result *= variable(atom) ** power
    return result


def atoms_of(polynomial: Polynomial) -> list[int]:
    if polynomial.is_constant():
        return []
    return [atom for atom, degree in enumerate(polynomial.degrees()) if degree]


def coefficients(polynomial: Polynomial, atom: int) -> list[Polynomial]:
    """Of the powers of one atom, from the constant term up."""
    result = []
    while not polynomial.is_zero():
        polynomial, rest = divmod(polynomial, variable(atom))
        result.append(rest)
    return result or [ZERO]


def factors(polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    if polynomial.is_constant():
        return (polynomial.coeffs() or [fmpq(0)])[0], []
    if len(polynomial) > 500 or polynomial.total_degree() > 100:
        return fmpq(1), [(polynomial, 1)]
    constant, parts = polynomial.factor()
    return constant, [(part, int(power)) for part, power in parts]


def remainder(polynomial: Polynomial, equation: Polynomial, atom: int) -> Polynomial:
    """Zero just when the polynomial is, if the equation is zero and its leading term is not."""
    *lower, lead = coefficients(equation, atom)
    while len(parts := coefficients(polynomial, atom)) > len(lower):
        shift = variable(atom) ** (len(parts) - 1 - len(lower))
        polynomial = times(polynomial, lead) - times(parts[-1] * shift, equation)
    return polynomial


def rational(number: Any) -> Expr:
    return sympy.Rational(int(number.p), int(number.q))


class Ring:
    """The atoms of one step: the terms that algebra does not take apart."""

    def __init__(self) -> None:
        self.atoms: list[Expr] = []
        self.roots: dict[int, tuple[Ratio, int]] = {}
        """The atoms that are roots: of what, and to which degree."""
        self._numbers: dict[Expr, int] = {}

    def number(self, term: Expr) -> int:
        if term not in self._numbers:
            if len(self.atoms) == MOST_ATOMS:
                raise Unproved(f"the step has more than {MOST_ATOMS} different terms")
            self._numbers[term] = len(self.atoms)
            self.atoms.append(term)
        return self._numbers[term]

    def atom(self, term: Expr) -> Ratio:
        if term.is_Rational:
            return Ratio(ONE * fmpq(term.p, term.q), ONE)
        return Ratio(variable(self.number(term)), ONE)

    def expression(self, value: Polynomial | Ratio) -> Expr:
        if isinstance(value, Ratio):
            return self.expression(value.top) / self.expression(value.bottom)
        return sympy.Add(
            *(
                sympy.Mul(rational(coefficient), *(self.atoms[a] ** power for a, power in monomial))
                for monomial, coefficient in terms(value)
            )
        )
