"""Each rule proves what it should, and refuses where one of its conditions fails."""

import pytest
from sympy import (
    Abs,
    Derivative,
    Function,
    IndexedBase,
    Integral,
    Limit,
    Max,
    Min,
    Mul,
    Piecewise,
    Pow,
    Product,
    Rational,
    Sum,
    Symbol,
    bernoulli,
    binomial,
    cos,
    exp,
    factorial,
    log,
    oo,
    pi,
    sin,
    sqrt,
    symbols,
)

from exact.proof import (
    HYPOTHESIS,
    Antiderivative,
    Assumption,
    ByParts,
    Cases,
    ChangeOfVariable,
    Claim,
    Dominated,
    Induction,
    Limits,
    Monotone,
    OnBox,
    PowerSum,
    Reverse,
    RiemannSum,
    SameDerivative,
    Series,
    Shift,
    Split,
    Step,
    Swap,
    TailSum,
    Telescope,
    verify,
)
from exact.proof.kernel import Checker

a, b, t, x, y = symbols("a b t x y", real=True)
d, u = symbols("d u", positive=True)
j, k, n = symbols("j k n", integer=True)
m, c = Symbol("m", integer=True, positive=True), Symbol("c", integer=True, nonnegative=True)
f, g, mu = Function("f"), Function("g"), Function("mu")
F, G = IndexedBase("F"), IndexedBase("G")
HALF = Rational(1, 2)

decay = Assumption("decay", (Derivative(g(x), x), "=", -mu(x) * g(x)), for_all=x)
tail = Assumption("tail", (G[n], "=", F[n] + G[n + 1]), for_all=n, given=n >= 0)
positive = Assumption("positive", (F[n], ">", 0), for_all=n, given=n >= 0)
discount = Assumption("discount", (u, "=", 1 / (1 + d)))
inverse = Claim("inverse", (1 / d, ">", 0))
triangle = Integral(f(y) * Integral(g(t), (t, y, b)), (y, a, b))
turned = Integral(g(t) * Integral(f(y), (y, a, t)), (t, a, b))


def case(left, relation, right, *by, **more):
    return Claim("case", (left, relation, right), by=by, **more)


