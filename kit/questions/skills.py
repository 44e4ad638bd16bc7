"""The five skills of the French science syllabuses. A teacher may name others."""

from functools import lru_cache

from kit.notation.language import entry, text
from kit.questions.personal_data import folded

_USUAL = ("app", "ana", "rea", "val", "com")


@lru_cache(maxsize=64)
def skill_code(typed: str) -> str:
    """The usual abbreviation of one of the five, named in any language; any other as it is."""
    plain = folded(typed).replace("’", "'")
    for code in _USUAL:
        if plain in (code, *map(folded, entry(f"questions.skill.{code}").values())):
            return code
    return typed.strip()


def skill_name(code: str) -> str:
    return text(f"questions.skill.{code}") if code in _USUAL else code
