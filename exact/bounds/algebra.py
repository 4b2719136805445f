"""Expressions as quotients of polynomials in their variables, roots, logarithms and so on.

Each rewriting keeps the value wherever the expression has one. FLINT does the arithmetic.
"""

from collections.abc import Iterator
from functools import lru_cache
from math import comb, lcm
from typing import Any, NamedTuple

import sympy
from flint import ctx, fmpq, fmpq_mpoly_ctx
from sympy import Abs, Add, Expr, Mul, Rational, cos, exp, sin

from exact.bounds.budget import tick
from exact.bounds.tape import tape_of

_MOST_TERMS, _HIGHEST_DEGREE = 3000, 400


class _TooLarge(Exception):
    """Multiplying out would take too long."""


class Factors(NamedTuple):
    constant: Expr
    powers: tuple[tuple[Expr, int], ...]

    def product(self) -> Expr:
        return Mul(self.constant, *(factor**power for factor, power in self.powers))


def without_tangents(expression: Expr) -> Expr:
    expression = expression.replace(sympy.tan, lambda angle: sin(angle) / cos(angle))
    return expression.replace(sympy.cot, lambda angle: cos(angle) / sin(angle))


def without_extremes(expression: Expr) -> Expr:
    """With `min` and `max` written by `abs`."""

    def rewritten(node: Expr) -> Expr:
        result, direction = node.args[0], 1 if node.func is sympy.Max else -1
        for other in node.args[1:]:
            tick()
            result = (result + other + direction * Abs(result - other, evaluate=False)) / 2
        return result

    return expression.replace(lambda node: node.func in (sympy.Max, sympy.Min), rewritten)


def is_real(expression: Expr) -> bool:
    """False if sympy has found a pole or a root of a negative number in it."""
    return not expression.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I, sympy.AccumBounds)


def substituted(expression: Expr, values: dict[Any, Expr]) -> Expr:
    """`xreplace`, without sympy's costly attempts at `abs`, `min` and `max`."""
    if expression in values:
        return values[expression]
    if not expression.args or isinstance(expression, sympy.CRootOf):
        return expression
    return rebuilt(expression, [substituted(argument, values) for argument in expression.args])


def rebuilt(node: Expr, arguments: list[Expr]) -> Expr:
    tick()
    if tuple(arguments) == node.args:
        return node
    if not all(map(is_real, arguments)):
        return sympy.nan
    if node.func in (Abs, sympy.Max, sympy.Min):
        return node.func(*arguments, evaluate=all(entry.is_Rational for entry in arguments))
    if node.func is exp:
        return exp(arguments[0], evaluate=not _is_vast(arguments[0]))
    if node.is_Mul or node.is_Pow:  # these would evaluate such an operand after all
        parts = (part for argument in arguments for part in Mul.make_args(argument))
        if any(part.func is exp and _is_vast(part.args[0]) for part in parts):
            return node.func(*arguments, evaluate=False)
    if node.is_Pow and all(entry.is_Rational for entry in arguments):
        base, power = arguments
        size = max(abs(base.p), base.q).bit_length()
        if size * abs(power) > 50_000 or (power.q > 1 and (size > 200 or power.q > 100)):
            return exp(power * sympy.log(base), evaluate=False) if base > 0 else base**power
    return node.func(*arguments)


def _is_vast(exponent: Expr) -> bool:
    """sympy makes a power of exp(c·log b), and no clock can stop it working out a long one."""
    terms = (term.as_coeff_Mul() for term in Add.make_args(exponent))
    return any(rest.has(sympy.log) and (abs(c.p) >= 1000 or c.q >= 100) for c, rest in terms)


def _as_powers(node: Expr) -> Iterator[tuple[Expr, Expr]]:
    """A node that is no sum or product, as a product of rational powers."""
    if node.is_Pow and node.exp.is_Rational:
        yield node.base, node.exp
    elif node.is_Pow or node.func is exp:
        base, power = node.as_base_exp()
        for term in Add.make_args(power):
            share, rest = term.as_coeff_Mul()
            yield base**rest, share
    else:
        yield node, sympy.S.One


