"""The Society of Actuaries' XTbML."""

import re
from dataclasses import replace
from typing import Any

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, fromstring

from exact import limits
from exact.errors import InputError
from exact.reading.grid import COLUMNS, Draft, TextColumn
from exact.reading.keys import trimmed
from exact.reading.spelling import rough

_MORTALITY = re.compile("mortality|cso|group life|life table", re.IGNORECASE)


def xtbml_drafts(text: str, name: str, choice: str | None) -> list[Draft]:
    """One for each `Table`. A table by two axes has a column for each value of the second."""
    if "<XTbML" not in text:
        raise InputError(
            f"{name} is HTML or XML, but not XTbML. Paste its table into a text file or a workbook."
        )
    limits.CELLS.check(text.count("<") // 2, name)
    try:
        root = fromstring(text.lstrip())
    except ParseError as error:
        raise InputError(f"{name} is not well-formed XML ({error}). Get a whole copy.") from None
    except DefusedXmlException:
        raise InputError(
            f"{name} declares XML entities, which are not read. Remove them."
        ) from None
    tables = root.findall("{*}Table")
    lines = iter(_lines_of_values(text))
    places = {value: next(lines, 1) for value in root.iterfind(".//{*}Y")}
    title = _text(root, "ContentClassification", "TableName")
    content = _text(root, "ContentClassification", "ContentType")
    drafts = [trimmed(_draft(table, places, title, content, name)) for table in tables]
    drafts = [draft for draft in drafts if draft.lines]
    if not drafts:
        raise InputError(f"{name}: its tables have no values. Get a whole copy.")
    return drafts if len(drafts) > 1 else [replace(drafts[0], label="")]


def _lines_of_values(text: str) -> list[int]:
    return [
        number
        for number, line in enumerate(text.split("\n"), 1)
        for _ in range(line.count("<Y ") + line.count("<Y>"))
    ]


def _text(element: Any, *path: str) -> str:
    return " ".join((element.findtext("/".join("{*}" + tag for tag in path)) or "").split())


def _draft(table: Any, places: dict[Any, int], title: str, content: str, name: str) -> Draft:
    axes = [_text(axis, "AxisName") for axis in table.iterfind("{*}MetaData/{*}AxisDef")]
    axes += ["Age", "Duration"][len(axes) :]
    outer = table.findall("{*}Values/{*}Axis[@t]")
    if table.find("{*}Values/{*}Axis[@t]/{*}Axis[@t]") is not None:
        raise InputError(f"{name}: a table has more than two axes. Save one slice of it as CSV.")
    if (scaling := _text(table, "MetaData", "ScalingFactor")).strip("0."):
        raise InputError(
            f"{name}: a table has the ScalingFactor {scaling}, which is not applied. "
            "Scale the values and set it to 0."
        )
    if outer:
        rows = [(axis.get("t").strip(), axis.findall(".//{*}Y")) for axis in outer]
        keys = list(dict.fromkeys(y.get("t", "").strip() for _, values in rows for y in values))
        COLUMNS.check(len(keys), name)
        limits.CELLS.check(len(keys) * len(rows), name)
        found = [{y.get("t", "").strip(): (y.text or "").strip() for y in ys} for _, ys in rows]
        columns = [
            TextColumn(f"{axes[1]} {key}", "", [row.get(key, "") for row in found]) for key in keys
        ]
    else:
        rows = [(y.get("t", "").strip(), [y]) for y in table.iterfind("{*}Values//{*}Y")]
        texts = [(values[0].text or "").strip() for _, values in rows]
        columns = [TextColumn(_heading(content, axes[0], texts), content, texts)]
    description = _text(table, "MetaData", "TableDescription")
    select = bool(outer) and axes[0] == "Age" and axes[1].startswith("Du")
    return Draft(
        [TextColumn(axes[0], "", [key for key, _ in rows]), *columns],
        [places[values[0]] if values else 1 for _, values in rows],
        "select" if select else description.removeprefix(title).strip(" .,-–"),
        tuple(dict.fromkeys(filter(None, (title, description)))),
    )


def _heading(content: str, axis: str, texts: list[str]) -> str:
    """XTbML names no column. A table of mortality by age holds rates, or else the living."""
    values = [value for text in texts if (value := rough(text)) is not None]
    if axis != "Age" or not values or not _MORTALITY.search(content) or min(values) < 0:
        return "value"
    if max(values) <= 1:
        return "qx"
    return "lx" if values[0] >= 1000 and values == sorted(values, reverse=True) else "value"
