"""An answer as a pupil types it, rewritten as the kit's readers of numbers and units expect it.

A box knows which unit it wants, so it can forgive what would be ambiguous in a program.
"""

import re

from kit.notation.reading import LONGEST_NUMBER, leading_number
from kit.notation.result_parsing import states_uncertainty
from kit.notation.typography import plain
from kit.notation.unit_table import CELSIUS, standard_symbol

_ABOUT = r"environ|à peu près|about|roughly"
_IS = r"est(?: de)?|[ée]gale?(?: [àa])?|vaut|fait|trouve|is(?: equal to)?|equals"
_SPELLINGS = (
    (r"plus ou moins|plus or minus|\+ ?(?:/|ou|or)? ?[-_]|-/?\+", "±"),
    (r"\( ?(±[^()]*)\)", r"\1"),  # 341 (± 4) m/s
    (r"\bO(?=[.,]\d)", "0"),
    (r"(?<=\d) ?, ?(?=\d)", ","),
    (r"(?<=\d)(?:…|\.\.\.)", ""),
    (r"(?<=\d)ᴇ", "e"),  # as a calculator shows it
    (r"(?<=\d)(?: ?[x×*·] ?| )10 ?(?:\^ ?|(?=-\d))", "×10^"),
    (rf"(?:{_ABOUT}|[ !?])+$", ""),
)
# A name, the working, or the start of a sentence; "less than" is none of them.
_BEFORE_THE_ANSWER = re.compile(rf".*(?:[=≈≃~]|\D:|\b(?:{_IS}|{_ABOUT})\b) ?", re.IGNORECASE)
_LAST_WORDS = re.compile(r"(?<=[\d)]) ?([^\W\d][^\d()±]*|°[^\d()±]*)$")
_DEGREES = re.compile(r"c|°|deg(?:r[ée]e?)?s?", re.IGNORECASE)
_PREFIXES = {"milli": "m", "centi": "c", "déci": "d", "deci": "d", "kilo": "k", "micro": "µ"}


def tidied(typed: str, unit: str, question: str = "") -> str:
    """`unit` is the one expected. Where there is none, a word of the `question` may follow."""
    if len(typed) > LONGEST_NUMBER:
        return ""
    source = " ".join(plain(typed).split())
    for spelling, usual in _SPELLINGS:
        source = re.sub(spelling, usual, source, flags=re.IGNORECASE)
    is_a_sentence = "±" not in source and states_uncertainty(source)  # … with u(v) = 4 m/s
    if not is_a_sentence and (before := _BEFORE_THE_ANSWER.match(source.partition("±")[0])):
        source = source[before.end() :]
    source = source.removeprefix("±").strip()
    return _LAST_WORDS.sub(lambda words: f" {_symbols(words[1], unit, question)}", source).strip()


def is_a_calculation(typed: str) -> bool:
    """Whether a tidied text is still to be worked out, as 0,1/√3 is."""
    _, rest = leading_number(typed) or (None, "")
    return bool(re.match(r"[/÷:*×x+] ?(?:[\d(√]|racine|sqrt)", rest))


def _symbols(words: str, unit: str, question: str) -> str:
    folded = words.lower()
    if not unit and len(words) > 3 and re.search(rf"\b{re.escape(folded)}s?\b", question):
        return ""  # 1.2 drops
    if unit == CELSIUS and _DEGREES.fullmatch(words):
        return unit
    if folded == unit.lower() or (len(unit) > 1 and folded == f"{unit.lower()}s"):
        return unit
    return re.sub(r"[^\W\d]{4,}", _symbol, re.sub(r" p[ae]r ", "/", words))


def _symbol(word: re.Match[str]) -> str:
    """centimètres as cm."""
    name = word[0].lower()
    for prefix, letter in _PREFIXES.items():
        if name.startswith(prefix) and (symbol := standard_symbol(name.removeprefix(prefix))):
            return letter + symbol
    return word[0]
