"""How a cell came by its value: formula, numbers put in and precedents."""

import re
from dataclasses import dataclass
from typing import Any

import sympy
from sympy import Expr, Indexed

from exact.errors import InputError, excerpt
from exact.numbers.value import Value
from exact.report.notebook import Displayed
from exact.sheet.column import Cell, to_row
from exact.sheet.plan import column_name, locate, unroll
from exact.sheet.sheet import Sheet


@dataclass(frozen=True)
class Explanation(Displayed, view="exact.report.explanation:explanation_document"):
    cell: Cell
    formula: Expr | None
    """With the rows filled in and the case chosen that applies; `None` for an input."""
    values: tuple[tuple[Expr, Value], ...]
    """The number put in for each cell and parameter of the formula."""
    value: Value
    precedents: tuple[Cell, ...]
    deeper: tuple["Explanation", ...]
    """The precedents explained in turn. Each cell is explained once, where it is nearest."""
    sheet: Sheet


def parse_cell(text: str | tuple[str, Any]) -> Cell:
    if not isinstance(text, str):
        return Cell(text[0], to_row(text[1]))
    match = re.fullmatch(r"([^\[\]]+)\[([^\[\]]+)\]", text.strip())
    if not match:
        raise InputError(f"{excerpt(text)} does not name a cell. Write it like 'D[21]'.")
    return Cell(match[1].strip(), to_row(match[2], text))


def _applies(sheet: Sheet, test: Any) -> bool:
    return sheet.value(sympy.Piecewise((1, test), (0, True))) == 1


def cell_formula(sheet: Sheet, cell: Cell) -> Expr | None:
    """The formula of one cell, with its rows filled in and only the case that applies."""
    formula = sheet.formula(*cell)
    if formula is None:
        return None
    known = {**sheet.plan.known, sheet.index: cell.row}
    formula = unroll(formula, known)
    filled: dict[Expr, Expr] = {
        reference: reference.base[sympy.Rational(locate(reference.indices[0], known))]
        for reference in formula.atoms(Indexed)
    }
    index = [symbol for symbol in formula.atoms(sympy.Symbol) if symbol.name == sheet.index]
    with sympy.evaluate(not _raises_to(formula, index)):
        formula = formula.xreplace(filled | dict.fromkeys(index, sympy.Rational(cell.row)))
    while cases := next(
        (node for node in sympy.preorder_traversal(formula) if node.is_Piecewise), None
    ):
        chosen = next((value for value, test in cases.args if _applies(sheet, test)), sympy.nan)
        formula = formula.xreplace({cases: chosen})
    return formula


def _raises_to(formula: Expr, index: list[Expr]) -> bool:
    """Whether filling in the index would have sympy multiply out a power of plain numbers."""
    return any(
        power.free_symbols and power.free_symbols <= set(index)
        for power in formula.atoms(sympy.Pow)
    )


def formula_arguments(formula: Expr) -> list[Expr]:
    cells = formula.atoms(Indexed)
    names = formula.xreplace(dict.fromkeys(cells, sympy.Dummy())).free_symbols
    symbols = [symbol for symbol in names if not symbol.is_Dummy]
    return [*sorted(cells, key=str), *sorted(symbols, key=str)]


def referenced_cell(reference: Indexed) -> Cell:
    return Cell(column_name(reference), to_row(reference.indices[0]))


def explain(sheet: Sheet, cell: str | tuple[str, Any], depth: int = 1) -> Explanation:
    """`explain(sheet, "i[21]")`. With depth 2 the precedents are explained too, and so on."""
    if not 1 <= depth <= 100:
        raise InputError(f"depth: {depth} is not between 1 and 100. Choose one that is.")
    root = parse_cell(cell)
    formulas: dict[Cell, Expr | None] = {}
    sources: dict[Cell, tuple[Cell, ...]] = {}
    children: dict[Cell, list[Cell]] = {}
    level, seen = [root], {root}
    for remaining in reversed(range(depth)):
        for current in level:
            formula = formulas[current] = cell_formula(sheet, current)
            used = set() if formula is None else set(map(referenced_cell, formula.atoms(Indexed)))
            sources[current] = tuple(item for item in sheet.precedents(*current) if item in used)
            children[current] = [
                item for item in sources[current] if remaining and item not in seen
            ]
            seen.update(children[current])
        level = [child for current in level for child in children[current]]

    def build(current: Cell) -> Explanation:
        formula = formulas[current]
        arguments = [] if formula is None else formula_arguments(formula)
        values = tuple((argument, sheet.value(argument)) for argument in arguments)
        deeper = tuple(map(build, children[current]))
        return Explanation(
            current, formula, values, sheet[current], sources[current], deeper, sheet
        )

    return build(root)
