"""Whether a demand on a sign is met all over an open box: the rules, tried with rising effort."""

from collections.abc import Sequence
from contextlib import suppress

from exact.bounds import algebraic_rules as algebra
from exact.bounds.box import Box
from exact.bounds.budget import OutOfTime, allowance, tick
from exact.bounds.calculus_rules import by_curvature, by_slope
from exact.bounds.claim import Demand
from exact.bounds.counterexample import Judge
from exact.bounds.cuts import by_contact, by_cuts, by_scaling
from exact.bounds.probes import by_corners, by_descent, by_far_points, by_lines, by_samples
from exact.bounds.question import Effort, Inquiry, Known, Question, Region
from exact.bounds.subdivision import by_subdivision

_PLAIN = (
    algebra.by_roots,
    by_samples,
    algebra.by_form,
    algebra.by_rewriting,
    algebra.by_factors,
    algebra.by_terms,
    algebra.by_whole_powers,
    algebra.by_coefficients,
    algebra.by_discriminant,
)
_SLOPES = (*_PLAIN, by_scaling, by_contact, algebra.by_isolation, by_slope)
_CUTS = (*_PLAIN, algebra.by_isolation, by_subdivision, by_cuts)
_ALL = (*_CUTS[:-1], by_slope, by_curvature, by_lines, by_cuts)
QUICK = Effort(_ALL, 3, 40, 0, 1)
EFFORTS = (
    Effort((by_samples, by_corners), 1, 0, 0, 0.25),
    Effort(_SLOPES, 7, 0, 0, 0.25),  # early, since a reader can follow its proofs by hand
    QUICK,
    Effort(_CUTS, 1, 600, 0, 1),
    Effort(_SLOPES, 22, 0, 0, 0.6),
    Effort(_ALL, 1, 0, 100, 1),
    Effort((by_samples, by_far_points, by_descent), 1, 0, 300, 0.4),
    Effort(_CUTS, 16, 60, 0, 1),
    Effort((*_SLOPES, by_cuts), 20, 0, 0, 0.75),
    Effort((*_PLAIN, by_curvature, algebra.by_isolation, by_slope), 18, 0, 0, 1),
    Effort(_ALL, 8, 60, 0, 2),
    Effort(_SLOPES, 30, 0, 0, 2),
    Effort(_CUTS, 24, 150, 0, 3),
    Effort(_ALL, 14, 150, 0, 3),
    Effort((by_samples, by_descent), 1, 0, 3000, 2),
    Effort(_ALL, 5, 300, 150, 3),
    Effort(_ALL, 2, 5000, 3000, 8),
    Effort(_ALL, 24, 400, 0, 30),
    Effort(_ALL, 12, 1000, 500, 120),
    Effort(_ALL, 2, 10**6, 10**6, 3600),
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
        with suppress(OutOfTime, RecursionError), allowance(effort.seconds):
            inquiry = Inquiry(effort, judge)
            known = Question(demand.expression, region, inquiry, effort.depth, weak).answer()
            if weak and known.direction and not known.signs <= demand.signs:  # only 0 can save it
                known = Question(demand.expression, region, inquiry, effort.depth, False).answer()
            if known.signs <= demand.signs:
                return known
        tick()
        judge.follow_crossings()
    return None
