"""Formulas as students type them: ``T = 2π√(L/g)``, ``c0 = c×V_éq/V0``, ``0,5 m v²``.

A formula is parsed into a tree, and never given to `eval`. What could be read in two ways, such as
``1/2a`` or ``sin 2x``, is refused.
"""

import keyword
import math
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from kit.metrology.formula.tokens import Token, tokens
from kit.metrology.model.quantity import Quantity
from kit.metrology.type_b import measure
from kit.notation.errors import KitError, error, quoted

DEEPEST = 16
MOST_TERMS = 200
MOST_VARIABLES = 40

_SPELLINGS = {
    "sqrt": "sqrt racine √",
    "cbrt": "cbrt ∛",
    "log": "ln",
    "log10": "log log10 lg",
    "tan": "tan tg",
    "arcsin": "arcsin asin",
    "arccos": "arccos acos",
    "arctan": "arctan atan",
    **{name: name for name in ("exp", "log2", "abs", "sin", "cos", "sinh", "cosh", "tanh")},
}
_FUNCTIONS = {typed: name for name, spellings in _SPELLINGS.items() for typed in spellings.split()}
_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_OPERATORS = {"+": "add", "-": "subtract", "*": "multiply", "/": "divide", "^": "power"}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "negative": 3, "^": 4}
_ATOM = 5


@dataclass(frozen=True)
class Term:
    """A "number", "pi", a "variable", "degrees", an operator, or a NumPy function by its name."""

    kind: str
    arguments: tuple["Term", ...] = ()
    number: float = 0.0
    name: str = ""

    def variables(self) -> Iterator[str]:
        if self.kind == "variable":
            yield self.name
        for argument in self.arguments:
            yield from argument.variables()


@dataclass(frozen=True)
class Formula:
    """A model: the result's name, and how it comes from the variables, in order of appearance."""

    name: str
    variables: tuple[str, ...]
    term: Term

    def evaluate(self, values: Mapping[str, Quantity]) -> Quantity:
        """The result, with its name."""
        return _evaluate(self.term, values).named(self.name)

    def python(self, identifiers: Mapping[str, str]) -> str:
        """The same expression in Python, with NumPy as ``np``."""
        return _python(self.term, identifiers)


def parse_formula(typed: object) -> Formula:
    """The formula that a text is; KitError, with the way to write it, if it is none."""
    if not isinstance(typed, str):
        raise error("formula.not_text", given=quoted(typed))
    found = tokens(typed)
    name = ""
    if found[0].kind == "=":  # as in a spreadsheet
        found = found[1:]
    elif found[0].kind == "name" and found[1].kind == "=":
        name, found = found[0].typed, found[2:]
    if any(token.kind == "=" for token in found):
        raise error("formula.equals")
    if sum(token.kind in ("name", "number", "pi") for token in found) > MOST_TERMS:
        raise error("formula.too_many_terms", most=MOST_TERMS)
    if len(found) == 1:
        raise error("formula.empty")
    term = _Parser(found).whole()
    variables = tuple(dict.fromkeys(term.variables()))
    if not variables:
        raise error("formula.no_variable")
    if len(variables) > MOST_VARIABLES:
        raise error("formula.too_many_variables", most=MOST_VARIABLES)
    if name in variables:
        raise error("formula.both_sides", name=name)
    unused = (f"Y{suffix or ''}" for suffix in range(MOST_VARIABLES + 1))
    return Formula(name or next(y for y in unused if y not in variables), variables, term)


