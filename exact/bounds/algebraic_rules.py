"""Rules of sign that need only algebra."""

from dataclasses import replace
from itertools import pairwise
from math import lcm

import sympy
from sympy import Abs, Add, Expr, exp

from exact.bounds.algebra import factors, is_real, is_zero, linear_parts, simplified, substituted
from exact.bounds.box import Range
from exact.bounds.question import ANY, NOUGHT, POSITIVE, Known, Question, times
from exact.bounds.rewrite import rewritten
from exact.bounds.zeros import is_polynomial, polynomial_roots, sign_at

_HIGHEST_ROOT = 12


def by_roots(question: Question) -> Known | None:
    """A polynomial keeps its sign between neighbouring real roots."""
    if not is_polynomial(question.expression):
        return None
    ((variable, span),) = question.box.items()
    roots = polynomial_roots(question.expression)
    pieces = span.cut(roots)
    inside = [left.upper for left, _ in pairwise(pieces)]
    for root in inside:
        question.suggest({variable: root})
    signs: set[int | None] = {0} if inside else set()
    for piece in pieces:
        point = {variable: piece.middle()}
        question.suggest(point)
        signs.add(sign_at(question.expression, point))
    if None in signs or not all(root in inside or span.excludes(root) for root in roots):
        return None
    question.seen.update(sign for sign in signs if sign is not None)
    count = f"{len(inside) or 'no'} real root{'' if len(inside) == 1 else 's'}"
    rule = f"this polynomial has {count} in the range"
    is_linear = not question.expression.has(sympy.Pow)
    return question.found(question.seen, "" if is_linear else rule)


def by_form(question: Question) -> Known | None:
    """The sign of a power, a root, an absolute value or a logarithm follows from its argument."""
    node = question.expression
    if node.func is exp or (node.is_Pow and not node.exp.is_Rational):
        return question.found(POSITIVE, "")
    if node.func is sympy.log:
        known = question.ask(node.args[0] - 1, weak=question.weak)
        return question.found(known.signs, "a logarithm has the sign of its argument less 1", known)
    if node.func is Abs or (node.is_Pow and not node.exp.is_Integer):
        known = question.ask(node.args[0])
        return question.found(map(abs, known.signs), "it vanishes only with its argument", known)
    return None


def by_rewriting(question: Question) -> Known | None:
    if is_zero(question.expression):
        return question.found(NOUGHT, "by algebra")
    other = rewritten(question)
    if simplified(other) == simplified(question.expression):
        return None
    if is_zero(other):
        return question.found(NOUGHT, "by algebra, with the signs that hold in the range")
    known = question.ask(other, weak=question.weak)
    return replace(known, expression=question.expression, form=known.form or other)


def by_factors(question: Question) -> Known | None:
    constant, powers = factors(simplified(question.expression))
    if [factor for factor, _ in powers] == [question.expression]:
        return None
    signs, grounds = [frozenset({int(sympy.sign(constant))})], []
    for factor, power in powers:
        zero_matters = power > 0 and not question.weak
        if power % 2 or zero_matters:
            grounds.append(question.ask(factor, weak=not zero_matters))
        own = grounds[-1].signs if power % 2 or zero_matters else ANY
        signs.append(frozenset(sign ** abs(power) for sign in own if sign or power > 0))
    parts = [constant] * (constant != 1) + [factor**power for factor, power in powers]
    known = question.found(times(*signs), "by the signs of the factors", *grounds)
    if not powers:
        return replace(known, rule="by algebra", form=constant)
    return replace(known, form=sympy.Mul(*parts, evaluate=False))


def by_terms(question: Question) -> Known | None:
    terms = Add.make_args(question.expression)
    if not 1 < len(terms) <= 8:
        return None
    grounds: list[Known] = []
    for term in terms:
        grounds.append(question.ask(term, cost=max(question.depth - 3, 1)))
        signs = frozenset().union(*(ground.signs for ground in grounds))
        if {-1, 1} <= signs:
            return None
    strict = any(ground.strict for ground in grounds)
    return question.found(
        signs - NOUGHT if strict else signs, "by the signs of its terms", *grounds
    )