# fmt: off
TRUE = {
    "cancelling": case((x**2 - 1) / (x - 1), "=", x + 1, given=x > 1),
    "roots": case((sqrt(d) + 1) * (sqrt(d) - 1), "=", d - 1),
    "unlike roots": case((d**HALF + 1) * (d ** Rational(1, 3) + 1), "=",
                         d ** Rational(5, 6) + d**HALF + d ** Rational(1, 3) + 1),
    "powers": case(((1 + d) / u) ** (x + 1), "=", exp(x * log(1 + d)) * (1 + d) / u ** (x + 1)),
    "logarithms": case(log(d**2 + 2 * d + 1), "=", 2 * log(1 + d)),
    "pythagoras": case(sin(x) ** 2, "=", 1 - cos(x) ** 2),
    "put and call": case(Max(x - y, 0) - Max(y - x, 0), "=", x - y),
    "extremes": case(Min(x, y), "<=", Max(x, y)),
    "constants": case(exp(pi), ">", pi**2 + 13),
    "sturm": case(x**4 - 3 * x + 3, ">", 0),
    "a square": case(x**2 + y**2, ">=", 2 * x * y),
    "means": case(sqrt(d * u), "<=", (d + u) / 2),
    "half a year": case(sqrt(1 + d), "<", 1 + d / 2),
    "simple interest": case((1 + d) ** u, "<", 1 + d * u, Monotone(d, 0), given=u < 1),
    "a range": case(m - k * u, ">", 0, given=[u < 1, k >= 0, k <= m]),
    "termwise": case(Sum(F[k] / (1 + d) ** k, (k, 1, m)), "<", Sum(F[k], (k, 1, m)),
                     using=positive),
    "hypothesis": case(log(x + 1), "=", log(3 * y + 1), given=[y > 0, x > 0, (x, "=", 3 * y)]),
    "instance": case(1 / (1 + x**2), ">", 0, inverse.at({d: 1 + x**2})),
    "gauss": case(Sum(k, (k, 1, n)), "=", n * (n + 1) / 2, Induction(n, 0), given=n >= 0),
    "downward": case(G[n], "=", Sum(F[k], (k, n, m)) + G[m + 1],
                     Induction(n, m + 1, by=tail), given=[n >= 0, n <= m + 1]),
    "bernoulli": case((1 + x) ** c, ">=", 1 + c * x, Induction(c, 0, steps=[
        Step((1 + c * x) * (1 + x), HYPOTHESIS, relation=">=")]), given=x > -1),
    "telescope": case(Sum(1 / (k * (k + 1)), (k, 1, m)), "=", m / (m + 1), Telescope(-1 / k)),
    "product": case(Product((k + 1) / k, (k, 1, m)), "=", m + 1, Telescope(k)),
    "tail": case(Sum(d * F[c + k], (k, 0, m - 1)), "=", d * (G[c] - G[c + m]), TailSum(tail)),
    "shift": case(Sum(F[k + 1], (k, 0, m)), "=", Sum(F[j], (j, 1, m + 1)), Shift()),
    "reverse": case(Sum(F[m - k], (k, 0, m)), "=", Sum(F[k], (k, 0, m)), Reverse()),
    "split": case(Sum(F[k], (k, 0, m)), "=", F[0] + Sum(F[k], (k, 1, m)), Split(1)),
    "double sum": case(Sum(F[k], (k, j, m), (j, 1, m)), "=", Sum(k * F[k], (k, 1, m)), Swap()),
    "geometric sum": case(Sum(u**k, (k, 0, m - 1)), "=", (1 - u**m) / (1 - u), Series(),
                          given=u < 1),
    "perpetuity": case(Sum((1 + d) ** -k, (k, 1, oo)), "=", 1 / d, Series()),
    "increasing": case(Sum(k * u**k, (k, 1, oo)), "=", u / (1 - u) ** 2, Series(), given=u < 1),
    "exponential": case(Sum(x**k / factorial(k), (k, 0, oo)), "=", exp(x), Series()),
    "logarithmic": case(Sum(u**k / k, (k, 1, oo)), "=", -log(1 - u), Series(), given=u < 1),
    "cubes": case(Sum(k**3, (k, 1, m)), "=", (m * (m + 1) / 2) ** 2, PowerSum()),
    "squares": case(Sum(k**2, (k, 0, m - 1)), "=", m * (m - 1) * (2 * m - 1) / 6, PowerSum()),
    "compounding": case(Limit((1 + d / m) ** m, m, oo), "=", exp(d), Limits()),
    "force": case(Limit(m * ((1 + d) ** (1 / m) - 1), m, oo), "=", log(1 + d), Limits()),
    "hopital": case(Limit((1 - exp(-a * x)) / x, x, 0), "=", a, Limits()),
    "riemann": case(Limit(Sum(f(k / m) / m, (k, 1, m)), m, oo), "=", Integral(f(t), (t, 0, 1)),
                    RiemannSum()),
    "tannery": case(Limit(Sum(u**k * m / (m + 1), (k, 0, oo)), m, oo), "=", 1 / (1 - u),
                    Dominated(u**k), Series(), given=u < 1),
    "improper": case(Integral(exp(-d * t), (t, x, oo)), "=", exp(-d * x) / d,
                     Antiderivative(-exp(-d * t) / d)),
    "suggested": case(Integral(1 / (1 - u * t), (t, 0, 1)), "=", -log(1 - u) / u,
                      Antiderivative(), given=u < 1),
    "deaths": case(Integral(g(t) * mu(t), (t, a, b)), "=", g(a) - g(b),
                   Antiderivative(-g(t), by=decay)),
    "parts": case(Integral(t * g(t) * mu(t), (t, 0, b)), "=", Integral(g(t), (t, 0, b)) - b * g(b),
                  ByParts(t, -g(t), by=decay)),
    "linear change": case(Integral(f(x + t), (t, 0, b - x)), "=", Integral(f(y), (y, x, b)),
                          ChangeOfVariable(t, y - x, y)),
    "curved change": case(Integral(f(t), (t, 1, exp(d))),
                          "=", Integral(f(exp(y)) * exp(y), (y, 0, d)),
                          ChangeOfVariable(t, exp(y), y, 0, d)),
    "leibniz": case(Derivative(Integral(x * f(t), (t, x, b)), x), "=",
                    Integral(f(t), (t, x, b)) - x * f(x)),
    "fubini": case(triangle, "=", turned, Swap()),
    "derivatives": case(triangle, "=", turned, SameDerivative(b, a)),
    "survival": case(g(x) * exp(Integral(mu(t), (t, 0, x))), "=", g(0),
                     SameDerivative(x, 0, by=decay)),
    "rising": case(log(1 + d), "<", d, Monotone(d, 0)),
    "falling": case(exp(x), ">", 1 + x, Monotone(x, 0), given=x < 0),
    "twice": case(exp(d), ">", 1 + d + d**2 / 2, Monotone(d, 0, by=Monotone(d, 0))),
    "cases": case(Abs(x) + x, ">=", 0, Cases(x)),
    "a size": case(Sum(x**k, (k, 0, oo)), "=", 1 / (1 - x), Series(), given=Abs(x) < 1),
    "both ends": case(x**2, "<", 1, given=(x > -1) & (x < 1)),
    "a chained range": case(x**2, "<", 1, given=(-1, "<", x, "<", 1)),
    "a defined ratio": case(Sum(u**k, (k, 1, m)), "=", (1 - u**m) / d, Series(), discount),
    "a rising annuity": case(Sum(k * u**k, (k, 1, m)), "=", ((1 - u**m) / (1 - u) - m * u**m) / d,
                             Series(), discount),
    "two ratios": case(Sum(2**k + 1, (k, 0, m - 1)), "=", 2**m - 1 + m, Series()),
    "binomial": case(Sum(binomial(c, k) * x**k * (1 - x) ** (c - k), (k, 0, c)), "=", 1, Series()),
    "a level product": case(Product(1 + d, (k, 1, c)), "=", (1 + d) ** c, Series()),
    "odd numbers": case(Sum(2 * k - 1, (k, 1, m)), "=", m**2, [PowerSum()]),
    "a polynomial": case(Sum(k * (k + x) + 1, (k, 0, m - 1)), "=",
                         m * (m - 1) * (2 * m - 1 + 3 * x) / 6 + m, PowerSum()),
    "a long telescope": case(Sum(1 / (k * (k + 1)), (k, 1, oo)), "=", 1, Telescope(-1 / k)),
    "a positive index": case(Sum(m, (m, 0, c)), "=", c * (c + 1) / 2, PowerSum()),
    "box": case(u / (1 + u), "<", log(1 + u), OnBox({u: (0, oo)})),
}