class _Parser:
    """Recursive descent: sums of products of signed powers of atoms."""

    def __init__(self, found: list[Token]) -> None:
        self._tokens, self._at, self._depth = found, 0, 0
        self._open: list[str] = []

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    def _take(self) -> Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def _since(self, start: int) -> str:
        """What was typed from a token on, the next one included, for a message."""
        return quoted(" ".join(token.typed for token in self._tokens[start : self._at + 1]).strip())

    def whole(self) -> Term:
        term = self._sum()
        if self._next.kind != "end":
            raise self._unexpected()
        return term

    def _unexpected(self) -> KitError:
        kind = self._next.kind
        if kind in ")]}" and kind not in self._open:
            return error("formula.not_opened", given=quoted(kind))
        if kind in ("end", ")", "]", "}"):
            return error("formula.unfinished", given=self._since(max(0, self._at - 3)))
        return error("formula.unexpected", given=self._since(max(0, self._at - 1)))

    def _sum(self) -> Term:
        term = self._product()
        while self._next.kind in ("+", "-"):
            term = Term(self._take().kind, (term, self._product()))
        return term

    def _side_by_side(self) -> bool:
        """Whether another factor follows with no sign before it."""
        kind = self._next.kind
        if kind == "|":
            return self._open[-1:] != ["|"]
        return kind in ("name", "pi", "(", "[", "{", "√", "∛")

    def _product(self) -> Term:
        start = self._at
        term, operator = self._signed(), "*"
        while self._next.kind in ("*", "/") or self._side_by_side():
            if self._side_by_side() and operator == "/":
                raise error("formula.after_division", given=self._since(start))
            operator = "*" if self._side_by_side() else self._take().kind
            term = Term(operator, (term, self._signed()))
        return term

    def _signed(self) -> Term:
        """Every way of nesting passes through here."""
        self._depth += 1
        if self._depth > DEEPEST:
            raise error("formula.too_deep", most=DEEPEST)
        if self._next.kind in ("+", "-"):
            sign = self._take().kind
            term = self._signed() if sign == "+" else Term("negative", (self._signed(),))
        else:
            term = self._power()
        self._depth -= 1
        return term

    def _power(self) -> Term:
        start = self._at
        base = self._atom()
        if self._next.kind != "^":
            return base
        self._take()
        bare = self._next.kind == "-" and self._tokens[self._at + 1].kind == "name"
        exponent = self._signed()
        # e is a thickness or a charge in e², and Euler's number in e^x.
        euler = base == Term("variable", name="e") and any(exponent.variables())
        bracketed = self._tokens[self._at - 1].kind in ")]}"
        if not bracketed and (bare or euler) and (self._side_by_side() or self._next.kind == "/"):
            raise error("formula.exponent", given=self._since(start))
        return Term("exp", (exponent,)) if euler else Term("^", (base, exponent))

    def _atom(self) -> Term:
        token = self._next
        if token.kind in _CLOSING:
            return self._bracket()
        if token.kind not in ("number", "pi", "name", "√", "∛"):
            raise self._unexpected()
        self._take()
        if token.kind == "pi":
            return Term("pi")
        if token.kind == "number":
            number = Term("number", number=token.value)
            if self._next.kind != "°":
                return number
            self._take()
            return Term("degrees", (number,))
        # Spreadsheets write LN(x); with no bracket, Tg is a temperature.
        function = _FUNCTIONS.get(token.typed.lower() if self._next.kind == "(" else token.typed)
        if function is None or token.typed in ("Tg", "Lg"):
            return Term("variable", name=token.typed)
        return self._call(function)

    def _bracket(self) -> Term:
        opening = self._take().kind
        self._open.append(_CLOSING[opening])
        term = self._sum()
        if self._next.kind in ("end", ")", "]", "}") and self._next.kind != self._open[-1]:
            raise error("formula.not_closed", given=quoted(opening))
        if self._next.kind != self._open[-1]:
            raise self._unexpected()
        self._open.pop()
        self._take()
        return Term("abs", (term,)) if opening == "|" else term

    def _call(self, function: str) -> Term:
        start, exponent = self._at - 1, None
        if self._next.kind == "^":  # sin²(x)
            self._take()
            if self._next.kind != "number":
                raise error("formula.function_power", given=self._since(start))
            exponent = Term("number", number=self._take().value)
        if self._next.kind in _CLOSING:
            argument = self._bracket()
        else:
            argument = self._signed()
            root_of_ratio = function in ("sqrt", "cbrt") and any(argument.variables())
            if (self._side_by_side() and self._next.typed not in _FUNCTIONS) or (
                root_of_ratio and self._next.kind == "/"
            ):
                raise error("formula.function_reach", given=self._since(start))
        term = Term(function, (argument,))
        return Term("^", (term, exponent)) if exponent else term


def _evaluate(term: Term, values: Mapping[str, Quantity]) -> Quantity:
    if term.kind == "variable":
        return values[term.name]
    if not term.arguments:
        return measure(math.pi if term.kind == "pi" else term.number)
    arguments = [_evaluate(argument, values) for argument in term.arguments]
    if term.kind == "degrees":
        return measure(arguments[0].value, "°")
    result: Quantity = getattr(np, _OPERATORS.get(term.kind, term.kind))(*arguments)
    # In Python, np.arcsin(0.5) is a bare number, not an angle.
    return measure(result.value) if _is_bare_number(term) else result


def _is_bare_number(term: Term) -> bool:
    return term.kind not in ("variable", "degrees") and all(map(_is_bare_number, term.arguments))


def python_number(number: float) -> str:
    """A float as it is typed: 20 rather than 20.0."""
    return repr(float(number)).removesuffix(".0")


def _python(term: Term, identifiers: Mapping[str, str], binding: int = 0) -> str:
    own = _BINDING.get(term.kind, _ATOM)
    if term.kind == "variable":
        return identifiers[term.name]
    if not term.arguments:
        return "np.pi" if term.kind == "pi" else python_number(term.number)
    if term.kind == "degrees":
        return f'kit.measure({_python(term.arguments[0], identifiers)}, "°")'
    if own == _ATOM:
        return f"np.{term.kind}({_python(term.arguments[0], identifiers)})"
    if term.kind == "negative":
        code = "-" + _python(term.arguments[0], identifiers, own + 1)
    else:
        power = term.kind == "^"
        left = _python(term.arguments[0], identifiers, own + power)
        right = _python(term.arguments[1], identifiers, own - 1 if power else own + 1)
        code = f"{left}**{right}" if power else f"{left} {term.kind} {right}"
    return f"({code})" if own < binding else code


def python_identifiers(names: Iterable[str]) -> dict[str, str]:
    """A distinct Python name for each: lambda is a keyword, and f' or [H3O+] no name at all."""
    taken = {"kit", "np", "print"}
    identifiers = {}
    for name in names:
        # Python itself compares names in this form, in which ℓ is l.
        spelt = unicodedata.normalize("NFKC", name.replace("'", "_prime"))
        identifier = "".join(c for c in spelt if f"x{c}".isidentifier())
        if not identifier.isidentifier():
            identifier = f"x{identifier}"
        identifier = unicodedata.normalize("NFKC", identifier)
        while keyword.iskeyword(identifier) or identifier in taken:
            identifier += "_"
        taken.add(identifier)
        identifiers[name] = identifier
    return identifiers
