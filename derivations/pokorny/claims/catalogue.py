"""Every claim about the paper, in its order."""

from derivations.pokorny.claims import approximations, heym, parts, printed, reserve, table, tariff
from exact.proof import Claim


def claims() -> list[Claim]:
    """The lemmas that these cite come with them."""
    return [
        *parts.CLAIMS,
        *table.BALANCE,
        *approximations.CLAIMS,
        *table.CLAIMS,
        *tariff.CLAIMS,
        *reserve.RESERVES.values(),
        *heym.CLAIMS,
        *printed.CLAIMS,
    ]
