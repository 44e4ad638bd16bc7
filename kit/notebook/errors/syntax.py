"""A cell that Python could not read.

Python's wording changes with its version, and often blames a missing comma. So the rules look at
the line itself, for things that are never valid Python.
"""

import keyword
import re
from collections.abc import Iterator

from kit.notation.unit_parsing import is_known
from kit.notebook.errors.failure import Advice, Failure, advice

_TEXT_OR_COMMENT = re.compile(
    r"""('''|\"\"\")[\s\S]*?\1|(["'])(?:\\.|(?!\2)[^\\\n])*\2|(?P<comment>#.*)"""
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉"
_PLAIN = str.maketrans(_RAISED + _LOWERED, "0123456789-+0123456789")
_SIGNS = {"×": "*", "·": "*", "⋅": "*", "÷": "/", "−": "-", "–": "-", "≤": "<=", "≥": ">="}
_SIGNS |= {"≠": "!=", "=<": "<=", "=>": ">=", "<>": "!="}
_CLOSING = {"(": ")", "[": "]", "{": "}"}

_KEYWORD = rf"(?:{'|'.join(keyword.kwlist)})\b"
_LETTER = rf"[^\W\d{_RAISED}{_LOWERED}]"
_NAME = rf"(?!{_KEYWORD}){_LETTER}(?:{_LETTER}|\d)*+"
_DOTTED = rf"{_NAME}(?:\.{_NAME})*+"
_NUMBER = r"(?<![\w.])(?>\d[\d_]*(?:\.\d*)?(?:[eE][-+]?\d+)?)"
_WORD = rf"{_LETTER}+[,;.]?"
_SENTENCE = rf"{_WORD}(?:[ '’]{_WORD}){{2,}}"
_AFTER_NUMBER = re.compile(
    rf"(?P<number>{_NUMBER})(?!j\b) *(?P<rest>(?:°|(?={_NAME}))[\w°/.·^⁻-]*)"
)
_SIDE_BY_SIDE = re.compile(
    rf"(?P<left>(?<![\w.]){_DOTTED}(?= )|\)) *(?P<right>{_DOTTED}(?![\"'])|{_NUMBER})"
)
# Before a leading zero or a semicolon, or straight after =, a comma separates nothing.
_SURE_COMMA = re.compile(
    r"(?<![\w.])(?<!\d,)\d+,(?:0\d+|\d+(?= *;))"
    rf"|(?:(?<==)|(?<== ))\d+,\d++(?= *(?:[,)°%]|{_NAME}))"
)
# Each gives its message, with the pattern's groups as fields.
_NEVER_VALID = {
    "root": "√",
    "curly_quotes": "[“”‘’«»]",
    "hard_space": "[\u00a0\u202f]",
    "percent": rf"(?P<number>{_NUMBER}|(?<![\w.]){_NAME}) *%(?= *(?:$|[),*/\]]))",
    "thousands": r"(?<![\w.])\d{1,3}(?: \d{3})+(?![\d.,])(?![^\[]*\])",
    "separator": rf"\[[^\]]*{_NUMBER} +{_NUMBER}|[\[(][^\])]*;",
    "bars": r"(?:^|[=(,]) *\|[^|]+\|",
    "reserved": rf"^\s*(?P<name>{_KEYWORD}) *=(?!=)|[*/+-] *lambda\b|\blambda *[*/+-] *\d",
    "equals": r"^\s*(?:if|elif|while)\b[^=(]*(?<![<>!])=(?![=<>])",
    "empty": rf"^\s*(?P<name>{_NAME}) *= *$",
    "after_text": rf'"\s+{_NAME} *[,)]|[(,] *{_NAME} +"',
    "print": r"^\s*print +[\w\"']",
    "dots_left": r"= *\.\.\. *[\w\"'.]|[\w)\"'] *\.\.\. *$",
}
_BY_MESSAGE = {
    "unexpected indent": "indent",
    "unindent does not match": "indent",
    "expected an indented block": "block",
    "expected ':'": "colon",
}


def code_only(source: str) -> str:
    """The source with its texts and comments blanked out, each character staying in its place."""

    def blanked(found: re.Match[str]) -> str:
        return re.sub(".", " " if found["comment"] else '"', found[0])

    return _TEXT_OR_COMMENT.sub(blanked, source)


def comma_advice(typed: str) -> Advice:
    """For a number typed as 0,078."""
    return advice("comma", typed=typed, meant=typed.replace(",", "."))


def syntax_advice(failure: Failure) -> list[Advice]:
    """Everything that is surely wrong with the line, as a student often makes two slips in one."""
    message = getattr(failure.fault, "msg", "")
    code = code_only(failure.source)
    line = code.split("\n")[failure.line_number - 1]
    if found := _prose(failure) or _left_side(line, message):
        return [found]
    if "unterminated" in message:
        primed = re.match(rf"\s*{_NAME}'+ *=", line)
        return [advice("prime" if primed else "quote")]
    found_in_line = [*_in_line(line, failure), *_brackets(code, failure.line_number)]
    said = [advice(key) for words, key in _BY_MESSAGE.items() if words in message]
    return found_in_line or said


def _prose(failure: Failure) -> Advice | None:
    """Three words in a row, of which one at least is neither Python's nor the student's."""
    found = re.match(rf"\s*(?:(?P<name>{_NAME}) *= *)?(?P<words>{_SENTENCE})", failure.line)
    if not found or keyword.iskeyword((words := re.findall(r"\w+", found["words"]))[0]):
        return None
    if all(len(word) < 3 or word in failure.names or keyword.iskeyword(word) for word in words):
        return None
    if found["name"]:
        return advice("sentence", name=found["name"])
    return None if re.match(r" *=", failure.line[found.end() :]) else advice("prose")


def _left_side(line: str, message: str) -> Advice | None:
    """What stands before = is no name."""
    found = re.match(rf"\s*(?!{_KEYWORD})([^=]+?) *(?<![<>!])=(?![=<>])", line)
    if not found or found[1].count("(") != found[1].count(")"):
        return None
    if re.fullmatch(rf"\w+(?: \w+)+|\d+{_NAME}", found[1]):
        return advice("name")
    if "cannot assign to" in message and not re.fullmatch(_NAME, found[1]):
        return advice("target")
    if "cannot assign to" in message and not keyword.iskeyword(found[1]):
        return advice("chain")
    return None


def _in_line(line: str, failure: Failure) -> Iterator[Advice]:
    if re.search(r"±|\+/-|\d *\+- *\d", line):  # in quotes, its commas and its unit are right
        yield advice("plus_minus")
        return
    if comma := _SURE_COMMA.search(line):
        yield comma_advice(comma[0])
    for key, pattern in _NEVER_VALID.items():
        if found := re.search(pattern, line):
            yield advice(key, **{field: it or "lambda" for field, it in found.groupdict().items()})
            if key in ("print", "dots_left", "curly_quotes"):
                return
    if letter := re.search(r"(?<=[\w)]) x (?=[\w(])|(?<=\d)x(?=\d)", re.sub(_KEYWORD, "=", line)):
        yield advice("sign", typed="x", meant="*")
        line = line.replace(letter[0], "*")
    elif found := _AFTER_NUMBER.search(line):
        told = list(_after_number(found, failure))
        yield from told
        if any(one.key == "unit" for one in told):  # m/s² needs no word on its exponent
            line = line[: found.start()] + line[found.end() :]
    elif found := _SIDE_BY_SIDE.search(line):
        yield from _side_by_side(found["left"], found["right"], failure)
    if found := re.search(f"[{_RAISED}]+", line):
        yield advice("superscript", typed=found[0], meant=f"**{found[0].translate(_PLAIN)}")
    if found := re.search(f"[{_LOWERED}]+", line):
        yield advice("sign", typed=found[0], meant=found[0].translate(_PLAIN))
    if re.match(rf"\s*{_NAME} *=(?!.*lambda)[^\[{{:]*[\w)] *: *[\w(]", line):
        yield advice("sign", typed=":", meant="/")
    if re.search(r"\^ *-?\d", line):
        yield advice("caret")
    yield from (advice("sign", typed=a, meant=b) for a, b in _SIGNS.items() if a in line)


def _after_number(found: re.Match[str], failure: Failure) -> Iterator[Advice]:
    """In `2 m`, m may be the metre or the student's mass; then both are said."""
    number, rest = found["number"], found["rest"]
    name = (re.match(_DOTTED, rest) or [""])[0]
    if name in ("e", "E") and name not in failure.names:  # a power of ten, cut short
        return
    is_factor = _is_defined(name, failure)
    is_unit = rest.startswith("°") or is_known(rest.rstrip(".")) or is_known(name)
    # A mean called m does not make a product of "9.81 m/s²" or of "L = 1.25 m".
    whole_value = re.search(r"= *-?(\d+,)?$", found.string[: found.start()]) and "." in number
    if re.fullmatch("°[/.]?", rest):
        yield advice("degrees", number=number)
    elif is_unit and is_factor and not whole_value:
        yield advice("unit_or_times", number=number, name=name)
    elif is_unit:
        yield advice("unit", number=number, unit=rest)
    elif is_factor:
        if name not in failure.names and name in ("pi", "π", "sqrt"):
            name = f"np.{name.replace('π', 'pi')}"
        yield advice("times", meant=f"{number} * {name}")
    else:
        yield advice("unit_or_times", number=number, name=name)


def _side_by_side(left: str, right: str, failure: Failure) -> Iterator[Advice]:
    if (left != ")" and callable(failure.names.get(left))) or (
        left.startswith("np.") and left != "np.pi"
    ):
        yield advice("call_brackets", name=left)
    elif left == ")" or _is_defined(left, failure):
        if _is_defined(right, failure) or right[0].isdigit():
            yield advice("operator", left=left, right=right)
        if (
            not right[0].isdigit()
            and is_known(right)
            and (left == ")" or right not in failure.names)
        ):
            yield advice("unit_after", unit=right)


def _is_defined(name: str, failure: Failure) -> bool:
    first = name.partition(".")[0]
    given = re.search(rf"^\s*{re.escape(first)} *=", failure.source, re.MULTILINE)
    above = given and failure.source.count("\n", 0, given.end()) < failure.line_number - 1
    return first in failure.names or bool(above) or first in ("np", "pi", "π", "sqrt")


def _brackets(code: str, line_number: int) -> Iterator[Advice]:
    """The first bracket that has no partner, if Python had come to it."""
    opened: list[tuple[str, int]] = []
    for number, line in enumerate(code.split("\n"), 1):
        for sign in re.findall(r"[][(){}]", line):
            if sign in _CLOSING:
                opened.append((sign, number))
            elif not opened:
                if number == line_number:
                    yield advice("unopened", sign=sign)
                return
            elif _CLOSING[(last := opened.pop())[0]] != sign:
                if last[1] <= line_number <= number:
                    yield advice(
                        "mismatched", opening=last[0], closing=_CLOSING[last[0]], sign=sign
                    )
                return
    if opened and opened[-1][1] <= line_number:
        sign, number = opened[-1]
        yield advice("unclosed", opening=sign, closing=_CLOSING[sign], line=number)
