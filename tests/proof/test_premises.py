"""Declarations, hypotheses and assumptions that would make a verdict mislead."""

import pytest
from sympy import (
    Abs,
    Derivative,
    Function,
    IndexedBase,
    Integral,
    Limit,
    Subs,
    Sum,
    Symbol,
    cos,
    log,
    pi,
    symbols,
)

from exact.proof import Antiderivative, Assumption, Claim, Induction, Limits, Step, verify

x, y = symbols("x y", real=True)
t, i = symbols("t i", positive=True)
k, m = Symbol("k", integer=True), Symbol("m", integer=True, positive=True)
n = Symbol("n", integer=True, nonnegative=True)
f, F = Function("f"), IndexedBase("F")

one, two = Assumption("one", (x, "=", 1)), Assumption("two", (x, "=", 2))
start = Assumption("start", (F[0], "=", 1))
growth = Assumption("growth", (F[n + 1], "=", F[n] * (1 + i)), for_all=n)


def result(left, relation, right, **more):
    return verify(Claim("claim", (left, relation, right), **more))["claim"]


def for_all(name, formula, *given):
    return Assumption(name, (f(x), "=", formula), for_all=x, given=given)


@pytest.mark.parametrize(
    ("left", "as_written", "as_sympy_has_it"),
    [
        (Integral(Abs(t), (t, -1, 1)), 1, 0),
        (Sum(Sum(Abs(m), (m, -k, k)), (k, 1, 2)), 8, 0),
        (Integral(cos(2 * pi * k), (k, 0, 1)), 0, 1),
        (Limit(Abs(t) / (t + 2), t, -1), 1, -1),
        (Subs(Derivative(Abs(t), t), t, -1), -1, 1),
        (Sum(Symbol("k"), (k, 1, 2)), 3, 2 * Symbol("k")),
    ],
)
def test_a_bound_variable_that_belies_its_declaration(left, as_written, as_sympy_has_it):
    for right in (as_written, as_sympy_has_it):
        found = result(left, "=", right, by=[Antiderivative(), Limits()])
        assert found.verdict == "undecided"
        assert "declare" in found.obstacle


@pytest.mark.parametrize(
    ("left", "assumption"), [(Symbol("x"), one), (IndexedBase("F", positive=True)[0], start)]
)
def test_a_namesake_of_what_is_assumed_is_no_counterexample(left, assumption):
    assert "two different things" in result(left, "=", 1, by=assumption).obstacle
    uncited = verify(assumption, Claim("claim", (left, "=", 1)))
    assert uncited["claim"].verdict == "undecided"


@pytest.mark.parametrize(
    "more",
    [
        {"steps": Step(x, one), "by": two},
        {"steps": Step(x, one), "by": (x, "=", 2), "given": (x, "=", 2)},
        {"steps": Step(f(y), for_all("one", 1)), "by": for_all("two", 2)},
        {"steps": Step(F[0], start), "by": Assumption("all", (F[n], "=", 2), for_all=n)},
    ],
)
def test_premises_that_contradict_each_other_prove_nothing(more):
    found = result(1, "=", 2, **more)
    assert found.verdict == "undecided"
    assert "contradicts" in found.obstacle


def test_premises_that_no_values_meet_are_pointed_out():
    wrong = Assumption("wrong", (F[5], "=", 0))
    assert result(F[5], "=", 0, by=wrong, using=[start, growth]).may_be_vacuous
    assert not result(F[0], "=", 1, by=start, using=growth).may_be_vacuous


@pytest.mark.parametrize(
    "assumptions",
    [
        [for_all("pole", 1 / x, x > 0)],
        [for_all("hole", 1 / x, (x, "!=", 0))],
        [for_all("corner", Abs(x))],
        [for_all("before", 1, x <= 0), for_all("after", 2, x > 0)],
    ],
)
def test_a_function_that_cannot_be_smooth(assumptions):
    found = result(Limit(f(x), x, 0), "=", f(0), by=Limits(), using=assumptions)
    assert found.verdict == "undecided"


def test_a_range_that_stops_short_of_a_pole():
    assumption = for_all("de Moivre", 1 / (100 - x), x <= 99)
    assert result(50 * f(50), "=", 1, by=assumption).verdict == "proved"


def test_no_counterexample_where_a_derivative_has_no_value():
    assert result(Derivative(log(x), x), ">", 0).verdict == "undecided"


def test_a_recurrence_without_a_last_row_admits_counterexamples():
    by = Induction(n, 0, by=[start, growth])
    assert result(F[n], "=", (1 + i) ** n, by=by).verdict == "proved"
    assert result(F[n], "=", (1 + i) ** n, using=[start, growth]).verdict == "undecided"
    found = result(F[n], "=", 1 + n * i, by=by).counterexample
    assert found.left == (1 + found.values[i]) ** found.values[n] != found.right


def test_a_counterexample_leaves_every_later_row_a_value():
    rule = Assumption("rule", (F[n + 1], "=", 1 / (F[n] - 1)), for_all=n)
    first = Assumption("first", (F[0], "=", y))
    guided = Claim("guided", (F[0], "!=", 1), example={y: 1})
    assert verify(rule, first, guided)["guided"].verdict == "undecided"
