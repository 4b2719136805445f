"""Whether a demand on a sign is met all over an open box: the rules, tried with rising effort."""

from collections.abc import Sequence
from contextlib import suppress

from exact.bounds import algebraic_rules as algebra
from exact.bounds.box import Box
from exact.bounds.budget import OutOfTime, allowance, tick
from exact.bounds.calculus_rules import by_curvature, by_slope
from exact.bounds.claim import Demand
from exact.bounds.counterexample import Judge
from exact.bounds.cuts import by_cuts, by_lines
from exact.bounds.question import Effort, Inquiry, Known, Question, Region
from exact.bounds.subdivision import by_subdivision

_ALGEBRA = (
    algebra.by_roots,
    algebra.by_samples,
    algebra.by_rewriting,
    algebra.by_factors,
    algebra.by_terms,
    algebra.by_coefficients,
    algebra.by_discriminant,
    algebra.by_isolation,
    by_subdivision,
)
_CALCULUS = (by_slope, by_curvature, by_lines)
EFFORTS = (
    Effort(3, 40, 0, 1),
    Effort(1, 600, 100, 1),
    Effort(16, 60, 0, 1, calculus=False),
    Effort(8, 60, 0, 2),
    Effort(14, 150, 0, 4),
    Effort(5, 300, 150, 4),
    Effort(24, 150, 0, 4, calculus=False),
    Effort(2, 5000, 3000, 8),
    Effort(24, 400, 0, 30),
    Effort(12, 1000, 500, 120),
    Effort(2, 10**6, 10**6, 3600),
)
"""Deep reasoning and fine subdivision take turns, so that neither starves the other."""


def meet(
    demand: Demand,
    box: Box,
    conditions: Sequence[Demand] = (),
    efforts: Sequence[Effort] = EFFORTS,
) -> Known | None:
    """The proof that the demand is met, or `None`; raises `Refuted` if it is not.

    The proof stands only if the expression is known to have a value all over the box.
    """
    judge, region = Judge(demand, conditions, box), Region.of(box)
    judge(region.sample(0))
    weak = 0 in demand.signs and len(demand.signs) > 1
    for effort in efforts:
        rules = (*_ALGEBRA, *(_CALCULUS if effort.calculus else ()), by_cuts)
        question = Question(
            demand.expression, region, Inquiry(rules, effort, judge), effort.depth, weak
        )
        with suppress(OutOfTime, RecursionError), allowance(effort.seconds):
            if (known := question.answer()).signs <= demand.signs:
                return known
        tick()
        judge.follow_crossings()
    return None
