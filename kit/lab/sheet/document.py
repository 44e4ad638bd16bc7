"""The sheet as an object: shown in a notebook, or saved."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from kit.lab import saving
from kit.lab.sheet import pages
from kit.lab.sheet.content import Content
from kit.metrology.expanded import Expanded, expanded
from kit.metrology.model.quantity import Quantity, as_quantity
from kit.notation.display import Block, Readable
from kit.notation.errors import error, quoted
from kit.notation.reading import as_name
from kit.notation.settings import convention

_FORMATS = {"html": "html", "htm": "html", "xlsx": "xlsx", "tex": "tex", "latex": "tex"}


def _format(name: str) -> str:
    kind = _FORMATS.get(str(name).lower().lstrip("."))
    if kind is None:
        raise error("sheet.format", given=quoted(name))
    return kind


@dataclass(frozen=True, repr=False)
class Sheet(Readable):
    """The model, a row per source, the combined and expanded uncertainties, and the result."""

    expanded: Expanded
    title: str | None = None

    def _blocks(self) -> Sequence[Block]:
        content = Content.of(self.expanded, self.title)
        return [content.title, *pages.blocks(content)]

    def _repr_html_(self) -> str:
        return pages.fragment(Content.of(self.expanded, self.title))

    def to_bytes(self, format: str) -> bytes:
        """The file's content, for "html", "xlsx" or "tex"."""
        kind, content = _format(format), Content.of(self.expanded, self.title)
        if kind == "xlsx":
            try:
                from kit.lab.sheet.workbook import xlsx
            except ImportError:
                raise error("sheet.needs_xlsxwriter") from None

            body = xlsx(content)
        else:
            body = (pages.html if kind == "html" else pages.latex)(content).encode("utf-8")
        return saving.sealed(body, kind)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write a .html, .xlsx or .tex file, and return its path.

        An earlier sheet is replaced if nobody has edited it; any other file only with `overwrite`.
        """
        return saving.save(path, self.to_bytes, _format, overwrite, "sheet.exists")


def sheet(
    q: Quantity | Expanded,
    *,
    title: str | None = None,
    k: float | None = None,
    p: float | None = None,
) -> Sheet:
    """The uncertainty sheet of a result (GUM 7.2.7), to show or to save.

    U is as in `expanded`; without `k` or `p`, k is the convention's, else 2.
    """
    if k is None and p is None:
        if isinstance(q, Expanded):
            return Sheet(q, as_name(title))
        k = convention().k
    return Sheet(expanded(as_quantity(q, "sheet"), k, p=p), as_name(title))
