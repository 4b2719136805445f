"""The laws of a table with several causes of exit. A blank cell of a cause counts as 0."""

from functools import cache

from sympy import Add, IndexedBase, Mul

from derivations.life_table.law import Law
from derivations.life_table.symbols import d, l, p, q, role, w, x

MOST = 6
_CAUSES = range(1, MOST + 1)
EXITS = tuple(role(f"dx_cause{k}", f"exits by cause {k}", headings="d w r i") for k in _CAUSES)
CHANCES = tuple(role(f"qx_cause{k}", f"chance of exit by cause {k}", "rate") for k in _CAUSES)
ALONE = tuple(
    role(f"qx_alone{k}", f"chance of exit by cause {k} if it acted alone", "rate") for k in _CAUSES
)
KINDS = (EXITS, CHANCES, ALONE)
NAMES = frozenset(column.name for kind in KINDS for column in kind)


@cache
def balances(causes: tuple[IndexedBase, ...]) -> tuple[Law, ...]:
    """How the first few columns of one kind add up to the whole."""
    cells = [column[x] for column in causes]
    if causes[0] == EXITS[0]:
        gone = Add(*cells)
        return Law(d, gone), Law(l, (l[x] - gone).xreplace({x: x - w}))
    stay = 1 - Add(*cells) if causes[0] == CHANCES[0] else Mul(*(1 - cell for cell in cells))
    return Law(q, 1 - stay), Law(p, stay), Law(l, (l[x] * stay).xreplace({x: x - w}))


LAWS = (
    *(Law(chance, count[x] / l[x]) for chance, count in zip(CHANCES, EXITS, strict=True)),
    *(Law(count, chance[x] * l[x]) for chance, count in zip(CHANCES, EXITS, strict=True)),
)
