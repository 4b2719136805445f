"""What this source offers the engine."""

from exact.sources import Source

SOURCE = Source(
    name="pokorny",
    title="Martin Pokorný, Důchod invalidní (1885)",
    default=True,
    sheets={"pokorny": "derivations.pokorny.model:requested"},
    variants={
        "method": "New invalids by half-year (default), continuous, spitzer, lewin, parts:M, "
        "or your own formula in u and t.",
        "actives": "Count actives by balance (default), spitzer-lewin, half-year or continuous.",
        "rounding": "none (default), or printed: round each cell as Pokorný did before using it.",
    },
    commands={
        "price": "derivations.pokorny.commands:price",
    },
)
