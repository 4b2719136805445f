"""The register of sources: papers and families of tables that plug into the engine.

A source is a light manifest, found through the entry-point group `exact.sources`. What it offers
is named as `module:object` and imported only on use.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from exact.errors import InputError, choices
from exact.lazy import load
from exact.reading.options import ReadOptions

__all__ = ["SheetRequest", "Source"]


@dataclass(frozen=True, kw_only=True)
class SheetRequest:
    """What the user asked of a sheet. `None` and absent mean the sheet's own default."""

    basis: Path | None = None
    interest: str | None = None
    close: bool = False
    parameters: Mapping[str, str] = field(default_factory=dict)
    variants: Mapping[str, str] = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)


@dataclass(frozen=True, kw_only=True)
class Source:
    name: str
    title: str
    default: bool = False
    """Its first sheet and its printed table serve commands that name none."""
    sheets: Mapping[str, str] = field(default_factory=dict)
    """Name -> function from a `SheetRequest` to a `Sheet`."""
    variants: Mapping[str, str] = field(default_factory=dict)
    """Further options that its sheets take: name -> help."""
    commands: Mapping[str, str] = field(default_factory=dict)
    """Name -> function from options to a `Document`."""
    claims: str | None = None
    """Function without arguments that gives its claims."""
    published: str | None = None
    """Function without arguments that gives its own printed table as an audit's `Subject`."""
    recognise: str | None = None
    """Function from a `PrintedTable` and a rate or `None` to a `Subject`, or to `None`."""
    sections: tuple[str, ...] = ()
    """Functions without arguments, each giving a `Document` for `exact report`."""


@cache
def sources() -> tuple[Source, ...]:
    """Every installed source, the default one first."""
    found = {entry.name: entry.load() for entry in entry_points(group="exact.sources")}
    return tuple(sorted(found.values(), key=lambda source: (not source.default, source.name)))


def build_sheet(name: str | None, request: SheetRequest) -> Any:
    """The sheet that a source registers as `name`, or the one in a TOML file of that name."""
    owners = {sheet: source for source in sources() for sheet in source.sheets}
    name = next(iter(owners), "") if name is None else name
    source = owners.get(name)
    if source is None and not (name.lower().endswith(".toml") or Path(name).is_file()):
        raise InputError(f"--sheet {name}: no such sheet or file. {choices(name, owners)}")
    for variant in request.variants:
        if source is None or variant not in source.variants:
            raise InputError(f"--{variant} means nothing to the sheet {name}. Leave it out.")
    if source is None:
        return load("exact.sheet.file:requested_sheet")(Path(name), request)
    return load(source.sheets[name])(request)
