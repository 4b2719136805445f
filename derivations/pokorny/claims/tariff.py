"""Part III: the premiums (16)–(29) and the corrections (30)–(32), from the cash flows."""

from sympy import Expr, Indexed, S

from derivations.pokorny import premiums
from derivations.pokorny.claims import values
from derivations.pokorny.claims.table import defined, everywhere, omega, summed
from derivations.pokorny.premiums import PENSIONS, j, scale
from derivations.pokorny.symbols import B, D, m, n, sum_alpha, sum_kappa_Delta, v, x
from exact.proof import Claim, Step, Telescope


def premium(
    name: str,
    title: str,
    scheme: str = "level",
    *,
    yearly: bool = False,
    waiting: bool = True,
    retire: bool = False,
    refund: bool = False,
    correction: str = "",
) -> Claim:
    """The premium that makes what comes in worth what goes out is the one that `price` gives."""
    kinds = {"": [], "mean": ["upper", "lower"]}.get(correction, [correction])
    lemmas = [values.value(scheme, kind) for kind in ("", *kinds)]
    cash = lemmas[0].statement.left + sum(each.statement.left / len(kinds) for each in lemmas[1:])
    if retire:
        lemmas.append(values.old_age)
        cash += values.old_age.statement.left * (scale[x - m] if scheme == "scale" else 1)
    income = values.payers(yearly, retire and yearly, refund)
    benefits = premiums.benefits(values.SCHEMES[scheme][1], retire=retire, correction=correction)
    if yearly:
        payers = premiums.annual_payers(retire=retire, refund=refund)
    else:
        payers = premiums.single_payers(refund=refund)
    years = {} if waiting else {m: S.Zero}
    cash, benefits = (side.xreplace(years) for side in (cash, benefits))
    given = dict.fromkeys(each.at(years) for lemma in (*lemmas, income) for each in lemma.given)
    if scheme == "rising":
        given.pop(values.old_age.given[-1], None)  # the scheme's own bound on x is tighter
    reasons = [each.at(years) if each is lemmas[0] else each for each in lemmas]
    return Claim(
        f"pokorny.{name}",
        (cash / income.statement.left, "=", benefits / payers),
        given=[*given, (payers, "≠", 0)],
        using=income,
        steps=[Step(v**n * benefits / income.statement.left, *reasons)],
        by=income,
        title=title,
        note="Left: the benefits over what a premium of 1 brings in, in head counts, for entry at "
        "age n in a table of ages n_0 to omega. Right: the formula that prices the policy.",
    )


PREMIUMS = {
    claim.id.removeprefix("pokorny."): claim
    for claim in (
        premium("16", "(16) The single premium: benefits over payers", waiting=False),
        premium("17", "(17) With a waiting time"),
        premium("18", "(18) With a waiting time and a refund", refund=True),
        premium("19", "(19) With a waiting time and an old-age pension", retire=True),
        premium("20", "(20) With an old-age pension", waiting=False, retire=True),
        premium("21", "(21) With pensions on any scale", "scale", retire=True),
        premium("22", "(22) With a rising pension", "rising", retire=True),
        premium("24", "(24) The annual premium for (16)", yearly=True, waiting=False),
        premium("25", "(25) The annual premium for (17)", yearly=True),
        premium("26", "(26) The annual premium for (20)", yearly=True, waiting=False, retire=True),
        premium("27", "(27) The annual premium for (19)", yearly=True, retire=True),
        premium("28", "(28) The annual premium for (22)", "rising", yearly=True, retire=True),
        premium("29", "(29) The annual premium for (18)", yearly=True, refund=True),
    )
}
combined = premium(
    "32.combined",
    "The options combine: annual, rising, with old age, refund and the mean correction",
    "rising",
    yearly=True,
    retire=True,
    refund=True,
    correction="mean",
)

step = Claim(
    "pokorny.21.prime",
    (D + (x - m - 1) * B, "=", 1),
    given=[m + 2 <= x, (B, "=", premiums.step)],
    title="(21′) The step with which the pension reaches 1 in year x",
)


def _on_scale(pension: Expr) -> Expr:
    """The benefits of (21), with this expression in j for D_j."""
    general = premiums.benefits(premiums.any_scale, retire=True)
    cells = [cell for cell in general.atoms(Indexed) if cell.base == scale]
    return general.xreplace({cell: pension.subs(j, cell.indices[0]) for cell in cells})


as_19 = Claim(
    "pokorny.21.to19",
    (_on_scale(S.One), "=", premiums.benefits(retire=True)),
    given=values.SCHEMES["scale"][2],
    by=summed(sum_kappa_Delta),
    title="(21) with every D_j = 1 is (19), and so with m = 0 it is (20)",
)
as_17 = Claim(
    "pokorny.21.to17",
    (_on_scale(S.One), "=", premiums.benefits()),
    given=[*values.SCHEMES["scale"][2], (x, "=", omega + 1 - n)],
    steps=[Step(as_19.statement.right, as_19)],
    by=everywhere(sum_alpha)[-1],
    title="If no one lives to the old-age pension it is (17), and so with m = 0 it is (16)",
)
as_22 = Claim(
    "pokorny.21.to22",
    (_on_scale(D + (j - 1) * B), "=", premiums.benefits(premiums.rising, retire=True)),
    given=values.SCHEMES["rising"][2],
    by=[
        Telescope(
            -(D + (j - 1) * B) * PENSIONS.Sigma[n + m + j] - B * PENSIONS.S[n + m + j + 1],
            by=[
                defined(PENSIONS.S)[0].at({n: n + m + j + 1}),
                defined(PENSIONS.Sigma)[0].at({n: n + m + j}),
            ],
        )
    ],
    title="(21) with D_j = D + (j − 1)·B is (22)",
)

_upper, _lower = values.value("level", "upper"), values.value("level", "lower")
mean = Claim(
    "pokorny.31.mean",
    (
        (_upper.statement.left + _lower.statement.left) / 2,
        "=",
        v**n * premiums.mean(premiums.level),
    ),
    given=values.waiting,
    by=[_upper, _lower],
    title="The mean of (30) and (31)",
)

CLAIMS = [
    *(PREMIUMS[number] for number in ("16", "17", "18", "19", "20", "21")),
    *(as_19, as_17, as_22, step, PREMIUMS["22"], values.annual_until),
    *(PREMIUMS[number] for number in ("24", "25", "26", "27", "28", "29")),
    *(_upper, values.value("scale", "upper"), _lower, values.value("scale", "lower"), mean),
    *(values.value("rising", "lower"), combined),
]
