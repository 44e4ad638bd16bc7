"""The part of an exercise that goes further than its core."""

import re

from kit.notation.language import entry
from kit.questions.personal_data import folded

FOLD = "jp-MarkdownHeadingCollapsed"
_FENCED = re.compile(r"(?ms)^(```|~~~).*?(?:^\1|\Z)")
_HEADING = re.compile(r"(?m)^ {0,3}(#{1,6}) +(.+)")


def headings(markdown: str) -> list[tuple[int, bool]]:
    """The level of each heading, and whether it says "Going further", in any language.

    Its words decide and not its fold, which a teacher opens and closes as they write.
    """
    titles = [folded(one) for one in entry("practice.further").values()]
    found = _HEADING.findall(_FENCED.sub("", markdown))
    return [(len(marks), any(one in folded(words) for one in titles)) for marks, words in found]


def ends_in_further(texts: list[str]) -> bool:
    """Whether what follows these Markdown cells lies under such a heading."""
    opened = 0
    for level, further in (one for markdown in texts for one in headings(markdown)):
        if not opened or level <= opened:
            opened = level * further
    return bool(opened)
