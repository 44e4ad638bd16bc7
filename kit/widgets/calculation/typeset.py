"""The formula as it was understood, typeset, so that a student sees a missing bracket at once."""

from collections.abc import Mapping
from dataclasses import replace
from html import escape

from kit.metrology.formula.parser import Formula, Term
from kit.notation.latex import latex_name, latex_written
from kit.notation.writing import write_number

_FUNCTIONS = {"log": r"\ln", "log10": r"\log_{10}", "log2": r"\log_{2}"}
_AROUND = {
    "sqrt": (r"\sqrt{", "}"),
    "cbrt": (r"\sqrt[3]{", "}"),
    "abs": (r"\left|", r"\right|"),
    "degrees": ("", r"^{\circ}"),
}
_LOOSE = ("+", "-", "negative")


def typeset(formula: Formula, spelt: Mapping[str, Term] | None = None) -> str:
    """HTML for MathJax. `spelt` gives what a name such as T2 stands for, to be shown as T²."""
    sides = (Term("variable", name=formula.name), formula.term)
    latex = " = ".join(dict.fromkeys(_latex(_spelt_out(side, spelt or {})) for side in sides))
    return rf'<div style="margin:0.4em 0">\(\displaystyle {escape(latex)}\)</div>'


def _spelt_out(term: Term, spelt: Mapping[str, Term]) -> Term:
    if term.kind == "variable":
        return spelt.get(term.name, term)
    return replace(term, arguments=tuple(_spelt_out(one, spelt) for one in term.arguments))


def _latex(term: Term, bracketed: tuple[str, ...] = ()) -> str:
    """`bracketed` lists the kinds of term that need brackets in this place."""
    if term.kind in bracketed:
        return rf"\left({_latex(term)}\right)"
    match term.kind, term.arguments:
        case "variable", _:
            return "{" + latex_name(term.name) + "}"
        case "number", _:
            return "{" + latex_written(write_number(term.number)) + "}"
        case "negative", (a,):
            return "-" + _latex(a, _LOOSE)
        case "+" | "-", (a, b):
            return f"{_latex(a)} {term.kind} {_latex(b, _LOOSE)}"
        case "*", (a, b):
            return rf"{_latex(a, ('+', '-'))} \times {_latex(b, _LOOSE)}"
        case "/", (a, b):
            return rf"\frac{{{_latex(a)}}}{{{_latex(b)}}}"
        case "^", (a, b):
            base = _latex(a, (a.kind,) if a.arguments or "×" in write_number(a.number) else ())
            return f"{base}^{{{_latex(b)}}}"
        case function, (a,):
            name = _FUNCTIONS.get(function, rf"\{function}")
            before, after = _AROUND.get(function, (name + r"\left(", r"\right)"))
            return before + _latex(a) + after
    return r"\pi"
