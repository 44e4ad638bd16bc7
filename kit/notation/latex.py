"""Names, numbers and units in LaTeX. Whatever a user typed stays text."""

import re
import unicodedata

from kit.notation.typography import plain

_ESCAPES = {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    **{sign: "\\" + sign for sign in "&%$#_{}"},
}
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _GREEK_NAMES.split(), strict=True))
_GREEK["µ"] = "mu"
_TEXT_SIGNS = {
    "[": "{[}",
    "′": "$'$",
    "⁻": "$^-$",
    "⁺": "$^+$",
    "\u202f": r"\,",
    **{sign: f"$_{digit}$" for digit, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_SIGNS = {
    "√": r"\surd ",
    "±": r"\pm ",
    "×": r"\times ",
    "·": r"{\cdot}",
    "°": r"{}^{\circ}",
    "′": "'",
    "″": "''",
    "%": r"\%",
    "∞": r"\infty ",
    "Å": r"\text{Å}",
    "‰": r"\text{‰}",
    " ": r"\,",
}


def escaped(words: str) -> str:
    """Text for the body of a LaTeX document."""
    special = _ESCAPES | _TEXT_SIGNS | {sign: f"$\\{name}$" for sign, name in _GREEK.items()}
    return "".join(special.get(character, character) for character in words)


def _words(words: str) -> str:
    """Upright text inside a formula, in the subset that MathJax and LaTeX both read."""

    def piece(found: re.Match[str]) -> str:
        run = found[0]
        if run in _GREEK:
            return f"\\{_GREEK[run]} "
        if run in "&%$#_{}":
            return "\\" + run
        odd = {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim ", "<": "{<}", ">": "{>}"}
        return odd.get(run) or (run if run.isascii() and run.isdigit() else rf"\text{{{run}}}")

    special = re.escape("".join([*_ESCAPES, *_GREEK]))
    return re.sub(f"[{special}]|[^{special}]+", piece, " ".join(words.split()))


def _letter(name: str) -> str | None:
    if name in _GREEK.values():
        return f"\\{name} "
    if name in _GREEK:
        return f"\\{_GREEK[name]} "
    return name if len(name) == 1 and name.isascii() and name.isalpha() else None


def latex_name(name: str) -> str:
    """A quantity's name as a symbol: c0 is c₀, Veq is V with the index eq, rho is ρ."""
    if (unprimed := name.rstrip("'′")) != name:
        return f"{{{latex_name(unprimed)}}}" + "'" * (len(name) - len(unprimed))
    name = unicodedata.normalize("NFKC", name)
    if letter := _letter(name):
        return letter.strip()
    if name[:1] == "Δ" and (letter := _letter(name[1:])):
        return rf"\Delta {letter}".strip()
    indexed = re.fullmatch(r"([^\W\d_]+)(?:_(.+)|(\d+))", name)
    if indexed and (letter := _letter(indexed[1])):
        return f"{letter.strip()}_{{{_words(indexed[2] or indexed[3])}}}"
    if re.fullmatch(r"[A-Z][a-zé]{1,2}", name):
        return f"{name[0]}_{{{_words(name[1:])}}}"
    return _words(name)


def latex_written(written: str) -> str:
    """A number, a unit or a result that the kit wrote, as a formula."""
    written = re.sub(r"(?<=\d),(?=\d)", "{,}", plain(written))
    written = re.sub(r"\^(?:\(([-\d/]+)\)|([-+]?\d+))", lambda n: f"^{{{n[1] or n[2]}}}", written)
    written = re.sub(r" ([±×=]) ", r"\1", written).replace(", k=", ", \0=")
    written = re.sub(r" ([a-z]+) (?=[uU][(=])", r"  \1  ", written)  # "with", in a sentence
    written = re.sub(r"[A-Za-z]+", lambda word: rf"\mathrm{{{word[0]}}}", written)
    signs = _SIGNS | {"\0": r"\;k"} | {sign: f"\\{name} " for sign, name in _GREEK.items()}
    return "".join(signs.get(character, character) for character in written)
