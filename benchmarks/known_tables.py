"""Tables made under known conventions, by direct sums in decimal arithmetic, with their sheets."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal
from random import Random

Rounder = Callable[[Decimal, int], Decimal]

COMMUTATION = """
index = "x"
inputs = ["qx"]
[parameters]
i = "{rate}"
[columns]
lx = {{ formula = "lx[x-1]*(1 - qx[x-1])", first = "100000" }}
dx = "lx[x]*qx[x]"
Dx = "lx[x]/(1 + i)^x"
Nx = {{ formula = "Dx[x] + Nx[x+1]", last = "Dx[x]" }}
Sx = {{ formula = "Nx[x] + Sx[x+1]", last = "Nx[x]" }}
Cx = "dx[x]/(1 + i)^(x+1)"
Mx = {{ formula = "Cx[x] + Mx[x+1]", last = "Cx[x]" }}
ax = "Nx[x]/Dx[x]"
"""
INTEREST = """
index = "n"
[parameters]
i = "{rate}"
[columns]
amount = "(1 + i)^n"
value = "1/(1 + i)^n"
annuity = "(1 - (1 + i)^(-n))/i"
logarithm = "log(n)/log(10)"
"""
TARIFF = """
index = "x"
inputs = ["lx"]
[parameters]
i = "{rate}"
[columns]
D = "lx[x]/(1 + i)^x"
N = {{ formula = "D[x] + N[x+1]", last = "D[x]" }}
annuity = "N[x]/D[x]"
net = "1000*(1/annuity[x] - i/(1 + i))"
gross = "1.15*net[x] + 2"
"""


@dataclass(frozen=True)
class Made:
    rows: list[list[str]]
    """The headings, then the cells."""
    sheet: str


def rounder(mode: str, *more: int) -> Rounder:
    def rounded(value: Decimal, places: int) -> Decimal:
        for extra in (*more, 0):
            value = value.quantize(Decimal(1).scaleb(-places - extra), mode)
        return value

    return rounded


def significant(value: Decimal, places: int) -> Decimal:
    return HALF_UP(value, max(6 - value.adjusted(), 0))


HALF_UP = rounder(ROUND_HALF_UP)


def _rates(random: Random) -> list[Decimal]:
    level, growth = random.uniform(3e-5, 9e-5), random.uniform(1.09, 1.1)
    odds = [0.002 + level * growth**age for age in range(99)]
    return [*(HALF_UP(Decimal(each / (1 + each)), 5) for each in odds), Decimal("1.00000")]


def _rate(random: Random) -> Decimal:
    return Decimal(random.choice(["0.025", "0.03", "0.035", "0.04", "0.05", "0.06"]))


def _rows(index: str, first: int, columns: dict[str, list[Decimal]]) -> list[list[str]]:
    body = zip(*columns.values(), strict=True)
    return [
        [index, *columns],
        *([str(k), *(f"{v:f}" for v in row)] for k, row in enumerate(body, first)),
    ]


def commutation(
    random: Random, shown: Rounder = HALF_UP, *, hidden: int = 0, factor_places: int = 20
) -> Made:
    """Each number is used with `hidden` more decimals than are shown."""
    places = {"lx": 0, "dx": 0, "Dx": 2, "Nx": 2, "Sx": 1, "Cx": 3, "Mx": 3, "ax": 4}
    rate, q = _rate(random), _rates(random)
    v = [HALF_UP((1 + rate) ** -age, factor_places) for age in range(len(q) + 1)]

    def kept(name: str, value: Decimal) -> Decimal:
        return HALF_UP(value, places[name] + hidden) if hidden else shown(value, places[name])

    def tail(name: str, terms: list[Decimal]) -> list[Decimal]:
        sums = [Decimal(0)]
        for term in reversed(terms):
            sums.append(kept(name, sums[-1] + term))
        return sums[:0:-1]

    alive = [Decimal(100000)]
    for chance in q[:-1]:
        alive.append(kept("lx", alive[-1] * (1 - chance)))
    table = {"lx": alive, "dx": [kept("dx", n * each) for n, each in zip(alive, q, strict=True)]}
    table["Dx"] = [kept("Dx", count * v[age]) for age, count in enumerate(alive)]
    table["Nx"] = tail("Nx", table["Dx"])
    table["Sx"] = tail("Sx", table["Nx"])
    table["Cx"] = [kept("Cx", count * v[age + 1]) for age, count in enumerate(table["dx"])]
    table["Mx"] = tail("Mx", table["Cx"])
    table["ax"] = [n / d if d else d for n, d in zip(table["Nx"], table["Dx"], strict=True)]
    printed = {name: [shown(each, places[name]) for each in table[name]] for name in places}
    return Made(_rows("x", 0, {"qx": q} | printed), COMMUTATION.format(rate=rate))


def interest(random: Random) -> Made:
    rate, years = _rate(random), range(1, 121)
    columns = {
        "amount": [HALF_UP((1 + rate) ** n, 6) for n in years],
        "value": [HALF_UP((1 + rate) ** -n, 8) for n in years],
        "annuity": [HALF_UP((1 - (1 + rate) ** -n) / rate, 6) for n in years],
        "logarithm": [HALF_UP(Decimal(n).log10(), 20) for n in years],
    }
    return Made(_rows("n", 1, columns), INTEREST.format(rate=rate))


def tariff(random: Random) -> Made:
    """Its working columns D and N are not printed."""
    rate, alive = _rate(random), [Decimal(100000)]
    for chance in _rates(random)[20:90]:
        alive.append(HALF_UP(alive[-1] * (1 - chance), 0))
    annuity = [
        sum(later / (1 + rate) ** t for t, later in enumerate(alive[k:])) / count
        for k, count in enumerate(alive)
    ]
    net = [1000 * (1 / each - rate / (1 + rate)) for each in annuity]
    columns = {
        "lx": alive,
        "annuity": [HALF_UP(each, 4) for each in annuity],
        "net": [HALF_UP(each, 2) for each in net],
        "gross": [HALF_UP(each * Decimal("1.15") + 2, 2) for each in net],
    }
    return Made(_rows("x", 20, columns), TARIFF.format(rate=rate))


KINDS: dict[str, Callable[[Random], Made]] = {
    "half up, from print": commutation,
    "half even, from print": lambda random: commutation(random, rounder(ROUND_HALF_EVEN)),
    "truncated, from print": lambda random: commutation(random, rounder(ROUND_DOWN)),
    "rounded twice, from print": lambda random: commutation(random, rounder(ROUND_HALF_UP, 1)),
    "one hidden digit": lambda random: commutation(random, hidden=1),
    "full precision": lambda random: commutation(random, hidden=12),
    "full precision, truncated": lambda random: commutation(random, rounder(ROUND_DOWN), hidden=12),
    "seven significant digits": lambda random: commutation(random, significant, hidden=12),
    "factors of six places": lambda random: commutation(random, factor_places=6),
    "interest and logarithms": interest,
    "tariff, unprinted working": tariff,
}
