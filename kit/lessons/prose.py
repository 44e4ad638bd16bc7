"""A lesson's messages as HTML. They hold a little Markdown, for which a browser kernel has no
library: **bold**, *italics*, `code`, lists, and a blank line between paragraphs."""

import re
from html import escape

from kit.notation.display import NO_MATH
from kit.questions.answers.showing import TONES
from kit.widgets.quiz import unbroken

_MARKS = re.compile(r"`([^`]+)`|\*\*(.+?)\*\*|\*(\S[^*]*)\*")


def _inline(words: str) -> str:
    def marked(found: re.Match[str]) -> str:
        code, bold, italic = found.groups()
        if code:
            return f"<code>{code.replace(chr(0xA0), ' ')}</code>"  # it may be copied into a cell
        return f"<b>{_inline(bold)}</b>" if bold else f"<i>{italic}</i>"

    return _MARKS.sub(marked, words)


def prose(words: str) -> str:
    """For the catalogue's text only: in a student's, the marks would be taken for Markdown."""
    blocks = []
    for block in filter(None, escape(unbroken(words.strip()), quote=False).split("\n\n")):
        first, *items = re.split(r"(?m)^- ", block)
        if first:
            blocks.append(f'<p style="margin:0.35em 0">{_inline(first)}</p>')
        if items:
            listed = "".join(f"<li>{_inline(item)}</li>" for item in items)
            blocks.append(f'<ul style="margin:0.35em 0">{listed}</ul>')
    return "".join(blocks)


def panel(html: str, tone: str | None = None) -> str:
    """A block of reading width; with a tone, in its colour."""
    look = "line-height:1.45;max-width:700px;white-space:normal;box-sizing:border-box"
    if tone:
        colour = TONES[tone][1]
        look += f";border-left:4px solid {colour};background:{colour}18;padding:0.3em 0.8em"
    return f'<div class="{NO_MATH}" style="{look}">{html}</div>'


def headline(words: str, tone: str) -> str:
    """A verdict's first line, which may quote the student."""
    sign, colour = TONES[tone]
    return f'<b><span style="color:{colour}">{sign}</span> {escape(words)}</b>'


def folded(title: str, html: str) -> str:
    """What opens on a click, with no widget."""
    summary = f'<summary style="cursor:pointer;display:list-item">{escape(title)}</summary>'
    return f'<details style="margin:0.35em 0">{summary}{html}</details>'
