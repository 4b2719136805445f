"""Martin Pokorný, *Důchod invalidní* (1885): the disability pension."""

from typing import TYPE_CHECKING

from exact.lazy import exports

if TYPE_CHECKING:
    from derivations.pokorny.basis import Basis, read_basis
    from derivations.pokorny.model import build
    from derivations.pokorny.policy import Policy
    from derivations.pokorny.pricing import price
    from derivations.pokorny.schedule import reserve, reserve_schedule

__all__ = ["Basis", "Policy", "build", "price", "read_basis", "reserve", "reserve_schedule"]

__getattr__ = exports(
    __name__,
    {
        "Basis": "basis",
        "Policy": "policy",
        "build": "model",
        "price": "pricing",
        "read_basis": "basis",
        "reserve": "schedule",
        "reserve_schedule": "schedule",
    },
)
