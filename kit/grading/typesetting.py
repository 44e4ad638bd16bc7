"""Markdown as HTML that needs no network and runs nothing: formulas become MathML."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from html import escape, unescape
from xml.etree.ElementTree import tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt

_CODE_OR_MATH = re.compile(r"(`+).+?\1|\$\$(?P<block>.+?)\$\$|(?<!\\)\$(?P<inline>[^$]+?)\$", re.S)
_SLOT = "\ue000{}\ue001"
_SYMBOL = re.compile(r"<code>([^\W\d_]+?)(?:_(\w+)|(\d+))?</code>")
_PICTURE = re.compile(r'<img src="([^"]*)"[^>]*>')


@cache
def _markdown() -> MarkdownIt:
    """HTML in the text stays text."""
    return MarkdownIt("commonmark", {"html": False}).enable("table")


def _mathml(latex: str, block: bool) -> str:
    try:
        root = convert_to_element(latex, display="block" if block else "inline")
    except Exception:  # latex2mathml has an error for each way to be malformed
        return f"<code>{escape(latex)}</code>"
    for node in root.iter():
        # It holds its signs as entities, and would write a teacher's "<" as it is.
        node.text = node.text and unescape(node.text)
        node.attrib.pop("href", None)
    return tostring(root, encoding="unicode")


def _symbol(found: re.Match[str]) -> str:
    index = found[2] or found[3]
    return f"<i>{found[1]}</i>" + (f"<sub>{index}</sub>" if index else "")


def symbol(name: str) -> str:
    """A variable's name as a symbol: ``u_T`` is u with the index T."""
    return _SYMBOL.sub(_symbol, f"<code>{escape(name)}</code>")


@lru_cache(maxsize=256)
def typeset(markdown: str) -> str:
    """Of a link, only the words stay."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if found[1]:
            return found[0]
        formulas.append(_mathml(found["block"] or found["inline"], bool(found["block"])))
        return _SLOT.format(len(formulas) - 1)

    source = re.sub(r"(?s)<!--.*?-->|[\ue000\ue001]", "", markdown)
    source = re.sub(r"<br ?/?>", "  \n", _CODE_OR_MATH.sub(set_aside, source))
    html = _markdown().render(source)
    html = _SYMBOL.sub(_symbol, re.sub(r"</?a\b[^>]*>", "", html))
    return re.sub(_SLOT.format(r"(\d+)"), lambda slot: formulas[int(slot[1])], html)


def with_pictures(html: str, find: Callable[[str], str]) -> str:
    """Each picture inside the page; `find` gives its data address, or nothing."""
    return _PICTURE.sub(
        lambda img: (
            f'<img alt="" src="{escape(data)}">' if (data := find(unescape(img[1]))) else ""
        ),
        html,
    )
