"""The comparison in `exact report`."""

from derivations.pokorny.comparison.analysis import compare
from derivations.pokorny.comparison.views import comparison_document
from exact.report.document import Document


def section() -> Document:
    return comparison_document(compare())
