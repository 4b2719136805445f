"""A formula for one quantity in terms of others."""

from dataclasses import KW_ONLY, dataclass

from sympy import Expr, Indexed, IndexedBase

from derivations.life_table.symbols import n, x


@dataclass(frozen=True, eq=False)
class Law:
    """`column[x] = formula`. Of several laws for a column, the usual one is listed first."""

    column: IndexedBase
    formula: Expr
    _: KW_ONLY
    variant: str = ""
    """What a table that obeys it has assumed, if others assume something else."""
    approximate: bool = False
    """It assumes how deaths fall within the interval, so it may fail in infancy or at the end."""
    stands_in: bool = False
    """Other laws may use the formula in place of the column, where that is not printed."""
    unless: tuple[IndexedBase, ...] = ()
    """It adds nothing to a table that prints any of these."""
    spare: bool = False
    """It adds nothing once another law gives its column."""
    finds: IndexedBase | None = None
    """A column in the formula that may be recognised together with the law's own."""
    finds_rate: bool = False
    """The rate of interest may be inferred from it."""


def closing(formula: Expr) -> Expr:
    """The formula in the last row of a table that nobody outlives."""
    after = (cell for cell in formula.atoms(Indexed) if cell.indices[0] == x + n)
    return formula.xreplace(dict.fromkeys(after, 0 * x))
