"""Part II: the year in two halves, and what Spitzer's and Lewin's formulas mean."""

from sympy import Expr, Rational, Symbol, log, symbols

from derivations.pokorny import year
from derivations.pokorny.claims.parts import OCR, RECONSTRUCTED, l_n, s, survival, x
from exact.proof import Claim, Monotone, Step

# Unlike the letters of `year`, these may be zero: the edges matter to (13) and (14).
A, J, p, u, t, w = symbols("A J p u t w", nonnegative=True)
z, s_next = Symbol("z", real=True), Symbol("s_next", positive=True)


def _(formula: Expr) -> Expr:
    return formula.xreplace({year.A: A, year.p: p, year.u: u, year.t: t, year.w: w})


def _alive(time: Expr, chance: Expr) -> Expr:
    """Deaths are spread evenly over the year."""
    return l_n * (1 - time * (1 - chance))


HALF = Rational(1, 2)
a_chance = [s >= 0, s <= 1]


def _half(name: str, part: int, formula: Expr, title: str) -> Claim:
    by_halves = survival.at({x: part, year.m: 2})
    start = survival.statement.at({x: Rational(part), year.m: Rational(2)}).left
    chance = (year.first_half, year.second_half)[part - 1](s)
    steps = [Step(chance, by_halves)]
    return Claim(name, (start, "=", formula), given=a_chance, steps=steps, title=title)


first_half = _half("pokorny.alpha", 1, 1 - (1 - s) / 2, "(α) The chance to survive the first half")
second_half = _half(
    "pokorny.beta", 2, 1 - (1 - s) / (2 - (1 - s)), "(β) The chance to survive the second half"
)

spitzer = Claim(
    "pokorny.10",
    (A * p * _alive(HALF, 1 - u) / _alive(0, 1 - u), "=", _(year.new_invalids_spitzer)),
    given=u <= 1,
    title="(10) Spitzer counts as if all became invalid at once and had to survive the first half",
)
spitzer_in_s = Claim(
    "pokorny.10.prime",
    (_(year.new_invalids_spitzer), "=", A * p * year.first_half(s)),
    given=[(s, "=", 1 - u)],
    title="(10′) Spitzer's factor is (α)",
)
lewin = Claim(
    "pokorny.11",
    (_(year.new_invalids_lewin), "=", A * p * year.second_half(1 - u)),
    given=[u <= 1, t <= 1, (t, "=", u)],
    title="(11) Lewin's factor is (β), once u stands for t in its denominator",
)
zeuner = Claim(
    "pokorny.11.zeuner",
    (t / (2 - t), "=", 1 - year.second_half(z)),
    given=[t <= 1, z >= 0, (z, "=", 1 - t)],
    steps=[Step((1 - z) / (1 + z))],
    title="With one mortality for all, Zeuner's and Lewin's chance to die is that of (β)",
)
half_year = Claim(
    "pokorny.12",
    (A * p * second_half.statement.at({s: 1 - u}).left, "=", _(year.new_invalids_half_year)),
    given=u <= 1,
    steps=[Step(A * p * (1 - u / (2 - u)), second_half.at({s: 1 - u}))],
    title="(12) All become invalid at mid-year, and must survive the second half",
)
half_year_printed = Claim(
    "pokorny.12.printed",
    (half_year.statement.left, "=", 2 * A * p * (1 - u) / s_next),
    given=[u <= 1, s_next <= 1],
    instead_of=half_year,
    notation={"s_next": "s_{n+1}"},
    title="(12) as the remarks on rounding quote it",
    note=f"They have s at the next age, here s_next, where (12) has 1 + s. {OCR}",
)

_rate = year.u
log_from_below = Claim(
    "pokorny.12.logarithm",
    (2 * _rate / (2 - _rate), "<", -log(1 - _rate)),
    given=_rate < 1,
    by=Monotone(_rate, 0),
    title="A lower bound for the logarithm in (6)",
)
log_from_above = Claim(
    "pokorny.10.logarithm",
    (-log(1 - _rate), "<", _rate * (1 - _rate / 2) / (1 - _rate)),
    given=_rate < 1,
    by=Monotone(_rate, 0),
    title="An upper bound for the logarithm in (6)",
)
too_few = Claim(
    "pokorny.12.below",
    (year.new_invalids_half_year, "<", year.new_invalids_continuous()),
    given=_rate < 1,
    by=log_from_below,
    title="(12) always gives fewer new invalids than (6)",
    note=RECONSTRUCTED,
)
too_many = Claim(
    "pokorny.10.above",
    (year.new_invalids_spitzer, ">", year.new_invalids_continuous()),
    given=_rate < 1,
    by=log_from_above,
    title="(10) always gives more new invalids than (6)",
    note=RECONSTRUCTED,
)

actives = Claim(
    "pokorny.14",
    (
        (A * year.first_half(1 - w) - A * p) * year.second_half(1 - w),
        "=",
        _(year.actives_half_year),
    ),
    given=w <= 1,
    title="(14) Actives survive the first half, lose the new invalids, and survive the second",
)

i = _(year.new_invalids_half_year)
by_13, by_14 = _(year.actives_spitzer_lewin(i)), _(year.actives_half_year)
rates = [u <= 1, w <= 1, (t, "=", w)]
gap = Claim(
    "pokorny.13.gap",
    (by_13, "=", by_14 + 2 * A * p * (u - w) / ((2 - u) * (2 - w))),
    given=rates,
    title="By how much (13) exceeds (14), with t = w and i from (12)",
    note="So they also agree, whatever u and w are, at an age with A = 0 or p = 0.",
)
one_mortality = Claim(
    "pokorny.13",
    (by_13, "=", by_14),
    given=[*rates, (u, "=", w)],
    by=gap,
    title="(13) is (14) when invalids, actives and everyone have one mortality",
)
two_mortalities = Claim(
    "pokorny.13.only",
    (by_13, "≠", by_14),
    given=[*rates, A > 0, p > 0, (u, "≠", w)],
    steps=[Step(gap.statement.right, gap)],
    title="(13) is not (14) when invalids have a mortality of their own",
)

i_new = Symbol("i", real=True)
next_year = _(year.actives_spitzer_lewin(i_new)) + J * (1 - u) + i_new  # (13) and (8)
imbalance = Claim(
    "pokorny.13.balance",
    (next_year, "=", (A + J) * (1 - t) - J * (u - t)),
    title="With (13) and (8), actives and invalids fall short of the living by J·(u − t)",
    note="Whatever i is. So (9) does survive the first year, when J = 0, and any year with u = t.",
)
breaks = Claim(
    "pokorny.13.breaks",
    (next_year, "≠", (A + J) * (1 - t)),
    given=[J > 0, (u, "≠", t)],
    steps=[Step(imbalance.statement.right, imbalance)],
    title="(13) breaks (9) as soon as there are invalids with a mortality of their own",
)

CLAIMS = [
    *(first_half, second_half, spitzer, spitzer_in_s, too_many, lewin, zeuner),
    *(half_year, half_year_printed, too_few, one_mortality, two_mortalities, breaks, actives),
]
