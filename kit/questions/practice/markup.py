"""The little HTML that the score and the new numbers share. All text stays text in it."""

import re

from kit.notation.display import escape


def title(words: str) -> str:
    return f'<div style="margin-top:0.7em"><b>{escape(words)}</b></div>'


def paragraph(words: str) -> str:
    """What is to be typed stands between backticks, and is kept on one line."""
    marked = re.sub("`([^`]+)`", r'<code style="white-space:pre">\1</code>', escape(words))
    return f'<p style="margin:0.4em 0">{marked}</p>'


def listing(lines: str) -> str:
    """JupyterLab would otherwise break a line in the middle of a number."""
    look = "margin:0.3em 0 0.5em 1.5em;white-space:pre-wrap;word-break:normal"
    return f'<pre style="{look}">{escape(lines)}</pre>' if lines else ""
