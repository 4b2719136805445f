"""How results show themselves in a notebook and under `print`."""

from typing import Any, ClassVar

from exact.lazy import load
from exact.report.document import Document, Style
from exact.report.formats import render


class Displayed:
    """A result with a view: `class Result(Displayed, view="module:function")`."""

    _view: ClassVar[str]

    def __init_subclass__(cls, view: str = "", **options: Any) -> None:
        super().__init_subclass__(**options)
        if view:
            cls._view = view

    def _document(self) -> Document:
        document: Document = load(self._view)(self)
        return document

    def _repr_html_(self) -> str:
        return str(load("exact.report.page:render_fragment")(self._document(), Style()))

    def __str__(self) -> str:
        return str(render(self._document(), "text")).rstrip("\n")

    def __repr__(self) -> str:
        """For a result that is a table, and so has `dataclass(repr=False)`."""
        return str(self)
