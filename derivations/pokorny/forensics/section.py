"""The report's section on the 1885 tables."""

from dataclasses import replace

from derivations.pokorny import build, price, reserve
from derivations.pokorny.forensics.subject import subject
from derivations.pokorny.policy import worked_examples
from exact.audit.result import Audit
from exact.audit.run import audit_subject
from exact.report.audit import audit_document
from exact.report.document import Document, Finding, Heading, Table


def section() -> Document:
    audit = audit_subject(subject(), reliable=True)
    document = audit_document(audit, in_report=True)
    return replace(
        document,
        findings=[*document.findings, _objection(audit)],
        blocks=[*document.blocks, Heading("The examples without any rounding"), _exact_answers()],
    )


def _objection(audit: Audit) -> Finding:
    """He doubted the six digits of κ at 21, which rest on a head count of 17."""
    cell = audit["kappa", 21]
    digits = audit.reliability[cell.column, cell.position]
    return Finding(
        f"Pokorný's doubt was right: of the {digits.printed} digits of κ at 21, {cell.printed}, "
        f"{digits.unrounded} survive the unrounded computation, "
        f"and about {digits.doubt} half a unit of doubt in p, u and L.",
        40,
    )


def _exact_answers() -> Table:
    sheet, rows = build(), []
    for example in worked_examples():
        years = example.years
        exact = (
            price(sheet, example.policy) if years is None else reserve(sheet, example.policy, years)
        )
        single, annual = exact.single.decimals(2), exact.annual.decimals(2)
        rows.append([example.name, example.single, single, example.annual, annual])
    return Table(["example", "single, printed", "exact", "annual, printed", "exact"], rows)
