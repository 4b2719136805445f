"""Random claims, judged by plain evaluation: whatever is proved holds at every point of a grid."""

import math
from fractions import Fraction
from itertools import product
from operator import eq, ge, gt, le, lt, ne
from random import Random

import pytest
import sympy
from sympy import Abs, Rational, Sum, exp, log, sqrt, symbols

from exact.proof import Claim
from exact.proof.kernel import Checker

x, y = symbols("x y", real=True)
n, k = symbols("n k", integer=True)
RELATIONS = {"=": eq, "≠": ne, "<": lt, "≤": le, ">": gt, "≥": ge}
REALS = [Fraction(number, 2) for number in (-4, -2, -1, 0, 1, 2, 4)]
GRID = [
    dict(zip((x, y, n), p, strict=True)) for p in product(REALS, REALS, map(Fraction, range(-2, 4)))
]


def value(term, point):
    """Exact while it can be, then a float. Raises where the term has no real value."""
    if term.is_Rational:
        return Fraction(term.p, term.q)
    if term.is_Symbol:
        return point[term]
    if term is sympy.E:
        return math.e
    if isinstance(term, Sum):
        low, high = (int(value(end, point)) for end in term.limits[-1][1:])
        body = Sum(term.function, *term.limits[:-1]) if term.limits[1:] else term.function
        if high < low - 1:
            raise ValueError
        return sum(value(body, point | {k: Fraction(row)}) for row in range(low, high + 1))
    parts = [value(part, point) for part in term.args]
    if term.is_Pow:
        if parts[0] < 0 and parts[1] != int(parts[1]):
            raise ValueError
        return parts[0] ** parts[1]
    by_kind = {sympy.Add: sum, sympy.Mul: math.prod}
    if term.func in by_kind:
        return by_kind[term.func](parts)
    return {exp: math.exp, log: math.log, Abs: abs}[term.func](*parts)


def holds(statement, point):
    """`None` if floats cannot tell."""
    left, relation, right = statement
    one, other = value(left, point), value(right, point)
    if isinstance(one - other, float) and abs(one - other) < 1e-9 * (1 + abs(one)):
        return None
    return RELATIONS[relation](one, other)


def formula(random, depth, leaves=(x, y, n)):
    if depth == 0 or random.random() < 0.15:
        return random.choice([*leaves, *leaves, *map(Rational, (1, 2, -1, "1/2"))])
    one, other = (formula(random, depth - 1, leaves) for _ in range(2))
    kind = random.randrange(14)
    if kind == 0 and k not in leaves:
        return Sum(formula(random, depth - 1, (*leaves, k)), (k, random.randint(0, 1), n))
    choices = [one + other, one + other, one - other, one - other, one * other, one * other]
    choices += [
        one / other,
        one**2,
        Abs(one),
        sqrt(one),
        log(one),
        exp(one),
        one ** random.choice(leaves),
    ]
    return choices[kind - 1]


def careless(term, random):
    """A rewriting that is right only under conditions, which the kernel must check."""
    rewritings = [
        lambda: sympy.expand(term, force=True),
        lambda: sympy.powsimp(term, force=True),
        lambda: sympy.together(term),
        lambda: term.replace(Abs, lambda inside: inside),
        lambda: term.replace(
            lambda part: isinstance(part, Sum), lambda s: s.function.subs(k, 1) * n
        ),
    ]
    return random.choice(rewritings)()


def random_claim(random):
    ends = [-1, 0, 0, 1, x, y, n]
    given = [
        (
            random.choice([x, y, n, x, y, n, x * y, x + y]),
            random.choice("<≤>≥>≥≠"),
            random.choice(ends),
        )
        for _ in range(random.randint(1, 4))
    ]
    left = formula(random, random.randint(1, 3))
    if random.random() < 0.35:
        return Claim("random", (left, "=", careless(left, random)), given=given)
    return Claim(
        "random", (left, random.choice("<≤>≥≠"), formula(random, random.randint(0, 1))), given=given
    )


def wrong_verdict(claim, result):
    if result.counterexample is not None:
        values = result.counterexample.values
        point = {symbol: value(number, {}) for symbol, number in values.items()}
        return any(holds(h, point) is False for h in claim.given) or holds(claim.statement, point)
    for point in GRID if result.verdict == "proved" else ():
        if all(holds(hypothesis, point) for hypothesis in claim.given):
            try:
                if holds(claim.statement, point) is False:
                    return point
            except (ValueError, ZeroDivisionError):
                return point
            except OverflowError:
                continue
    return None


@pytest.mark.parametrize("seed", range(3))
def test_no_wrong_verdict(seed):
    random, verdicts = Random(seed), []
    for count in range(100):
        claim, checker = random_claim(random), Checker([])
        result = checker.attempt(claim) if count % 10 else checker.result(claim)
        assert not wrong_verdict(claim, result), (claim, claim.given)
        verdicts.append(result.verdict)
    assert verdicts.count("proved") >= 5
