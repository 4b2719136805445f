"""The paper's symbols. A name with a row, such as `A[n]`, is a column of the sheet."""

from sympy import IndexedBase, Symbol, symbols

n = Symbol("n", integer=True)  # the age; in a premium, the age at entry
m = Symbol("m", integer=True, nonnegative=True)  # the waiting time
x = Symbol("x", integer=True, positive=True)  # the years until the old-age pension
r = Symbol("r", integer=True, nonnegative=True)  # the years that a policy has run
interest = Symbol("interest", real=True)
v = Symbol("v", positive=True)  # 1 + interest, not the modern discount factor
D, B, P = symbols("D B P", real=True)  # a rising pension's start and step; an annual premium


def _columns(names: str) -> list[IndexedBase]:
    return [IndexedBase(Symbol(name)) for name in names.split()]


p, u, s, t = _columns("p u s t")
i, J, A, L, M = _columns("i J A L M")
mu, sum_mu, Delta = _columns("mu sum_mu Delta")
alpha, sum_alpha = _columns("alpha sum_alpha")
kappa, sum_kappa, sum2_kappa = _columns("kappa sum_kappa sum2_kappa")
kappa_Delta, sum_kappa_Delta, sum2_kappa_Delta = _columns(
    "kappa_Delta sum_kappa_Delta sum2_kappa_Delta"
)
i_over_M, sum_i_over_M = _columns("i_over_M sum_i_over_M")
kappa_over_s, sum_kappa_over_s, sum2_kappa_over_s = _columns(
    "kappa_over_s sum_kappa_over_s sum2_kappa_over_s"
)
