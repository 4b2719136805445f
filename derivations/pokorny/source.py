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
        "incidence": "Take p from Heym's law: heym, or heym:A..Z for the ages A to Z.",
    },
    commands={
        "price": "derivations.pokorny.commands:price",
        "reserve": "derivations.pokorny.commands:reserve",
        "compare": "derivations.pokorny.comparison.command:compare",
        "active-mortality": "derivations.pokorny.open_ends.commands:active_mortality",
        "heym": "derivations.pokorny.open_ends.commands:heym",
    },
    claims="derivations.pokorny.claims.catalogue:claims",
    published="derivations.pokorny.forensics.subject:subject",
    recognise="derivations.pokorny.forensics.subject:recognise",
    sections=(
        "derivations.pokorny.forensics.section:section",
        "derivations.pokorny.claims.section:section",
        "derivations.pokorny.comparison.section:section",
        "derivations.pokorny.open_ends.section:section",
        "derivations.pokorny.views:tariff_section",
    ),
)
