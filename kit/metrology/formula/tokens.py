"""A typed formula cut into numbers, names and signs."""

import math
import re
import unicodedata
from dataclasses import dataclass

from kit.notation.errors import error, quoted
from kit.notation.reading import parse_number, question_commas, with_its_zeros
from kit.notation.typography import plain

LONGEST_FORMULA = 1000
LONGEST_NAME = 40

_SAME = str.maketrans(
    {
        **dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True)),
        **dict.fromkeys("×·∗", "*"),
        **dict.fromkeys("÷∕", "/"),
        **dict.fromkeys("𝜋𝛑", "π"),
        "′": "'",
        "½": "(1/2)",
        "¼": "(1/4)",
    }
)
_LETTER = r"[^\W\d_π]"
_TOKEN = re.compile(
    # 5.10^-3 and 5x10^-3 are how French writes a power of ten.
    r"(?P<number>\d+(?:[.,]\d+)??(?:\.| ?x ?)10\^(?:[-+]?\d{1,3}|\([-+]?\d{1,3}\))(?![\d.,])"
    r"|(?:(?:[1-9]\d{0,2}(?: \d{3})+(?!\d)|\d+)(?:[.,]\d+)?|(?<![\w)\]}'])[.,]\d+)"
    r"(?:[eE][-+]?\d{1,3}(?!\d))?)"
    rf"|(?P<pi>π|(?:pi|Pi|PI)(?![^\WA-Z])(?:\(\))?)"
    rf"|(?P<name>{_LETTER}(?:_\{{\w+\}}|[^\Wπ])*'*|\[[A-Z][A-Za-z0-9]*(?:\^?\d?[-+])?\])"
    r"|(?P<sign>\*\*|[-+*/^=.()\[\]{}|√∛°])"
    r"|(?P<space>\s+)"
)


@dataclass(frozen=True)
class Token:
    """`kind` is "number", "pi", "name", "end", or the sign itself."""

    kind: str
    typed: str
    value: float = 0.0


def tokens(formula: str) -> list[Token]:
    """The formula's tokens, and a last one that marks its end."""
    if len(formula) > LONGEST_FORMULA:
        raise error("formula.too_long", most=LONGEST_FORMULA)
    # ℓ is a length here, not the litre that `plain` makes of it.
    parts = unicodedata.normalize("NFC", formula).split("ℓ")
    source = "ℓ".join(plain(f"({part})")[1:-1] for part in parts).translate(_SAME)
    found: list[Token] = []
    at = 0
    while at < len(source):
        match = _TOKEN.match(source, at)
        if match is None:
            key = "formula.comma" if source[at] in ",;" else "formula.character"
            raise error(key, given=quoted(source[at]))
        at = match.end()
        if match.lastgroup != "space":
            found.append(_token(match.lastgroup or "", match[0]))
    question_commas(";".join(token.typed for token in found if token.kind == "number"))
    return [*found, Token("end", "")]


def _token(group: str, typed: str) -> Token:
    if group == "number":
        number = parse_number(typed)
        if number is None or not math.isfinite(float(number)):
            raise error("formula.number", given=quoted(typed))
        return Token("number", typed, with_its_zeros(number))
    if group == "name":
        if len(typed) > LONGEST_NAME:
            raise error("formula.long_name", given=quoted(typed), most=LONGEST_NAME)
        return Token("name", re.sub(r"[{}^]", "", typed))
    if group == "pi":
        return Token("pi", typed)
    return Token({"**": "^", ".": "*"}.get(typed, typed), typed)
