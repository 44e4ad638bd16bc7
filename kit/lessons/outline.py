"""What a notebook of the course holds, read from its file: title, questions and links."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path

LINK = re.compile(r"\[([^\]]*)\]\(([^)\s]+\.ipynb)\)")
_FURTHER = re.compile(r"(?im)^## .*(?:going further|pour aller plus loin)")
_CALL = re.compile(r"""\b(lesson\.\w+|kit\.check|widgets\.quiz)\(\s*["']([\w.]+)["']""")
_KINDS = {"lesson.predict": "prediction", "lesson.check": "blank", "lesson.ask": "box"}


@dataclass(frozen=True)
class Asked:
    """A question: its key in the progress file, and the heading that it comes under."""

    key: str
    section: str
    core: bool


@dataclass
class Outline:
    title: str
    summary: str = ""
    """The italic line under the title."""
    questions: list[Asked] = field(default_factory=list)
    exercises: list[str] = field(default_factory=list)
    """The links to its exercises."""


def read_notebook(path: Path) -> tuple[list[tuple[str, str]], bool]:
    """Each cell's type and source, and whether it is graded; no cell if it is lost or damaged."""
    try:
        book = json.loads(path.read_bytes())
        cells = [(one["cell_type"], "".join(one["source"])) for one in book["cells"]]
        return cells, bool(book["metadata"].get("kit", {}).get("graded"))
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return [], False


def outline(path: Path) -> Outline | None:
    """None if there is no such notebook."""
    cells, graded = read_notebook(path)
    if not cells:
        return None
    whole = "\n".join(source for kind, source in cells if kind == "markdown")
    top = re.search(r"(?m)^# (.+)(?:\s+\*([^*].*)\*$)?", whole)
    found = Outline(top[1], LINK.sub(r"\1", top[2] or "")) if top else Outline(path.stem)
    lesson, section, core = "", "", True
    for kind, source in cells:
        if kind == "markdown":
            # JupyterLab forgets the fold once a student has opened it, and they may fold others.
            core = core and not _FURTHER.search(source)
            section = [section, *re.findall(r"(?m)^#{2,3} (.+)", source)][-1]
            links = [link for _, link in LINK.findall(source) if "exercises/" in link]
            if links and core:  # the last ones are those of the line that ends the core
                found.exercises = list(dict.fromkeys(links))
        elif kind == "code" and not graded:  # a graded exercise keeps no progress
            lesson = [lesson, *re.findall(r"""kit\.lesson\(\s*["'](\w+)""", source)][-1]
            for call, name in _CALL.findall(source):
                key = _key(call, name, lesson, path.stem)
                if key and key not in (one.key for one in found.questions):
                    found.questions.append(Asked(key, section, core))
    return found


def _key(call: str, name: str, lesson: str, stem: str) -> str:
    if call == "kit.check":
        return f"exercise:{stem}.{name}"
    if call == "widgets.quiz":
        return name.replace(".", ".quiz.", 1)
    return f"{lesson}.{_KINDS[call]}.{name}" if call in _KINDS else ""
