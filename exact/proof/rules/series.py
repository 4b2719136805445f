"""The sums that the kernel knows by heart."""

from dataclasses import dataclass

import sympy
from sympy import Expr, Sum, bernoulli, binomial, factorial

from exact.proof.algebra import equal
from exact.proof.context import Context
from exact.proof.convergence import geometric_parts, is_below_one
from exact.proof.domain import check_value
from exact.proof.link import Rewrite
from exact.proof.rules.rule import Fields
from exact.proof.terms import Binder, Unproved, free, new_variable, substitute, text


@dataclass(frozen=True)
class Series(Fields, Rewrite):
    """The geometric sum, and the series of 1/(1 − z), 1/(1 − z)², −log(1 − z)/z and exp(z)."""

    name = "series"

    def apply(self, bound: Binder, context: Context) -> Expr | None:
        if bound.kind is not Sum:
            return None
        count = bound.high if bound.infinite else bound.length
        inner, index = context.between(bound.variable.name, sympy.S.Zero, count - 1, integer=True)
        term = bound.body_at(bound.low + index)
        coefficient, ratio = geometric_parts(term, index)
        check_value(ratio, context)
        check_value(coefficient, inner)
        first, second = (substitute(coefficient, {index: sympy.Integer(k)}) for k in (0, 1))
        check_value(first, context)

        def fits(weight: Expr) -> bool:
            return inner.has_value(weight) and equal(term, weight * ratio**index, inner)

        if not bound.infinite and fits(first):
            context.require(ratio, "≠", 1, "a geometric sum")
            return first * (1 - ratio**count) / (1 - ratio)
        if bound.infinite and fits(first / factorial(index)):
            return first * sympy.exp(ratio)
        if bound.infinite and not is_below_one(ratio, context):
            raise Unproved(f"the ratio {text(ratio)} must lie between −1 and 1")
        if bound.infinite and fits(first + (second - first) * index):
            return first / (1 - ratio) + (second - first) * ratio / (1 - ratio) ** 2
        if bound.infinite and fits(first / (index + 1)):
            if equal(first, ratio, context):
                return -sympy.log(1 - ratio)
            context.require(ratio, "≠", 0, "the logarithmic series")
            return -first * sympy.log(1 - ratio) / ratio
        raise Unproved(f"{text(bound.body)} is the term of no known series")


@dataclass(frozen=True)
class PowerSum(Fields, Rewrite):
    """Faulhaber's formula in Bernoulli numbers, for the powers of 0 … m − 1 or of 1 … m."""

    name = "power sum (Bernoulli numbers)"

    def apply(self, bound: Binder, context: Context) -> Expr | None:
        if bound.kind is not Sum or bound.infinite or bound.low not in (0, 1):
            return None
        _, bound = context.inside(bound)
        factors = sympy.Mul.make_args(bound.body)
        constant = sympy.Mul(*(factor for factor in factors if bound.variable not in free(factor)))
        varying = sympy.Mul(*(factor for factor in factors if bound.variable in free(factor)))
        base, exponent = varying.as_base_exp()
        if base != bound.variable or base in free(exponent):
            return None
        check_value(constant, context)
        check_value(factorial(exponent, evaluate=False), context)
        index = new_variable("j", True)
        sign = 1 if bound.low == 1 else (-1) ** index  # sympy's bernoulli(1) is +1/2
        weight = sign * binomial(exponent + 1, index) * bernoulli(index) / (exponent + 1)
        term = weight * bound.length ** (exponent + 1 - index)
        return constant * Binder(Sum, term, index, sympy.S.Zero, exponent).build()