class _Ring:
    """The polynomials in the atoms of one expression. A base stands for its finest root."""

    def __init__(self, expression: Expr) -> None:
        self._degrees: dict[Expr, int] = {}
        self._survey(expression)
        bound = (sin, Abs, sympy.CRootOf)  # first, so that their relations reduce them
        self.bases = sorted(
            self._degrees, key=lambda base: (not isinstance(base, bound), base.sort_key())
        )
        self.context = fmpq_mpoly_ctx.get(("x", max(len(self.bases), 1)), "lex")
        self._generators = dict(zip(self.bases, self.context.gens(), strict=False))
        self._one = self.context.constant(1)

    def _survey(self, node: Expr) -> None:
        if node.is_Add or node.is_Mul:
            for argument in node.args:
                self._survey(argument)
        elif not node.is_Rational:
            for base, power in _as_powers(node):
                if _is_compound(base) and power.q == 1:
                    self._survey(base)
                    continue
                self._degrees[base] = lcm(self._degrees.get(base, 1), power.q)
                if base.func is sin:
                    self._degrees.setdefault(cos(base.args[0]), 1)

    def quotient(self, node: Expr) -> tuple[Any, Any]:
        tick()
        if node.is_Rational:
            return self.context.constant(fmpq(node.p, node.q)), self._one
        top, bottom = self._one * (0 if node.is_Add else 1), self._one
        if node.is_Add or node.is_Mul:
            parts = map(self.quotient, node.args)
        else:
            parts = (self._power(*pair) for pair in _as_powers(node))  # type: ignore[assignment]
        for above, below in parts:
            top = top * below + above * bottom if node.is_Add else top * above
            bottom *= below
            _check_size(top, bottom)
            if not bottom.is_constant():
                common = top.gcd(bottom)
                top, bottom = top / common, bottom / common
        return top, bottom

    def _power(self, base: Expr, power: Expr) -> tuple[Any, Any]:
        if _is_compound(base) and power.q == 1:
            top, bottom = self.quotient(base)
        else:
            top, bottom, power = self._generators[base], self._one, power * self._degrees[base]
        count = abs(int(power))
        if count > _HIGHEST_DEGREE or (power < 0 and top.is_zero()):
            raise _TooLarge
        for part in (top, bottom):
            used = sum(degree > 0 for degree in part.degrees())
            dense = comb(count * max(int(part.total_degree()), 0) + used, used)
            if min(comb(count + len(part), count) // (count + 1), dense) > 10 * _MOST_TERMS:
                raise _TooLarge
        return (top**count, bottom**count) if power > 0 else (bottom**count, top**count)

    def reduced(self, polynomial: Any) -> Any:
        """Modulo sin² + cos² = 1 and the equations of algebraic numbers."""
        for base, generator in self._generators.items():
            whole = generator ** self._degrees[base]
            if base.func is sin and (partner := cos(base.args[0])) in self._generators:
                polynomial %= whole**2 + self._power(partner, sympy.S(2))[0] - 1
            elif isinstance(base, sympy.CRootOf):
                terms = enumerate(reversed(base.poly.all_coeffs()))
                polynomial %= sum(int(entry) * whole**power for power, entry in terms)
        return polynomial

    def expression(self, polynomial: Any) -> Expr:
        tick()
        return Add(
            *(
                Mul(
                    Rational(int(coefficient.p), int(coefficient.q)),
                    *(
                        base ** Rational(int(power), self._degrees[base])
                        for base, power in zip(self.bases, powers, strict=False)
                        if power
                    ),
                )
                for powers, coefficient in polynomial.terms()
            )
        )


def _is_compound(node: Expr) -> bool:
    return bool(node.is_Add or node.is_Mul or node.is_Rational)


def _check_size(*polynomials: Any) -> None:
    for polynomial in polynomials:
        if len(polynomial) > _MOST_TERMS or polynomial.total_degree() > _HIGHEST_DEGREE:
            raise _TooLarge


@lru_cache(maxsize=8192)
def simplified(expression: Expr) -> Expr:
    """One cancelled quotient. It is 0 only if the expression is."""
    if expression.is_Atom:
        return expression
    for _ in range(3):  # writing the atoms out multiplies roots together, which may cancel more
        ring = _Ring(expression)
        try:
            top, bottom = ring.quotient(expression)
        except _TooLarge:
            break
        divisor = ring.expression(bottom)
        if divisor == 0:
            break
        before, expression = expression, ring.expression(ring.reduced(top)) / divisor
        if expression == before or all(base.is_Symbol for base in ring.bases):
            break
    return expression


@lru_cache(maxsize=4096)
def factors(expression: Expr) -> Factors:
    """Irreducible factors, with negative powers for those of the denominator."""
    ring = _Ring(expression)
    try:
        top, bottom = ring.quotient(expression)
    except _TooLarge:
        parts = [part.as_base_exp() for part in Mul.make_args(sympy.factor_terms(expression))]
        pairs = [(b, int(e)) if e.is_Integer else (b**e, 1) for b, e in parts]
        return Factors(sympy.S.One, tuple(pairs))
    (above, upper), (below, lower) = top.factor(), bottom.factor()
    powers = [(ring.expression(factor), int(power)) for factor, power in upper]
    powers += [(ring.expression(factor), -int(power)) for factor, power in lower]
    constant = above / below
    return Factors(Rational(int(constant.p), int(constant.q)), tuple(powers))


def is_zero(expression: Expr) -> bool:
    """True only if algebra shows it."""
    if simplified(expression) == 0:
        return True
    if any(_is_vast(node.args[0]) for node in expression.atoms(exp)):
        return False
    if expression.has(sin, cos) and simplified(_single_angles(expression)) == 0:
        return True
    return bool(expression.has(sympy.log) and simplified(_prime_logarithms(expression)) == 0)


def _single_angles(expression: Expr) -> Expr:
    """With the variables scaled so that no angle has a fraction of one, and the waves expanded."""
    angles = [Add.make_args(wave.args[0]) for wave in expression.atoms(sin, cos)]
    shares = [term.as_coeff_Mul()[0] for angle in angles for term in angle if term.free_symbols]
    scale = lcm(*(share.q for share in shares))
    if any(len(angle) > 4 for angle in angles) or any(abs(share) * scale > 24 for share in shares):
        return expression
    scaled = substituted(expression, {name: scale * name for name in expression.free_symbols})
    return sympy.expand_trig(scaled)


def _prime_logarithms(expression: Expr) -> Expr:
    def split(number: Expr) -> Expr:
        if not number.is_Rational or max(number.p, number.q) > 10**18:
            return sympy.log(number)
        primes = sympy.factorrat(number)
        return Add(*(power * sympy.log(prime) for prime, power in primes.items()))

    return expression.replace(sympy.log, split)


def constant_sign(number: Expr) -> int | None:
    """The sign of an expression without variables that has a value, if it can be told."""
    if number.is_Rational:
        return int(number.p > 0) - int(number.p < 0)
    for more in (0, 512, 4096):
        with ctx.workprec(ctx.prec + more):
            if sign := tape_of(number).run({}).value.sign:
                return sign
        if not more and is_zero(number):
            return 0
    return None


def linear_parts(expression: Expr, atom: Expr) -> tuple[Expr, Expr] | None:
    """The A and B of A + B·atom, if the terms of a sum have that form."""
    free: list[Expr] = []
    tied: list[Expr] = []
    for term in Add.make_args(expression):
        others = [factor for factor in Mul.make_args(term) if factor != atom]
        if any(factor.has(atom) for factor in others):
            return None
        (free if len(others) == len(Mul.make_args(term)) else tied).append(Mul(*others))
    return (Add(*free), Add(*tied)) if tied else None
