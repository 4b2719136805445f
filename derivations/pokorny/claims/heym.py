"""Part V: Heym's law."""

from sympy import Expr, Rational, Symbol, exp, log

from derivations.pokorny import incidence
from derivations.pokorny.claims.parts import OCR
from derivations.pokorny.incidence import a, x, z
from exact.proof import Claim, Step

q, Q = Symbol("q", positive=True), Symbol("Q", positive=True)
accidents, illness = Rational("0.001"), Rational("0.00002")


def _law(name: str, formula: Expr, years: Expr, title: str, *given: object) -> Claim:
    """Illness grows by a constant ratio q, chosen so that p reaches 1 after these years."""
    root = exp(x * log(q**years) / years)
    return Claim(
        name,
        (accidents + illness * q**x, "=", formula),
        given=[*given, (accidents + illness * q**years, "=", 1)],
        steps=[Step(accidents + illness * root)],
        by=[(q**years, "=", (1 - accidents) / illness)],
        title=title,
        example={q: ((1 - accidents) / illness) ** (1 / years)},
    )


law = _law("pokorny.36", incidence.heym_original, Rational(59), "(36) Heym's law, with p = 1 at 79")
general = _law("pokorny.37", incidence.heym, z - a - 1, "(37) The same for ages a to z", z > a + 1)
reaches_one = Claim(
    "pokorny.37.end",
    (incidence.heym, "=", 1),
    given=[z > a + 1, (x, "=", z - a - 1)],
    title="(37) does reach 1 in the year before age z",
)
own_ratio = Claim(
    "pokorny.36.note",
    (accidents + illness * Q, "=", Rational("1.001")),
    given=[(illness * Q, "=", 1)],
    title="Heym's own choice of ratio gives p = 1.001 at 79",
    note="Q stands for q^59.",
)
own_ratio_printed = Claim(
    "pokorny.36.printed",
    own_ratio.statement,
    given=[(Rational("0.0002") * Q, "=", 1)],
    instead_of=own_ratio,
    title="The note to (36) has 0.0002·q^59 = 1 for 0.00002·q^59 = 1",
    note=f"Q stands for q^59. {OCR}",
)

CLAIMS = [law, own_ratio, own_ratio_printed, general, reaches_one]
