"""The printed forms of Parts III and IV that do not hold, each beside the claim that does.

Our copy is OCR, so a fault may be the printer's or the scanner's.
"""

from sympy import Expr, Rational, Sum

from derivations.pokorny import premiums
from derivations.pokorny.claims import reserve, tariff, values
from derivations.pokorny.claims.parts import OCR
from derivations.pokorny.claims.table import SMALL_TABLE, j, omega
from derivations.pokorny.symbols import (
    B,
    D,
    Delta,
    alpha,
    i,
    kappa,
    m,
    mu,
    n,
    r,
    sum2_kappa,
    sum_alpha,
    sum_kappa,
    sum_kappa_Delta,
    sum_mu,
    v,
    x,
)
from exact.proof import Claim

EXAMPLE = SMALL_TABLE | {m: 1, x: 4, r: 3, D: Rational(1, 4)}


def _printed(
    name: str, right: Claim, form: Expr, title: str, *more: object, reading: str = ""
) -> Claim:
    """The right claim's cash flows, set equal to the printed form."""
    return Claim(
        f"pokorny.{name}.printed",
        (right.statement.left, "=", form),
        given=[*right.given, *more],
        instead_of=right,
        example=EXAMPLE | ({m: 2} if name.startswith("29") else {}),
        title=title,
        note=f"{reading} {OCR}".strip(),
    )


def _but(right: Claim, cell: Expr, printed: Expr) -> Expr:
    return right.statement.right.xreplace({cell: printed})


_rising, _correction = tariff.PREMIUMS["22"], values.value("rising", "lower")
_annual_rising = (
    D * sum_kappa_Delta[n + m + 1]
    + B * (sum_kappa_Delta[n + m + 2] - sum_kappa_Delta[n + x + 1] + sum_alpha[n + x])
) / premiums.annual_payers(retire=True)
_terms = (
    D * kappa[n + m + 2]
    + Sum((D + (j - m - 1) * B) * kappa[n + j], (j, m + 2, x - 2))
    + (D + (x - m - 2) * B) * kappa[n + x + 1]
    + Sum(kappa[n + j], (j, x, omega - n))
)
_repeated = sum_kappa[n + 1] + sum_kappa[n + 1] + Sum(sum_kappa[n + j], (j, 3, m))
_temporary = i[n + j] * (Delta[n + j] - sum_mu[n + r] / mu[n + j])

annual_rising = _printed(
    "28", tariff.PREMIUMS["28"], _annual_rising,
    "(28) has Σ for S, and the old-age pensions inside B's bracket",
)  # fmt: skip

# fmt: off
CLAIMS = [
    Claim(
        "pokorny.21.printed", (D + (x - m) * B, "=", 1), given=tariff.step.given,
        instead_of=tariff.step, example=EXAMPLE, title="The line before (21′) has x − m steps",
        note=OCR,
    ),
    _printed(
        "22", _rising, _but(_rising, sum_kappa_Delta[n + m + 1], sum_kappa_Delta[n + m + x]),
        "A line before (22) sums from n + m + x, not n + m + 1", n + m + x <= omega,
    ),
    annual_rising,
    _printed(
        "29.refunds", values.annual_refunds, v**n * (_repeated - m * sum_kappa[n + m + 1]),
        "A line before (29) has Σ(κ) at n + 1 twice, the second time for n + 2", m >= 2,
    ),
    _printed(
        "29", tariff.PREMIUMS["29"], _but(tariff.PREMIUMS["29"], sum_alpha[n], alpha[n]),
        "The equation from which (29) is solved has α for Σ(α)",
        reading="Both forms are shown solved for the premium. (29) itself is printed right.",
    ),
    _printed(
        "32", _correction,
        _correction.statement.right.replace(sum2_kappa, sum_kappa), "(32) has Σ for S",
        reading="It has Σ(Σκ), read here as the column Σ(κ). Read as the sum of the sums, it is S "
        "and holds.",
    ),
    _printed(
        "32.terms", _correction, v**n * _terms,
        "The line before (32) drops v/(1+v), and has n + m + 2 and n + x + 1 for n + m + 1 "
        "and n + x − 1", m + 3 <= x, n + x < omega,
    ),
    _printed(
        "34.paid", reserve.pensions_paid,
        Sum(_temporary * v ** (r + 1 - j), (j, 1, r - 1)) + _temporary.xreplace({j: r}),
        "The first line for S gives its first terms a year's interest too much", r >= 3,
        reading="It shows the first two terms and the last, which is right.",
    ),
    _printed(
        "34", reserve.RESERVES["34.corrected"],
        _but(reserve.RESERVES["34.corrected"], sum_kappa[n + r + 1], sum_kappa[n + r + 2]),
        "The correction of the reserve sums from n + r + 2, not n + r + 1", n + r < omega,
    ),
    _printed(
        "35", reserve.RESERVES["35"],
        _but(reserve.RESERVES["35"], sum_alpha[n + r], sum_alpha[n + 1]),
        "The line for S′ − U′ has the premiums from n + 1, not n + r",
        reading="Both forms are shown divided by the members, as in (35), which is printed right.",
    ),
]
# fmt: on
