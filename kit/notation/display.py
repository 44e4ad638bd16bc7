"""How a result reads: sentences and small tables, as text or as HTML."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from kit.notation.errors import error, quoted

# MathJax would otherwise turn a name that holds dollar signs into a formula.
NO_MATH = "tex2jax_ignore mathjax_ignore"


def escape(words: str) -> str:
    """Text as HTML, loaded on first use: html brings a large table of entities."""
    import html

    return html.escape(words)


@dataclass(frozen=True)
class Grid:
    """A small table of text. The first `labels` columns are words, the others numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    most_rows: int | None = 40

    def _shown(self) -> list[Sequence[str]]:
        kept = self.rows[: self.most_rows]
        cut = [["…"] * len(self.header)] if len(kept) < len(self.rows) else []
        return [self.header, *kept, *cut]

    def __str__(self) -> str:
        rows = self._shown()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(
            "  ".join(
                cell.ljust(width) if place < self.labels else cell.rjust(width)
                for place, (cell, width) in enumerate(zip(row, widths, strict=True))
            ).rstrip()
            for row in rows
        )

    def html(self) -> str:
        """The table, with every cell escaped."""

        def line(tag: str, row: Sequence[str]) -> str:
            cells = (
                f'<{tag} style="text-align:{"left" if place < self.labels else "right"};'
                f'padding:0.25em 0.7em">{escape(cell)}</{tag}>'
                for place, cell in enumerate(row)
            )
            return f"<tr>{''.join(cells)}</tr>"

        header, *rows = self._shown()
        body = "".join(line("td", row) for row in rows)
        return (
            '<div style="overflow-x:auto"><table style="margin:0.3em 0;font-size:inherit">'
            f"<thead>{line('th', header)}</thead><tbody>{body}</tbody></table></div>"
        )


Block = str | Grid


def blocks_html(blocks: Sequence[Block]) -> str:
    """Sentences and tables as HTML in which all text stays text."""
    parts = (
        block.html()
        if isinstance(block, Grid)
        else f'<p style="margin:0.3em 0">{escape(block)}</p>'
        for block in blocks
    )
    return f'<div class="{NO_MATH}">{"".join(parts)}</div>'


class Readable(ABC):
    """A result that reads well in a notebook, in `print` and in an f-string.

    A dataclass that inherits from this needs ``repr=False``.
    """

    __slots__ = ()

    @abstractmethod
    def _blocks(self) -> Sequence[Block]:
        """What is shown, in the language in force."""

    def __repr__(self) -> str:
        return "\n".join(map(str, self._blocks()))

    def __format__(self, spec: str) -> str:
        try:
            return format(repr(self), spec)
        except ValueError:
            raise error("input.format", given=quoted(spec)) from None

    def _repr_html_(self) -> str:
        return blocks_html(self._blocks())


class ShownNumber(float):
    """A plain float that shows itself with its unit."""

    _shown: str

    def __new__(cls, number: float, shown: str = "") -> "ShownNumber":
        self = super().__new__(cls, number)
        self._shown = shown
        return self

    def __repr__(self) -> str:
        return self._shown