def by_whole_powers(question: Question) -> Known | None:
    """With x^n for an x that occurs under an n-th root, the rules for polynomials apply."""
    powers = [node for node in question.expression.atoms(sympy.Pow) if node.exp.is_Rational]
    region, changes = question.region, []
    places: dict[Expr, Expr] = {}
    for name, span in question.box.items() if len(question.box) > 1 else ():
        own = [node for node in powers if node.base == name]
        degree = lcm(*(node.exp.q for node in own))
        if 1 < degree <= _HIGHEST_ROOT and span.hull().lower >= 0:
            ends = (sympy.root(end, degree) for end in (span.lower, span.upper))
            region = region.mapped(name, name**degree, Range(*ends))
            places |= {name: name**degree} | {node: name ** (node.exp * degree) for node in own}
            changes.append(f"{name}^{degree} for {name}")
    if not places:
        return None
    other = substituted(question.expression, places)
    known = question.ask(other, weak=question.weak, region=region)
    return question.found(known.signs, f"put {', '.join(changes)}", known)


def by_coefficients(question: Question) -> Known | None:
    """With each range stretched over the positive numbers, do all coefficients have one sign?"""
    places = {}
    for name, span in question.box.items():
        if span.lower.is_finite and span.upper.is_finite:
            places[name] = (span.lower + span.upper * name) / (1 + name)
        else:
            places[name] = span.lower + name if span.lower.is_finite else span.upper - name
    finite = all(map(is_real, places.values()))
    if len(places) < 2 or not finite or not question.expression.is_polynomial():
        return None
    signs = []
    for part in sympy.fraction(simplified(substituted(question.expression, places))):
        terms = [term.as_coeff_Mul() for term in Add.make_args(part)]
        bases = {base for _, monomial in terms for base in monomial.as_powers_dict()}
        signs.append({int(sympy.sign(coefficient)) for coefficient, _ in terms})
        if len(signs[-1]) > 1 or not bases <= {*places, 1}:
            return None
    return question.found(times(*signs), "by the signs of its Bernstein coefficients")


def by_discriminant(question: Question) -> Known | None:
    """a·x² + b·x + c has the sign of a wherever 4ac − b² is positive."""
    for variable in question.box if len(question.box) > 1 else ():
        parts = dict.fromkeys(range(3), sympy.S.Zero)
        for term in Add.make_args(question.expression):
            rest, own = term.as_independent(variable, as_Add=False)
            power = {sympy.S.One: 0, variable: 1, variable**2: 2}.get(own, 3)
            parts[power] = parts.get(power, 0) + rest
        if 3 in parts or not (first := question.ask(parts[2])).strict:
            continue
        gap = question.ask(4 * parts[2] * parts[0] - parts[1] ** 2, weak=question.weak, cost=2)
        if gap.direction > 0:
            rule = f"as a quadratic in {variable} it does not cross 0"
            grounds = (replace(first, role="Its a ="), replace(gap, role="Its 4ac − b² ="))
            return question.found(times(first.signs, gap.signs | POSITIVE), rule, *grounds)
    return None


def isolated(expression: Expr) -> list[tuple[Expr, Expr, Expr]]:
    """Each way to write it as A + B·atom, with a root, an absolute value or an exponential."""
    atoms = {
        factor
        for term in Add.make_args(expression)
        for factor in sympy.Mul.make_args(term)
        if factor.func in (Abs, exp) or (factor.is_Pow and not factor.exp.is_Integer)
    }
    ways = ((atom, linear_parts(expression, atom)) for atom in sympy.ordered(atoms))
    return [(*parts, atom) for atom, parts in ways if parts and parts[0] != 0][::-1]


def by_isolation(question: Question) -> Known | None:
    """If the parts of A + B·atom differ in sign, compare their powers or their logarithms."""
    for free, tied, atom in isolated(question.expression)[:3]:
        base, power = atom.as_base_exp()
        weak = bool(power.is_Rational and base is not sympy.E)
        first, second = (question.ask(part, weak=weak, cost=3) for part in (free, tied))
        if (alike := first.signs | second.signs | NOUGHT) != ANY:
            strict = first.strict or (second.strict and not weak)
            rule = "by the signs of its two parts"
            return question.found(alike - NOUGHT if strict else alike, rule, first, second)
        if weak and first.direction * second.direction < 0:
            degree = 2 if atom.func is Abs else atom.exp.q
            raised = atom.args[0] ** 2 if atom.func is Abs else atom.base**atom.exp.p
            gap = (first.direction * free) ** degree - (second.direction * tied) ** degree * raised
            rule = f"its two parts have opposite signs, so compare them to the power {degree}"
        elif first.strict * second.strict < 0:
            gap = sympy.log(-free / tied) - power * sympy.log(base)
            rule = "its two parts have opposite signs, so compare their logarithms"
        else:
            continue
        known = question.ask(gap, weak=question.weak, cost=3)
        if known.signs != ANY:
            known = replace(known, role="The difference")
            return question.found(times(known.signs, {first.direction}), rule, first, second, known)
    return None
