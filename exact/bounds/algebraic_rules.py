"""Rules of sign that need only algebra."""

from itertools import pairwise

import sympy
from sympy import Abs, Add, Expr, exp

from exact.bounds.algebra import factors, is_real, is_zero, linear_parts, simplified, substituted
from exact.bounds.question import ANY, NOUGHT, Known, Question, times
from exact.bounds.rewrite import rewritten
from exact.bounds.zeros import is_polynomial, polynomial_roots, sign_at

_SAMPLES = 6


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
    return question.found(question.seen, f"this polynomial has {count} in the range")


def by_samples(question: Question) -> None:
    """Proves nothing, but spares the work when the sign is seen to change."""
    for number in range(_SAMPLES if question.box else 0):
        point = question.region.sample(number)
        question.saw(sign_at(question.expression, point, exactly=False), point)


def by_rewriting(question: Question) -> Known | None:
    if is_zero(question.expression):
        return question.found(NOUGHT, "by algebra")
    other = rewritten(question)
    if simplified(other) == simplified(question.expression):
        return None
    if is_zero(other):
        return question.found(NOUGHT, "by algebra, with the signs that hold in the range")
    known = question.ask(other, weak=question.weak)
    return question.found(known.signs, "take logarithms and roots factor by factor", known)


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
    rule = "by the signs of its factors" if len(powers) > 1 or powers[:1] else "by algebra"
    return question.found(times(*signs), rule, *grounds)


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
    return question.found(signs - NOUGHT if strict else signs, "so is each term", *grounds)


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
    return question.found(times(*signs), "so are its Bernstein coefficients")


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
            return question.found(times(first.signs, gap.signs), rule, first, gap)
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
    """Compare the two sides of A + B·atom by their powers, or by their logarithms."""
    for free, tied, atom in isolated(question.expression)[:3]:
        base, power = atom.as_base_exp()
        weak = bool(power.is_Rational and base is not sympy.E)
        first, second = (question.ask(part, weak=weak, cost=3) for part in (free, tied))
        if weak and first.direction * second.direction < 0:
            degree = 2 if atom.func is Abs else atom.exp.q
            raised = atom.args[0] ** 2 if atom.func is Abs else atom.base**atom.exp.p
            gap = (first.direction * free) ** degree - (second.direction * tied) ** degree * raised
            rule = f"compare its two sides to the power {degree}"
        elif first.strict * second.strict < 0:
            gap = sympy.log(-free / tied) - power * sympy.log(base)
            rule = "compare the logarithms of its two sides"
        else:
            continue
        known = question.ask(gap, weak=question.weak, cost=3)
        if known.signs != ANY:
            return question.found(times(known.signs, {first.direction}), rule, first, second, known)
    return None
