"""The symbols, columns and functions of a claim, and what their declarations add to it."""

from collections.abc import Iterator
from typing import Any

from sympy import Expr, Indexed, Symbol

from exact.proof.claim import Assumption, Claim
from exact.proof.terms import SIGNS, Unproved, declared_signs, free, head, subterms

_UNDERSTOOD = ("integer", "positive", "negative", "nonnegative", "nonpositive", "nonzero")


def _sides(claim: Claim) -> Iterator[Expr]:
    for statement in (claim.statement, *claim.given):
        yield from statement.sides


def symbols_of(claim: Claim) -> frozenset[Symbol]:
    return frozenset().union(*map(free, _sides(claim)))


def heads_of(claim: Claim) -> dict[Any, Expr]:
    """Its columns and unknown functions, each with one use of it."""
    parts = (part for side in _sides(claim) for part in subterms(side))
    return {head(part): part for part in parts if head(part) is not None}


def constants(claim: Claim) -> frozenset[Symbol]:
    """The symbols that an assumption ties down, and which so can take no other value."""
    return symbols_of(claim) - set(claim.for_all) if isinstance(claim, Assumption) else frozenset()


def defines(claim: Claim) -> bool:
    """Whether it is an assumption that says what some constant, column or function is."""
    return isinstance(claim, Assumption) and bool(constants(claim) or heads_of(claim))


def name_of(term: Expr) -> str:
    return str(term.base.name if isinstance(term, Indexed) else term.name)


def _unknowns(claim: Claim) -> list[Expr]:
    return sorted([*symbols_of(claim), *heads_of(claim).values()], key=name_of)


def _declared(term: Expr) -> dict[str, Any]:
    if isinstance(term, Symbol):
        return dict(term._assumptions_orig)
    if isinstance(term, Indexed):
        return dict(getattr(term.base.label, "_assumptions_orig", {}))
    return dict(term.func._kwargs)


def check_declarations(claim: Claim) -> None:
    """A declaration is a hypothesis, so the kernel must be able to check it and to show it."""
    seen = set()
    for term in _unknowns(claim):
        declared = _declared(term)
        understood = {word: True for word in _UNDERSTOOD if declared.get(word)} | {"real": True}
        implied = Symbol("implied", **understood).assumptions0
        for word, value in declared.items():
            if implied.get(word) != value:
                raise Unproved(
                    f"{name_of(term)} is declared {word}={value}, which no rule can check: "
                    "declare only its sign and whether it is an integer"
                )
        if term.is_integer and not isinstance(term, Symbol | Indexed):
            raise Unproved(f"the function {name_of(term)} is smooth, so it cannot be an integer")
        kind = (name_of(term), isinstance(term, Symbol), isinstance(term, Indexed))
        if kind in seen:
            raise Unproved(f"two different things are named {name_of(term)}: declare it once")
        seen.add(kind)


def declarations(claim: Claim) -> list[str]:
    """The declarations in words, such as `m, n whole` and `v > 0`."""
    groups: dict[str, list[str]] = {}
    for term in _unknowns(claim):
        words = [f"{sign} 0" for sign, signs in SIGNS.items() if signs == declared_signs(term)]
        words += ["whole"] * bool(term.is_integer)
        words += ["smooth"] * (not isinstance(term, Symbol | Indexed))
        if words:
            groups.setdefault(" and ".join(words), []).append(name_of(term))
    return [f"{', '.join(names)} {words}" for words, names in groups.items()]
