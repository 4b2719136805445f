"""Rewriting that holds only where signs allow: log(a·b), sqrt(a²), abs(a)."""

from math import prod

import sympy
from sympy import Abs, Add, Expr, Mul, exp, log

from exact.bounds.algebra import factors, rebuilt, simplified, without_extremes
from exact.bounds.question import Question
from exact.bounds.zeros import sign_at


def rewritten(question: Question) -> Expr:
    """With logarithms and roots taken factor by factor, as far as the region allows."""
    known: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if not node.args or isinstance(node, sympy.CRootOf):
            return node
        if node not in known:
            known[node] = _rewrite(question, rebuilt(node, [visit(part) for part in node.args]))
        return known[node]

    return visit(without_extremes(question.expression))


def _rewrite(question: Question, node: Expr) -> Expr:
    if node.func is log:
        return _logarithm(question, node.args[0])
    if node.func is Abs:
        direction = question.ask(node.args[0], weak=True).direction
        return direction * node.args[0] if direction else _root(question, node.args[0] ** 2, node)
    if node.func is exp:
        return exp(_spread(node.args[0]))
    if node.func in (sympy.sin, sympy.cos):
        return node.func(_spread(node.args[0]))
    if node.is_Pow and not node.exp.is_Rational:
        return exp(_spread(node.exp * _logarithm(question, node.base)))
    if node.is_Pow and not node.exp.is_Integer and not node.base.is_Rational:
        return _root(question, node.base, node)
    return node


def _spread(expression: Expr) -> Expr:
    """As a sum of terms over one denominator."""
    top, bottom = sympy.fraction(simplified(expression))
    return Add(*(term / bottom for term in Add.make_args(top)))


def _logarithm(question: Question, argument: Expr) -> Expr:
    """The argument is never 0, so no factor is: each keeps the sign that it has at one point."""
    constant, powers = factors(argument)
    middle = question.region.sample(0)
    signs = [sign_at(factor, middle) for factor, _ in powers]
    if not constant or not all(signs):
        return log(argument)
    total = log(abs(constant))
    for sign, (factor, power) in zip(signs, powers, strict=True):
        base, share = factor.as_base_exp()
        plain = sign == 1 and not share.is_Integer
        total += power * (share * log(base) if plain else log(sign * factor))
    return total


def _root(question: Question, base: Expr, node: Expr) -> Expr:
    """`node` is a root of `base`; for an absolute value, the square root of its square."""
    share = node.exp if node.is_Pow else sympy.S.Half
    constant, powers = factors(base)
    parts, signs, mixed = [], [], []
    for factor, power in powers:
        if direction := question.ask(factor, weak=True).direction:
            signs.append(direction ** abs(power))
            parts.append((direction * factor) ** (power * share))
        elif power % 2 == 0:
            parts.append(Abs(factor, evaluate=False) ** (power * share))
        else:
            mixed.append(factor**power)
    if not constant or not parts:
        return node
    if mixed or constant * prod(signs) < 0:  # a factor that vanishes may hide the sign of the rest
        return node
    return Mul(abs(constant) ** share, *parts)
