"""The same columns computed by other means, for `speed.py` to measure the engine against."""

from collections.abc import Callable
from fractions import Fraction
from itertools import accumulate
from typing import Any

import sympy
from flint import fmpq


def _tails(values: list[Any]) -> list[Any]:
    return list(accumulate(reversed(values)))[::-1]


def by_hand(first_age: int, p: list[Any], u: list[Any], L: list[Any]) -> dict[str, list[Any]]:
    """Pokorný's 23 columns at 5 %, as a plain loop over `fmpq`."""
    zero, v = fmpq(0), fmpq(21, 20)
    s = [1 - rate for rate in u]
    i, J, A, M = [zero], [zero], [L[0]], [fmpq(100_000)]
    for k in range(len(L) - 1):
        i.append(A[k] * p[k] * 2 * s[k] / (1 + s[k]))
        J.append(J[k] * s[k] + i[-1])
        A.append(zero if p[k] == 1 or A[k] == 0 else L[k + 1] - J[-1])
        M.append(M[k] * s[k])
    powers = [v ** (first_age + k) for k in range(len(L))]
    columns = {"p": p, "u": u, "s": s, "i": i, "J": J, "A": A, "L": L, "M": M}

    def add(name: str, tops: list[Any], bottoms: list[Any]) -> None:
        columns[name] = [top / bottom for top, bottom in zip(tops, bottoms, strict=True)]
        columns[f"sum_{name}"] = _tails(columns[name])

    for name, heads in (("mu", M), ("kappa", i), ("alpha", A)):
        add(name, heads, powers)
    add("i_over_M", i, M)
    add("kappa_over_s", columns["kappa"], [fmpq(1), *s[:-1]])
    columns["Delta"] = [a / b for a, b in zip(columns["sum_mu"], columns["mu"], strict=True)]
    pensions = [a * b for a, b in zip(columns["kappa"], columns["Delta"], strict=True)]
    columns |= {"kappa_Delta": pensions, "sum_kappa_Delta": _tails(pensions)}
    for name in ("kappa", "kappa_Delta"):
        columns[f"sum2_{name}"] = _tails(columns[f"sum_{name}"])
    return columns


_MODELX_CELLS = {
    "p": "given_p[n]",
    "u": "given_u[n]",
    "L": "given_L[n]",
    "s": "1 - u(n)",
    "i": "0 if n == first else A(n-1) * p(n-1) * 2 * s(n-1) / (1 + s(n-1))",
    "J": "0 if n == first else J(n-1) * s(n-1) + i(n)",
    "A": "L(n) if n == first else 0 if p(n-1) == 1 or A(n-1) == 0 else L(n) - J(n)",
    "M": "radix if n == first else M(n-1) * s(n-1)",
    "mu": "M(n) / v**n",
    "kappa": "i(n) / v**n",
    "alpha": "A(n) / v**n",
    "Delta": "sum_mu(n) / mu(n)",
    "kappa_Delta": "kappa(n) * Delta(n)",
    "i_over_M": "i(n) / M(n)",
    "kappa_over_s": "0 if n == first else kappa(n) / s(n-1)",
}
_SUMMED = ("mu", "kappa", "alpha", "kappa_Delta", "i_over_M", "kappa_over_s")
_MODELX_SUMS = {f"sum_{name}": name for name in _SUMMED} | {
    f"sum2_{name}": f"sum_{name}" for name in ("kappa", "kappa_Delta")
}


def with_modelx(ages: range, **given: Any) -> tuple[Callable[[], None], Callable[[], Any]]:
    """The same columns as a modelx model on `Fraction`: one function clears it, one computes."""
    import modelx

    space = modelx.new_model().new_space()
    space.first, space.last, space.v, space.radix = (
        ages[0],
        ages[-1],
        Fraction(21, 20),
        Fraction(10**5),
    )
    for name, values in given.items():
        setattr(space, f"given_{name}", dict(zip(ages, values, strict=True)))
    sums = {
        total: f"{term}(n) + (0 if n == last else {total}(n+1))"
        for total, term in _MODELX_SUMS.items()
    }
    for name, formula in (_MODELX_CELLS | sums).items():
        space.new_cells(name, formula=f"lambda n: {formula}")
    cells = dict(space.cells)
    return space.clear_all, lambda: {name: [cell(n) for n in ages] for name, cell in cells.items()}


def by_substitution(living: list[Any]) -> dict[str, list[Any]]:
    """D, N, S, C, M, R at 4 %, with one sympy `subs` for each cell."""
    x, i, now, later = sympy.symbols("x i now later")
    rate, lives = sympy.Rational(1, 25), [*map(sympy.Rational, living), 0]
    columns = {
        name: [
            formula.subs({x: age, i: rate, now: lives[age], later: lives[age + 1]})
            for age in range(len(living))
        ]
        for name, formula in (("D", now / (1 + i) ** x), ("C", (now - later) / (1 + i) ** (x + 1)))
    }
    for total, term in (("N", "D"), ("S", "N"), ("M", "C"), ("R", "M")):
        sums = [sympy.S.Zero]
        for value in reversed(columns[term]):
            sums.append((now + later).subs({now: value, later: sums[-1]}))
        columns[total] = sums[:0:-1]
    return columns
