"""What a student's words mean: "non, car z > 2" is no, and "c'est du cuivre" is copper.

Words that could mean two things are left unread, and so go to the teacher.
"""

import difflib
import re
from collections.abc import Mapping

from kit.questions.answers.encoding import Answer
from kit.questions.personal_data import folded

_SYNONYMS = {
    **dict.fromkeys(("yes", "oui", "true", "vrai", "vraie"), "yes"),
    **dict.fromkeys(("no", "non", "false", "faux", "fausse"), "no"),
    **dict.fromkeys(("undecided", "indecis", "indecidable", "indetermine"), "undecided"),
    **dict.fromkeys(("inconclusive", "impossible de conclure"), "undecided"),
    **dict.fromkeys(("cannot tell", "can't tell", "on ne peut pas conclure"), "undecided"),
}
# What a yes-or-no question may be about, as the stems of the words that state it.
_CLAIMS = {
    "compatible": r"compatib|consisten|coheren|agree|accord|concord",
    "conform": r"conform|compl(?:y|ie|ian)",
    "valid": r"valid",
    "linear": r"linea",
    "proportional": r"proportion",
    "significant": r"significa",
    "negligible": r"neglig",
    "acceptable": r"acceptab",
}
_NEGATION = re.compile(r"\b(?:non?|not|pas|never|jamais|aucune?|ni|nor|cannot)\b|n't\b")
_DOUBT = re.compile(r"\b(?:ou|or|maybe|perhaps|peut-etre|mais|but|si|if|whether)\b|\?")
_REASON = re.compile(r" ?(?:[,;:(]|[.!)] | - |\b(?:car|because|since|as|puisque|parce|comme)\b)")
_CONCLUSION = re.compile(r"\b(?:donc|so|therefore|thus|hence|alors|ainsi)\b|[=-]>")
_FILLER = re.compile(
    r"(?:(?:la|le|les|du|de|des|une?|en|est|sont|ce|il|elle|on|je|agit|bien|bonne|reponse|choix"
    r"|proposition|choisis|metal|materiau|the|it|is|its|of|made|i|choose|answer|option|choice"
    r"|material|probably|probablement)\b ?|(?:[cdls]|it)'s? ?|[:(\[\"] ?)*"
)
_AROUND = r"""[\s"'`«»“”‘’*.…,;=()[\]{}]*"""
_ONE_WORD = re.compile(rf"{_AROUND}([^\W\d_]+){_AROUND}")


def bare_word(words: str) -> str:
    """The word in « B », ...B or **B**, which is only decorated; empty if there is more to it."""
    return found[1] if (found := _ONE_WORD.fullmatch(words)) else ""


def _plain(words: str) -> str:
    return folded(words).replace("’", "'").replace("œ", "oe").strip(" .!")


def choice(answer: Answer) -> str:
    """A choice or a boolean, whatever its case, accents, language and final stop."""
    word = _plain(answer.text if answer.form == "text" else str(answer.truth))
    return _SYNONYMS.get(word, word)


def claims(words: str) -> dict[str, bool]:
    """What some words affirm or deny: "ne sont pas compatibles" denies "compatible".

    A claim that they both affirm and deny is left out.
    """
    found: dict[str, set[bool]] = {}
    for clause in _REASON.split(_CONCLUSION.sub(",", _plain(words).replace("_", " "))):
        for claim, stems in _CLAIMS.items():
            for word in re.finditer(rf"\b(in|un|dis|des|non-?)?(?:{stems})", clause):
                denials = bool(word[1]) + bool(_NEGATION.search(clause[: word.start()]))
                found.setdefault(claim, set()).add(denials % 2 == 0)
    return {claim: said.pop() for claim, said in found.items() if len(said) == 1}


def truth_of(words: str, asked: dict[str, bool]) -> bool | None:
    """Yes or no; None if it is neither, or both. `asked` holds the `claims` that yes would make."""
    plain = _plain(words)
    if re.search(r"\b(?:oui|yes|vrai|true)\W+(?:\w+ )?(?:non|no|faux|false)\b|\?", plain):
        return None
    # In "compatible : non", the first word only repeats the question.
    if labelled := re.search(r"[:=] ?(\w+)$| (true|false)$", plain):
        word = _SYNONYMS.get(labelled[1] or labelled[2])
        if word in ("yes", "no") and all(
            claims(plain).get(c, yes) == yes for c, yes in asked.items()
        ):
            return word == "yes"
    said = claims(plain)
    meant = {said[claim] == affirmed for claim, affirmed in asked.items() if claim in said}
    if _DOUBT.search(plain):
        meant = set()
    for part in (plain, _CONCLUSION.split(plain)[-1].strip()):
        first = re.match(r"[a-z]+", part)
        if first and _SYNONYMS.get(first[0]) in ("yes", "no"):
            meant.add(_SYNONYMS[first[0]] == "yes")
    return meant.pop() if len(meant) == 1 else None


def option_meant(words: str, options: Mapping[str, str]) -> str | None:
    """The one option that some words choose, before they give their reason or after "donc".

    `options` maps each way to name an option to that option.
    """
    known = {choice(Answer("text", text=name)): option for name, option in options.items()}
    plain = choice(Answer("text", text=words))
    if plain in known:
        return known[plain]
    if (bare := choice(Answer("text", text=bare_word(words)))) and bare in known:
        return known[bare]
    for part in dict.fromkeys((_CONCLUSION.split(plain)[-1].strip(), plain)):
        filler = _FILLER.match(part)
        for start in (0, filler.end() if filler else 0):
            head, *rest = (one.strip(' ")]') for one in _REASON.split(part[start:]))
            chosen = _named_in(_SYNONYMS.get(head, head), known)
            if chosen and not re.search(r"\b(?:ou|or)\b|\?", part):
                chosen |= {known[one] for one in rest if one in known}
                return chosen.pop() if len(chosen) == 1 else None  # "A, B, C" chooses nothing
    return None


def _named_in(clause: str, known: Mapping[str, str]) -> set[str]:
    """Among other words, an option is only sure if the others are known, and are not there."""
    if clause in known:
        return {known[clause]}
    if len(set(known.values())) < 2 or _NEGATION.search(clause) or _DOUBT.search(clause):
        return set()
    words = re.findall(r"\w+", clause)

    def is_there(word: str) -> bool:
        """A long word may be misspelt at its end."""
        alike = [one for one in words if len(word) > 8 and one[:7] == word[:7]]
        return word in words or bool(difflib.get_close_matches(word, alike, 1, 0.85))

    parts = {name: re.findall(r"\w{3,}", name) for name in known if name not in _SYNONYMS}
    return {known[name] for name in parts if parts[name] and all(map(is_there, parts[name]))}
