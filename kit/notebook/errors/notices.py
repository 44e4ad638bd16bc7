"""What is shown under the cell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kit.notation.display import NO_MATH, escape
from kit.notation.language import text
from kit.notebook.errors.failure import Advice, Failure
from kit.notebook.errors.names import name_advice
from kit.notebook.errors.operations import operation_advice
from kit.notebook.errors.slips import slips
from kit.notebook.errors.syntax import syntax_advice

_ANSI_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_CODE = 'style="white-space:pre-wrap;overflow-wrap:anywhere;background:none;margin:0.3em 0"'


@dataclass(frozen=True, repr=False)
class Notice:
    """A line of the cell, what is wrong with it, and Python's own words, folded."""

    colour: str
    title: str
    line: str
    sentences: list[str]
    original: str = ""

    def __repr__(self) -> str:
        return "\n".join([self.title, f"    {self.line}", *self.sentences])

    def _repr_html_(self) -> str:
        parts = [f"<b>{escape(self.title)}</b><pre {_CODE}>{escape(self.line)}</pre>"]
        for sentence in self.sentences:
            marked = re.sub("`([^`]+)`", r"<code>\1</code>", escape(sentence))
            parts.append(f'<div style="margin:0.3em 0">{marked}</div>')
        if self.original:
            parts.append(
                f'<details><summary style="cursor:pointer">{escape(text("python.original"))}'
                f"</summary><pre {_CODE}>{escape(self.original)}</pre></details>"
            )
        look = f"border-left:4px solid {self.colour};background:{self.colour}18;padding:0.4em 0.8em"
        return f'<div class="kit-explanation {NO_MATH}" style="{look}">{"".join(parts)}</div>'


def explanations(failure: Failure) -> list[Advice]:
    """What the rules are sure of, which may be nothing."""
    if failure.node is None:
        return syntax_advice(failure)
    if isinstance(failure.fault, NameError) and failure.fault.name and failure.direct:
        return [name_advice(failure, failure.fault.name)]
    return [found] if (found := operation_advice(failure)) else []


def failure_notice(failure: Failure, original: str) -> Notice:
    """Where no rule is sure, it only points at the line."""
    title = text("python.stopped", line=failure.line_number)
    if failure.line.strip() not in failure.cell.source:
        title = text("python.stopped_elsewhere")
    sentences = list(map(str, explanations(failure)))
    original = _ANSI_COLOUR.sub("", original)
    return Notice("#D55E00", title, failure.line.strip(), sentences, original)


def slip_notices(source: str, names: Mapping[str, Any]) -> list[Notice]:
    """For a cell that ran, but surely not as it was meant."""
    lines = source.split("\n")
    return [
        Notice(
            "#E69F00", text("python.doubt", line=number), lines[number - 1].strip(), [str(found)]
        )
        for number, found in slips(source, names)
    ]
