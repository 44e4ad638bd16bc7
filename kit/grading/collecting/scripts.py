"""A notebook that was exported as a ``.py`` script, by Jupyter, VS Code, Spyder or Colab."""

import re
from collections.abc import Iterator

_CELL = re.compile(r"(?m)^# ?(?:In ?\[([ \d]*)\]:|%%.*)[ \t]*$\n?")
_COLAB_TEXT = re.compile(r'(?ms)(?:\A|(?<=\n\n))"""(.*?)"""[ \t]*$')
_COMMENTS = re.compile(r"(?:\A|(?<=\n\n\n))((?:#.*\n)+(?:\n(?:#.*\n)+)*)(?=\n|\Z)")
_AFTER_CHECK = re.compile(r"(?m)^(\w+\.check\(.*\)[ \t]*\n)(?!\w+\.check\()")
_USES_KIT = re.compile(r"(?m)^\s*(?:import|from) kit\b")
_ANSWERS = re.compile(r"\bpersonal_data\(|\.check\(|load_exercise\(")


def is_work(source: str) -> bool:
    """Whether a script answers an exercise, and is not a module that goes with one."""
    return bool(_USES_KIT.search(source) and _ANSWERS.search(source))


def script_cells(source: str) -> Iterator[dict[str, object]]:
    """Its cells as a notebook lists them. With no marks between them, each check ends one."""
    source = source.replace("\r\n", "\n") + "\n"
    marks = list(_CELL.finditer(source))
    starts = [0, *(mark.end() for mark in marks)]
    ends = [*(mark.start() for mark in marks), len(source)]
    for mark, start, end in zip([None, *marks], starts, ends, strict=True):
        chunk = source[start:end]
        if mark and "[markdown]" in mark[0]:
            yield {"cell_type": "markdown", "source": _uncommented(chunk)}
            continue
        count = int(mark[1]) if mark and mark[1] and mark[1].strip().isdigit() else None
        # Jupyter's own comments for a code cell follow its mark at once, after two blank lines.
        parts = (_COMMENTS if marks else _COLAB_TEXT).split(f" {chunk.lstrip()}" if mark else chunk)
        for place, part in enumerate(part.strip() for part in parts):
            if place % 2:
                yield {"cell_type": "markdown", "source": _uncommented(part) if marks else part}
                continue
            for code in [part] if marks else _AFTER_CHECK.sub("\\1\0", part).split("\0"):
                if code.strip():
                    yield {"cell_type": "code", "source": code.strip(), "execution_count": count}


def _uncommented(comments: str) -> str:
    return re.sub(r"(?m)^# ?", "", comments).strip()
