"""How premiums and reserves are shown."""

from derivations.pokorny.pricing import Premium, terms
from exact.report.document import Document, Formulas, Line, Table


def premium_document(premium: Premium) -> Document:
    parts, sheet = terms(premium.policy), premium.sheet
    formulas = [
        Line(["benefits", parts.filled(parts.benefits)]),
        Line(["single payers", parts.filled(parts.single_payers)]),
        Line(["annual payers", parts.filled(parts.annual_payers)]),
        Line(["premium", "pension × benefits / payers"]),
    ]
    return Document(
        title=f"Premium: {premium.policy}",
        blocks=[
            Table(["premium", "amount"], [["single", premium.single], ["annual", premium.annual]]),
            Formulas(formulas),
        ],
        data={
            "single": premium.single,
            "annual": premium.annual,
            "assumptions": sheet.provenance.assumptions,
            "warnings": sheet.provenance.warnings,
        },
        provenance=sheet.provenance,
        notation=sheet.notation,
    )