# Each is false, or has no value, somewhere within its hypotheses.
FALSE = {
    "a pole": case((x**2 - 1) / (x - 1), "=", x + 1),
    "a pole kept": case(Mul(x, Pow(x, -1, evaluate=False), evaluate=False), "=", 1),
    "a pole on both sides": case(1 / x + 1, "=", (1 + x) / x),
    "a pole on the way": case(x + 1, "=", 1 + x, steps=[Step((x**2 - 1) / (x - 1))]),
    "a pole in a sum": case(Sum(1 / (k - 3), (k, 1, m)), "=", Sum(1 / (j - 3), (j, 1, m))),
    "a pole in a hypothesis": case(x, "=", 2 * x, given=[(1 / x, "=", 2 / x)]),
    "a negative root": case(sqrt(x**2 + 2 * x + 1), "=", x + 1),
    "roots of negatives": case(sqrt(x * y), "=", sqrt(x) * sqrt(y), given=x * y > 0),
    "logarithms of negatives": case(log(x * y), "=", log(x) + log(y), given=x * y > 0),
    "a power of zero": case(x ** (n + 1), "=", x * x**n, given=n >= -1),
    "equal means": case(sqrt(d * u), "<", (d + u) / 2),
    "a long time": case((1 + d) ** u, "<", 1 + d * u, Monotone(d, 0)),
    "an odd power": case((-d) ** m, ">", 0),
    "a double root": case((3 * x - 1) ** 2, ">", 0),
    "an irrational root": case(x**4 - 4 * x**2 + 4, ">", 0),
    "an end point": case(m - k * u, ">", 0, given=[u <= 1, k >= 0, k <= m]),
    "a fraction between": case(x, ">=", 1, given=x > 0),
    "an empty mean": case(Sum(1 / c, (k, 1, c)), "=", 1),
    "an empty sum": case(Sum(F[k], (k, 1, c)), ">", 0, using=positive),
    "a backward sum": case(Sum(1, (k, 1, n)), "=", n),
    "a real count": case(Sum(1, (k, 1, d)), "=", d),
    "a backward integral": case(Integral(exp(t), (t, a, b)), ">=", 0),
    "the index's own sign": case(Sum(1 / m, (m, -1, c)), ">", -9),
    "cases in a formula": case(Piecewise((1, x > 0), (2, True)), "=", 1),
    "an instance's sign": case(1 / x, ">", 0, inverse.at({d: x}), given=x < 0),
    "an instance's range": case(G[n], "=", F[n] + G[n + 1], tail),
    "an instance's row": case(G[d], "=", F[d] + G[d + 1], tail),
    "a false hypothesis": case(x, "=", 1, (x, "=", 1)),
    "no start": case(Sum(k, (k, 1, c)), "=", c * (c + 1) / 2 + 1, Induction(c, 0)),
    "below the start": case(2**n, ">=", 1, Induction(n, 0)),
    "real induction": case(sin(pi * d), "=", 0, Induction(d, 0)),
    "the hypothesis alone": case(F[c], "=", 0, HYPOTHESIS),
    "one step": case(F[c], "=", F[0], Induction(c, 0)),
    "a telescope's pole": case(Sum(1 / (k * (k + 1)), (k, -2, m)), "=", -HALF - 1 / (m + 1),
                               Telescope(-1 / k)),
    "a telescope's zero": case(Product(k + 1, (k, 1, m)), "=", 0, Telescope(0)),
    "a cut outside": case(Sum(F[k], (k, 1, c)), "=", F[1] + Sum(F[k], (k, 2, c)), Split(2)),
    "a ratio of one": case(Sum(u**k, (k, 0, m - 1)) * (1 - u), "=", 2 - u**m, Series()),
    "divergence": case(Sum(u**k, (k, 0, oo)), "=", 1 / (1 - u), Series(), given=u > 1),
    "divergence on both sides": case(Sum(1 / k, (k, 1, oo)), "=", Sum(1 / j, (j, 1, oo))),
    "divergence times zero": case(x * Sum(k, (k, 1, oo)), "=", 0, given=(x, "=", 0)),
    "a divergent integral": case(Integral(exp(-a * t), (t, 0, oo)), "=", 1 / a,
                                 Antiderivative(-exp(-a * t) / a), given=(a, "!=", 0)),
    "a pole in an integral": case(Integral(t**-2, (t, -1, 1)), "=", -2, Antiderivative(-1 / t)),
    "a jump": case(Integral(0 * t, (t, -1, 1)), "=", 2, Antiderivative(Abs(t) / t)),
    "a corner": case(Derivative(Abs(x), x), "=", 1, given=x >= 0),
    "a derivative at one point": case(Derivative(f(x), x), "=", 0, given=(f(x), "=", 1)),
    "a moving pole": case(Derivative(Integral(exp(-t) / (1 + x * t), (t, 0, oo)), x), "<=", 0,
                          given=x >= 0),
    "a special parameter": case(Limit((a * m + 1) / (a * m + 2), m, oo), "=", 1, Limits(),
                                given=a >= 0),
    "oscillation": case(Limit(sin(x), x, oo), "=", 0, Limits()),
    "alternation": case(Limit((-1) ** m, m, oo), "=", 1, Limits()),
    "two sides": case(Limit(Abs(x) / x, x, 0, "+-"), "=", 1, Limits()),
    "one to infinity": case(Limit((1 + 1 / m) ** m, m, oo), "=", 1, Limits()),
    "zero to zero": case(Limit(exp(-1 / d) ** d, d, 0), "=", 1, Limits()),
    "a growing sum": case(Limit(Sum(1 / m, (k, 1, m)), m, oo), "=", 0, Limits()),
    "no Riemann sum": case(Limit(Sum(k / m, (k, 1, m)), m, oo), "=", HALF,
                           RiemannSum(), Antiderivative()),
    "escaping mass": case(Limit(Sum((m / (m + 1)) ** k / m, (k, 0, oo)), m, oo), "=", 0,
                          Dominated(HALF**k)),
    "no triangle": case(triangle, "=", Integral(g(t) * Integral(f(y), (y, t, b)), (t, a, b)),
                        Swap()),
    "wrong limits": case(Integral(f(t), (t, 0, 1)), "=", Integral(2 * y * f(y**2), (y, 0, 2)),
                         ChangeOfVariable(t, y**2, y, 0, 2)),
    "a pole between": case(Abs(x) / x, "=", 1, SameDerivative(x, 1), given=x < 0),
    "no common point": case(f(x) + 1, "=", f(x), SameDerivative(x, 0)),
    "equal at the start": case(log(1 + x), "<", x, Monotone(x, 0), given=x >= 0),
    "behind at the start": case(log(1 + d) + 1, "<", d, Monotone(d, 0)),
    "across a pole": case(-1 / x, ">", 1, Monotone(x, -1), given=x > 0),
    "a size too large": case(x, "<", 1, given=Abs(x) <= 1),
    "a size from below": case(x, ">", 1, given=Abs(x) > 1),
    "a rising sum at one": case(Sum(k * u**k, (k, 0, m - 1)) * (1 - u) ** 2, "<", u, Series()),
    "a short binomial": case(Sum(binomial(m, k), (k, 0, m - 1)), "=", 2**m, Series()),
    "one ratio too large": case(Sum(HALF**k + 2**k, (k, 0, oo)), "=", 1, Series()),
    "an endless telescope": case(Sum(2 * k + 1, (k, 0, oo)), ">", 0, Telescope(k**2)),
    "a swinging telescope": case(Sum((-1) ** k, (k, 0, oo)), "=", HALF,
                                 Telescope(-((-1) ** k) / 2)),
    "a vanishing product": case(Product(k / (k + 1), (k, 1, oo)), ">", 0, Telescope(1 / k)),
    "outside the box": case(u**2, "<", u, OnBox({u: (0, 1)}), given=u <= 1),
    "a mixed chain": case(1, "<", 0, steps=[Step(2, relation="<"), Step(0, relation=">")]),
    "a weak chain": case(x, "<", x + 0, steps=[Step(x, relation="<=")]),
    "twice unequal": case(x, "!=", x, steps=[Step(x + 1, relation="!="), Step(x, relation="!=")]),
}
# fmt: on


@pytest.mark.parametrize("name", TRUE)
def test_proves(name):
    result = verify(TRUE[name])["case"]
    assert result.verdict == "proved", result.obstacle


@pytest.mark.parametrize("name", FALSE)
def test_does_not_prove(name):
    result = Checker([]).attempt(FALSE[name])
    assert result.verdict == "undecided"
    assert "sympy could not" not in result.obstacle


@pytest.mark.parametrize("power", range(7))
@pytest.mark.parametrize("low", [0, 1])
def test_power_sums_against_direct_addition(power, low):
    """The rule's formula, written out by hand, is the sum for a count beyond any unrolling."""
    count, sign = 200, 1 if low else (-1) ** j
    term = sign * binomial(c + 1, j) * bernoulli(j) * m ** (c + 1 - j) / (c + 1)
    general = case(Sum(k**c, (k, low, m - 1 + low)), "=", Sum(term, (j, 0, c)), PowerSum())
    assert verify(general)["case"].verdict == "proved"
    total = sum(term.subs({c: power, m: count, j: index}) for index in range(power + 1))
    assert total == sum(number**power for number in range(low, count + low))
