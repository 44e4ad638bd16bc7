"""Answers as short text, and verdicts as a notebook shows them."""

import sys
from collections.abc import Sequence
from html import escape

from kit.notation.display import NO_MATH
from kit.notation.language import language, text
from kit.notation.unit_parsing import parse_unit
from kit.notation.writing import write_factor, write_number, write_pair
from kit.questions.answers.encoding import ITEMISED, Answer, Json, decode

_MOST_SHOWN = 12
_MOST_CALLS_SHOWN = 2
# A sign as well as a colour, for readers who cannot tell green from red.
TONES = {
    "right": ("✔", "#009e73"),
    "carried": ("↪", "#0072b2"),
    "partial": ("◐", "#e69f00"),
    "wrong": ("✘", "#d55e00"),
    "missing": ("○", "#999999"),
    "info": ("•", "#999999"),
}


def _number(number: float) -> str:
    return write_number(float(f"{number:.6g}"))


def _listed(items: list[str], count: int) -> str:
    return f"[{language().list_separator.join(items + ['…'] * (count > len(items)))}]"


def shown(answer: Answer) -> str:
    """An answer in the language in force, with enough digits to compare it with another."""
    if answer.form == "number":
        return _number(answer.value)
    if answer.form == "boolean":
        return str(answer.truth)
    if answer.form == "quantity":
        spread = _number(answer.u * (answer.k or 1))
        pair = write_pair(_number(answer.value), spread, parse_unit(answer.unit))
        return f"{pair}, k = {write_factor(answer.k)}" if answer.k else pair
    if answer.form == "array":
        return _listed([_number(x) for x in answer.numbers[:_MOST_SHOWN]], len(answer.numbers))
    if answer.form in ITEMISED:
        return _listed([shown(x) for x in answer.items[:_MOST_SHOWN]], len(answer.items))
    if answer.form == "function" and answer.calls:
        pairs = zip(answer.calls[:_MOST_CALLS_SHOWN], answer.items, strict=False)
        return language().list_separator.join(f"{shown_call(a)} → {shown(b)}" for a, b in pairs)
    if answer.form in ("figure", "function"):
        return text(f"questions.form.{answer.form}")
    return answer.text if answer.form == "text" else "" if answer.form == "missing" else "?"


def shown_call(call: Json) -> str:
    """The arguments of a call, in brackets."""
    return f"({language().list_separator.join(shown(decode(one)) for one in call['arguments'])})"


class _Notice:
    def __init__(self, tone: str, lines: Sequence[str]) -> None:
        self._sign, self._colour = TONES[tone]
        self._lines = lines

    def __repr__(self) -> str:
        return f"{self._sign} " + "\n  ".join(self._lines)

    def _repr_html_(self) -> str:
        first, *rest = map(escape, self._lines)
        return (
            f'<div class="{NO_MATH}" style="border-left:4px solid {self._colour};'
            f'background:{self._colour}18;padding:0.4em 0.8em;margin:0.15em 0">'
            f'<b><span style="color:{self._colour}">{self._sign}</span> {first}</b>'
            f"{''.join(f'<br>{line}' for line in rest)}</div>"
        )


def say(tone: str, *lines: str) -> None:
    """Show a verdict at once."""
    show(_Notice(tone, [line for line in lines if line]))


def show(notice: object) -> bool:
    """As HTML in Jupyter and Basthon, and then it returns True; as plain text anywhere else."""
    ipython = sys.modules.get("IPython")
    if hasattr(getattr(ipython, "get_ipython", lambda: None)(), "kernel"):
        sys.modules["IPython.display"].display(notice)
        return True
    if basthon := sys.modules.get("basthon"):
        basthon.display(notice)
        return True
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(repr(notice).encode(encoding, "replace").decode(encoding))
    return False
