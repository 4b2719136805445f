"""A cell left symbolic in chosen inputs."""

from collections.abc import Iterable
from typing import Any

import sympy
from sympy import Expr, Indexed

from exact.errors import InputError
from exact.sheet.functions import Round
from exact.sheet.sheet import Sheet
from exact.sheet.trace import cell_formula, formula_arguments, parse_cell, referenced_cell

_MOST_SYMBOLIC_NODES = 20_000


def symbolic(sheet: Sheet, cell: str | tuple[str, Any], keep: Iterable[str]) -> Expr:
    """A cell in terms of the cells and parameters in `keep`, with exact numbers for all else.

    Where a formula has cases, the case is the one that holds at the sheet's present inputs.
    """
    plan = sheet.plan
    found: dict[int, Expr] = {}
    for name in keep:
        if name in plan.parameter_slots:
            found[plan.parameter_slots[name]] = sympy.Symbol(name, real=True)
        else:
            kept = parse_cell(name)
            base = sympy.IndexedBase(sympy.Symbol(kept.column))
            found[plan.slot(kept)] = base[sympy.Rational(kept.row)]
    target = plan.slot(parse_cell(cell))
    touched, needed = set(found), {target}
    for step in plan.order:
        if not touched.isdisjoint(step.arguments):
            touched.add(step.slot)
    for step in reversed(plan.order):
        if step.slot in needed and step.slot not in found:
            number = None if step.slot in touched else _fraction(sheet, step.slot)
            if number is None:
                needed.update(step.arguments)
            else:
                found[step.slot] = number

    def known(argument: Expr) -> Expr:
        if not isinstance(argument, Indexed):
            name = argument.name
            return found.get(plan.parameter_slots[name], sheet.parameters[name])
        place = referenced_cell(argument)
        if place.row not in plan.positions:
            return sympy.Rational(sheet.value(argument).fraction())
        slot = plan.slot(place)
        return found[slot] if slot in found else sheet.input(*place)

    for step in plan.order:
        if step.slot in needed and step.slot not in found:
            place = plan.cell(step.slot)
            formula = cell_formula(sheet, place) if place else step.program.expression
            assert formula is not None
            result = formula.xreplace(
                {item: known(item) for item in formula_arguments(formula)}
            ).doit()
            found[step.slot] = _rounded(result, step.rounding, plan.name(step.slot))
            _check_size(result, plan.name(step.slot))
    return found[target] if target in found else sheet.input(*parse_cell(cell))


def _fraction(sheet: Sheet, slot: int) -> Expr | None:
    cell = sheet.plan.cell(slot)
    value = sheet[cell] if cell else sheet.value(sympy.Symbol(sheet.plan.name(slot)))
    try:
        return sympy.Rational(value.fraction())
    except InputError:
        return None


def _rounded(formula: Expr, rounding: Any, place: str) -> Expr:
    if rounding is None:
        return formula
    if rounding.significant is not None or rounding.mode != "half-up":
        raise InputError(f"{place} is rounded in a way that has no formula. Turn rounding off.")
    for places in range(rounding.decimals + rounding.via, rounding.decimals - 1, -1):
        formula = Round(formula, places)
    return formula


def _check_size(formula: Expr, place: str) -> None:
    for count, _ in enumerate(sympy.preorder_traversal(formula)):
        if count > _MOST_SYMBOLIC_NODES:
            raise InputError(
                f"{place}: its symbolic form passes the limit of {_MOST_SYMBOLIC_NODES:,} terms. "
                "Choose a cell nearer to the inputs that are kept."
            )
