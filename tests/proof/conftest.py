import pytest

from derivations.pokorny.claims.catalogue import claims
from exact.proof.kernel import Checker, in_order


@pytest.fixture(scope="session")
def checker():
    """It remembers its verdicts, so that each claim is checked once."""
    return Checker(in_order(claims()))
