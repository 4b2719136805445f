"""Part IV: the reserve of the plain pension after r years, for each living member."""

from sympy import Expr

from derivations.pokorny.symbols import (
    P,
    alpha,
    mu,
    n,
    r,
    sum_alpha,
    sum_i_over_M,
    sum_kappa,
    sum_kappa_Delta,
    sum_mu,
    v,
)

W = sum_i_over_M[n + 1] - sum_i_over_M[n + r + 1]  # the members now invalid are M[n+r]·W
members = alpha[n + r] + mu[n + r] * W
liabilities = sum_kappa_Delta[n + r + 1] + sum_mu[n + r] * W  # pensions to come, and running
correction = v / (1 + v) * sum_kappa[n + r + 1]  # what (31) adds to them


def single(*, corrected: bool = False) -> Expr:
    """(34)"""
    return (liabilities + (correction if corrected else 0)) / members


def annual(*, corrected: bool = False) -> Expr:
    """(35) The actives have yet to pay the premium P."""
    return (liabilities + (correction if corrected else 0) - sum_alpha[n + r] * P) / members
