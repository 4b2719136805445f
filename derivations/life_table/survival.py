"""The laws of survival: from death rates to the expectation of life."""

from sympy import exp, log

from derivations.life_table.law import Law
from derivations.life_table.symbols import (
    D,
    L,
    T,
    a,
    d,
    deaths,
    e,
    e_curtate,
    exposure,
    f,
    l,
    m,
    mu,
    n,
    one_in,
    p,
    q,
    ratio,
    ratio_in,
    role,
    sum_l,
    sum_l_after,
    v,
    w,
    x,
)

EVEN = "deaths fall evenly over each interval"
CONSTANT = "the force of mortality is constant in each interval"

# fmt: off
COUNTS = (
    Law(p, 1 - q[x], stands_in=True),
    Law(p, l[x + n] / l[x], stands_in=True),
    Law(p, D[x + n] / (v(n) * D[x]), stands_in=True, unless=(l, q)),
    Law(d, l[x] - l[x + n], stands_in=True),
    Law(d, l[x] * q[x]),
    Law(q, d[x] / l[x], finds=d),
    Law(q, 1 - p[x]),
    Law(q, 1 - l[x + n] / l[x]),
    Law(l, l[x - w] * p[x - w]),
    Law(l, l[x - w] - d[x - w]),
    Law(one_in, 1 / (1 - p[x]), approximate=True),
)

YEARS_LIVED = (
    Law(L, n * (l[x] + l[x + n]) / 2, variant=EVEN, approximate=True, stands_in=True,
        unless=(a, f)),
    Law(L, n * (l[x] - d[x] / 2), variant=EVEN, approximate=True, unless=(a, f)),
    Law(L, l[x] - d[x] / 2, variant=EVEN, approximate=True, unless=(a, f)),  # at selected ages
    Law(L, n * l[x + n] + a[x] * d[x], stands_in=True),
    Law(L, n * (l[x + n] + f[x] * d[x]), stands_in=True),
    Law(L, n * (l[x + n] - l[x]) / log(l[x + n] / l[x]), variant=CONSTANT, approximate=True,
        unless=(a, f)),
    Law(L, n * (13 * (l[x] + l[x + n]) - l[x - 1] - l[x + 2]) / 24, approximate=True, spare=True,
        variant="a cubic runs through four values of l"),
    Law(T, L[x] + T[x + n]),
    Law(L, T[x] - T[x + n]),
    Law(e, T[x] / l[x], finds=T),
    Law(e, (L[x] + l[x + n] * e[x + n]) / l[x], unless=(T,)),
    Law(e, n / 2 + p[x] * (n / 2 + e[x + n]), variant=EVEN, approximate=True, unless=(a, f)),
    Law(e, a[x] + p[x] * (n - a[x] + e[x + n])),
    Law(e, q[x] / m[x] + (1 - q[x]) * e[x + n], approximate=True, unless=(a, f)),
    Law(a, (L[x] - n * l[x + n]) / d[x], unless=(f,)),
    Law(f, (L[x] / n - l[x + n]) / d[x], unless=(a,)),
    Law(sum_l, l[x] + sum_l[x + n]),
    Law(sum_l_after, l[x + n] + sum_l_after[x + n]),
    Law(e, sum_l[x] / l[x] - n / 2, variant=EVEN, approximate=True),
    Law(e, sum_l_after[x] / l[x] + n / 2, variant=EVEN, approximate=True),
    Law(e_curtate, p[x] * (1 + e_curtate[x + n]), unless=(e,)),
    Law(e_curtate, sum_l[x] / l[x] - 1),
    Law(e_curtate, sum_l_after[x] / l[x]),
    Law(e_curtate, e[x] - n / 2, variant=EVEN, approximate=True),
    Law(ratio, L[x + n] / L[x], approximate=True),
    Law(ratio, (l[x + 1] + l[x + 2]) / (l[x] + l[x + 1]), variant=EVEN, approximate=True,
        unless=(L,)),
    Law(ratio_in, L[x] / L[x - w], approximate=True),
)

RATES = (
    Law(m, d[x] / L[x], finds=L),
    Law(m, deaths[x] / exposure[x], approximate=True, finds=exposure),
    Law(q, deaths[x] / exposure[x], approximate=True, finds=exposure),
    Law(q, n / (1 / m[x] + n - a[x])),
    Law(q, n / (1 / m[x] + n * (1 - f[x]))),
    Law(q, 2 / (2 / (n * m[x]) + 1), variant=EVEN, approximate=True, unless=(a, f)),
    Law(q, 1 - exp(-n * m[x]), variant=CONSTANT, approximate=True, unless=(a, f)),
    Law(q, 1 - exp(-n * m[x] - n**3 * m[x] ** 2 / 125), approximate=True, unless=(a, f),
        variant="q follows from m by Reed and Merrell's formula"),
    Law(m, 2 / (n * (2 / q[x] - 1)), variant=EVEN, approximate=True, unless=(a, f)),
    Law(m, -log(1 - q[x]) / n, variant=CONSTANT, approximate=True, unless=(a, f)),
    Law(mu, (l[x - 1] - l[x + 1]) / (2 * l[x]), approximate=True,
        variant="the force of mortality comes from three values of l"),
    Law(mu, (8 * (l[x - 1] - l[x + 1]) - l[x - 2] + l[x + 2]) / (12 * l[x]), approximate=True,
        variant="the force of mortality comes from five values of l"),
    Law(mu, -(log(p[x - w]) + log(p[x])) / (n + w), approximate=True,
        variant="the force of mortality is the mean of −ln p before and after the age"),
)
# fmt: on


def logarithms() -> list[Law]:
    """Common logarithms, with 10 or 1 added to those of fractions as old tables do."""
    laws = []
    for column in (l, d, D, p, q):
        name = f"log_{column.name}"
        logarithm = role(name, f"common logarithm of {column.name}", headings="log lg λ")
        for added in (0, 10, 1) if column in (p, q) else (0,):
            laws.append(Law(logarithm, log(column[x]) / log(10) + added))
    colog = role("colog_px", "minus the common logarithm of px", headings="colog log -log")
    return [*laws, Law(colog, -log(p[x]) / log(10))]


LAWS = (*COUNTS, *YEARS_LIVED, *RATES, *logarithms())
