"""What a statement says for the screen alone, and that means nothing on paper."""

import re

_MARKED = r"(?s:<!-- not on paper -->.*?(?:<!-- end -->|\Z))"
_CODE = r"`[^`]*(?:\(|np\.|kit\.|rng\.|plt\.|\*\*|\.\.\.)[^`]*`"
_PROSE = r"(?:[^*`$\n]|`[^`]*`|\$[^$\n]*\$)"
_HINT_IN_ITALICS = rf"(?<![*\w])\*(?![*\s]){_PROSE}*?{_CODE}{_PROSE}*\*(?!\*)"
_WITH_NUMPY = r",? (?:with|avec) `np\.[^`]*`"
_RUN_THE_CELL = r"(?<!\S)(?:Run (?:this|the)|Exécutez (?:cette|la)) cell[^.\n]*\."
_SCREEN_ONLY = re.compile(f"{_MARKED}|{_HINT_IN_ITALICS}|{_WITH_NUMPY}|{_RUN_THE_CELL}")


def for_paper(markdown: str) -> str:
    return _SCREEN_ONLY.sub("", markdown)
