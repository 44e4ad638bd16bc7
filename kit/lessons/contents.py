"""The contents page: each level's path, with what is done and what to revisit.

The paths are the table of ``contents.ipynb`` itself, which so serves before the page is run.
"""

import re
from dataclasses import dataclass
from html import escape
from pathlib import Path

from kit.lessons.outline import LINK, Outline, outline, read_notebook
from kit.lessons.prose import panel, prose
from kit.notation.language import text
from kit.notebook.progress import Progress, progress
from kit.questions.answers.showing import TONES

_PAGE = "contents.ipynb"
_LEVEL = re.compile(r"(?m)^\| *\*\*(.+?)\*\*(.*?)\|(.*)$")
# Voilà would open a new tab, and leave this page and its kernel behind.
_LINK_LOOK = 'target="_self" style="color:var(--jp-content-link-color,#0072b2)"'


@dataclass(frozen=True)
class Standing:
    """Where a student stands in one notebook. `done` and `total` count its core."""

    done: int
    total: int
    further: int
    started: bool
    revisit: tuple[str, ...]
    """The headings of the questions that were missed at first, or found with the solution."""

    @property
    def finished(self) -> bool:
        return 0 < self.total == self.done

    def __str__(self) -> str:
        if not self.started:
            return ""
        state = "done" if self.finished else "begun" if self.total else "tried"
        further = text("contents.further", count=self.further) * bool(self.further)
        return text(f"contents.{state}", done=self.done, total=self.total) + further


def standing(stem: str, book: Outline, answers: dict[str, Progress]) -> Standing:
    """A prediction only has to be made: a wrong one is how a lesson works."""
    tried = [(one, answers[one.key]) for one in book.questions if one.key in answers]
    settled = [one for one, got in tried if got.right or got.kind == "prediction"]
    shaky = (
        one.section or book.title
        for one, got in tried
        if got.kind != "prediction" and (got.helped or not got.right or _guessed(got))
    )
    done = sum(one.core for one in settled)
    started = bool(tried) or any(key.startswith(f"{stem}.bench.") for key in answers)
    total = sum(one.core for one in book.questions)
    return Standing(done, total, len(settled) - done, started, tuple(dict.fromkeys(shaky)))


def _guessed(got: Progress) -> bool:
    """A quiz comes right by elimination, and is asked afresh the next time."""
    return got.kind == "quiz" and not got.first_right


@dataclass(frozen=True)
class _Step:
    link: str
    book: Outline
    standing: Standing
    is_exercise: bool

    def anchor(self) -> str:
        return f'<a href="{escape(self.link)}" {_LINK_LOOK}>{escape(self.book.title)}</a>'

    def html(self) -> str:
        now = self.standing
        unstarted = "missing" if now.total else "info"
        sign, colour = TONES["right" if now.finished else "partial" if now.started else unstarted]
        lines = [f'{self.anchor()} <span style="font-size:0.9em">{escape(str(now))}</span>']
        if self.book.summary and not self.is_exercise:
            lines.append(f'<span style="font-size:0.85em">{escape(self.book.summary)}</span>')
        if now.revisit:
            lines.append(f'<b style="font-size:0.9em">↻ {escape(self._revisit())}</b>')
        return (
            f'<div style="display:flex;gap:0.5em;margin:0.4em 0 0.4em {1.5 * self.is_exercise}em">'
            f'<span style="color:{colour};flex:0 0 1em">{sign}</span>'
            f"<div>{'<br>'.join(lines)}</div></div>"
        )

    def _revisit(self) -> str:
        return text("contents.revisit", sections=" · ".join(self.standing.revisit))

    def __str__(self) -> str:
        parts = self.book.title, str(self.standing), self._revisit() * bool(self.standing.revisit)
        return "  " * (1 + self.is_exercise) + " — ".join(filter(None, parts))


class Contents:
    """A fold for each level. The open one is the first that holds most of the work begun."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._answers = folder, progress()
        self._steps: dict[str, _Step] = {}
        page = "\n".join(source for _, source in read_notebook(folder / _PAGE)[0])
        self._levels = {
            (name, note.strip()): self._path([link for _, link in LINK.findall(links)])
            for name, note, links in _LEVEL.findall(page)
        }
        self._absent = text("contents.absent") * (not any(self._levels.values()))
        self._html = panel(prose(self._absent) or self._folds())
        lines = (one for (name, _), path in self._levels.items() for one in (name, *path))
        self._text = self._absent or "\n".join(map(str, lines))

    def _step(self, link: str, is_exercise: bool = False) -> _Step | None:
        if link not in self._steps:
            book = outline(self._folder / link)
            if book is None:
                return None
            now = standing(Path(link).stem, book, self._answers)
            self._steps[link] = _Step(link, book, now, is_exercise)
        return self._steps[link]

    def _path(self, links: list[str]) -> list[_Step]:
        """An exercise that several lessons lead to comes after the last of them."""
        steps: dict[str, _Step] = {}
        for step in filter(None, map(self._step, links)):
            steps[step.link] = step
            for link in step.book.exercises:
                if link not in links and (exercise := self._step(link, is_exercise=True)):
                    steps.pop(link, None)
                    steps[link] = exercise
        return list(steps.values())

    def _folds(self) -> str:
        begun = {key: sum(s.standing.started for s in path) for key, path in self._levels.items()}
        current = max(begun, key=begun.__getitem__) if any(begun.values()) else None
        return "".join(self._fold(level, level == current) for level in self._levels)

    def _fold(self, level: tuple[str, str], is_open: bool) -> str:
        path = self._levels[level]
        counted = [one.standing for one in path if one.standing.total]
        done = sum(one.finished for one in counted)
        count = text("contents.count", done=done, total=len(counted)) * bool(done)
        return (
            f'<details{" open" * is_open} style="margin:0.6em 0;padding:0.5em 0.8em;'
            'border:1px solid #8886;border-radius:6px">'
            f'<summary style="cursor:pointer;display:list-item"><b>{escape(level[0])}</b> '
            f"{escape(level[1] + count)}</summary>{''.join(one.html() for one in path)}</details>"
        )

    def _repr_html_(self) -> str:
        return self._html

    def __repr__(self) -> str:
        return self._text


def contents() -> Contents:
    """The paths of the course beside this notebook, with what is done and what to revisit."""
    return Contents(Path())
