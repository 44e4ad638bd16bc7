"""A question's Markdown as plain text, for pages that run no script."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby, pairwise

from kit.grading.plain_text import printable
from kit.notation.typography import superscript
from kit.questions.solution.key import Question

LONGEST_PROMPT = 1200
_SIGNS = {
    **{"times": "×", "cdot": "·", "pm": "±", "approx": "≈", "infty": "∞", "partial": "∂"},
    **{"le": "≤", "leq": "≤", "leqslant": "≤", "ge": "≥", "geq": "≥", "geqslant": "≥"},
    **{"sum": "Σ", "ell": "ℓ", "circ": "°", "to": "→", "quad": " ", "qquad": " ", "dots": "…"},
    **{"lambda": "λ", "varepsilon": "ε", "varphi": "φ", "lvert": "|", "rvert": "|"},
}
_GROUP = r"\s*\{([^{}]*)\}"


def _symbol(command: re.Match[str]) -> str:
    name = command[1]
    try:
        case = "CAPITAL" if name[0].isupper() else "SMALL"
        return _SIGNS.get(name) or unicodedata.lookup(f"GREEK {case} LETTER {name}")
    except KeyError:
        return f"{name} " if name in ("sin", "cos", "tan", "ln", "log", "exp") else command[0]


def _grouped(part: str) -> str:
    return part if re.fullmatch(r"√?[\w.,̄]+|\w\(\w+\)", part.strip()) else f"({part})"


def _formula(found: re.Match[str]) -> str:
    """School LaTeX in Unicode, innermost braces first."""
    tex = re.sub(r"\\(?:left|right)\b|\\!", "", found[1]).replace("{,}", ",")
    tex = re.sub(r"\\([a-zA-Z]+)", _symbol, re.sub(r"\\[,;: ]|~", " ", tex))
    tex = tex.replace(r"\%", "%").replace("^°", "°")
    for _ in range(4):
        tex = re.sub(r"\^(?:\{(-?\d{1,3})\}|(\d))", lambda m: superscript(int(m[1] or m[2])), tex)
        tex = re.sub(rf"\\(?:math\w+|text\w*|operatorname){_GROUP}", r"\1", tex)
        tex = re.sub(r"\\(?:bar|overline)\s*(?:\{(\w+)\}|(\w))", "\\1\\2\u0304", tex)
        tex = re.sub(r"([_^])\{([^{}]*)\}", lambda m: m[1] + _grouped(m[2]), tex)
        tex = re.sub(
            rf"\\sqrt(?:{_GROUP}|\s*(\w))", lambda m: "√" + _grouped(m[1] or m[2] or ""), tex
        )
        tex = re.sub(
            rf"\\[dt]?frac{_GROUP * 2}", lambda m: "/".join(map(_grouped, m.groups())), tex
        )
    return re.sub(r"\\[a-zA-Z]+|[{}]", "", tex)


def plain_words(markdown: str) -> str:
    """Without headings, tables and pictures. Of a long text, the last paragraphs are kept."""
    words = re.sub(
        r"(?m)^ *(#{1,6} |\|).*$|!\[[^\]]*\]\([^)]*\)|</?[a-z]+\b[^<>$]*>", "", markdown[-5000:]
    )
    words = re.sub(r"\[([^\]]*)\]\([^)]*\)", r"\1", words)
    words = re.sub(r"\$\$?([^$]+)\$\$?", _formula, words)
    # Stars in code are multiplications: they hide while those of emphasis are removed.
    words = re.sub(r"`+([^`]*)`+", lambda code: code[1].replace("*", "\0"), words)
    for stars in (r"\*\*", r"\*"):
        words = re.sub(rf"(?<!\w){stars}(?=\S)([^*]*?\S){stars}(?!\w)", r"\1", words)
    words = re.sub(r"(?m)^ *[-*] ", "\n• ", words).replace("\0", "*")
    paragraphs = [re.sub(r"[ \t\n]+", " ", one).strip() for one in re.split(r"\n\s*\n", words)]
    paragraphs = [one for one in paragraphs if one]
    while len(paragraphs) > 1 and len("\n".join(paragraphs)) > LONGEST_PROMPT:
        del paragraphs[0]
    return printable("\n".join(paragraphs), LONGEST_PROMPT)


def shared_out(markdown: str, names: list[str]) -> list[str]:
    """Each question's part of a text that asks several, from the paragraph that names it.

    Unless each is named in turn, as `code`, in a paragraph of its own, each gets the whole text.
    """
    paragraphs = re.split(r"\n\s*\n", markdown)
    remaining = enumerate(paragraphs)
    starts = [next((at for at, one in remaining if f"`{name}`" in one), None) for name in names]
    if None in starts:
        return [markdown] * len(names)
    return ["\n\n".join(paragraphs[a:b]) for a, b in pairwise([0, *starts[1:], None])]


def prompts_of(questions: Iterable[Question]) -> dict[str, str]:
    """What was asked, in plain words, by the question's name."""
    prompts: dict[str, str] = {}
    for markdown, together in groupby(questions, lambda question: question.prompt):
        names = [question.name for question in together]
        prompts.update(zip(names, map(plain_words, shared_out(markdown, names)), strict=True))
    return prompts
