"""A graded exercise of lettered choices, answered by clicking, for a student with no Python.

Each click writes the line that they would have typed, such as ``q1 = "B"``, into the exercise's own
file. So what they hand in is an ordinary exercise, and this page holds no right answer.
"""

import base64
import json
import re
from dataclasses import dataclass
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from kit.files import write_over
from kit.lessons.outline import read_notebook
from kit.lessons.prose import headline, panel, prose
from kit.notation.conventions import one_of
from kit.notation.errors import KitError, error
from kit.notation.language import text
from kit.questions.personal_data import LONGEST_IDENTIFIER
from kit.widgets.base import Interactive
from kit.widgets.quiz import WRAPPED, choice_button, unbroken

_CHOICE = re.compile(r"(?m)^- \*\*([A-Z])\.\*\* (.+)$")
_CHECK = re.compile(r"""(?m)^kit\.check\("(\w+)", \1\)""")
_IDENTIFIER = re.compile(r"""(?<=kit\.personal_data\()(?:"(?:[^"\\\n]|\\.)*"|[^)\n]*)""")
_AREA = "lesson_concepts"


@dataclass(frozen=True)
class _Asked:
    prompt: str
    choices: dict[str, str]
    chosen: str
    """The letter that the file holds, if any."""


def _answer_line(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?m)^{name} *=.*$")


class AnswerSheet(Interactive):
    """The questions of the exercise at `path`. All that it shows is read back from the file."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path = path
        self._buttons: dict[tuple[str, str], Any] = {}

    def _questions(self) -> dict[str, _Asked]:
        found, above = {}, ""
        for kind, source in read_notebook(self._path)[0]:
            if kind == "markdown":
                above = source
            elif (check := _CHECK.search(source)) and (choices := dict(_CHOICE.findall(above))):
                typed = re.search(rf"(?m)^{check[1]} *=\W*?(\w)\W*$", source)
                letter = typed[1].upper() if typed else ""
                prompt = _CHOICE.sub("", above)
                found[check[1]] = _Asked(prompt, choices, letter * (letter in choices))
        return found

    def _identifier(self) -> str:
        code = (source for kind, source in read_notebook(self._path)[0] if kind == "code")
        found = _IDENTIFIER.search("\n".join(code))
        typed = found[0] if found else ""
        try:
            return str(json.loads(typed))
        except ValueError:  # it was typed in the notebook
            return typed.strip("'\". ")

    def sign(self, identifier: str) -> None:
        """Type one's name, as a reader would."""
        self._write(_IDENTIFIER, json.dumps(identifier.strip(), ensure_ascii=False))

    def choose(self, name: str, letter: str) -> None:
        """Click a letter, as a reader would. An empty one takes the answer back."""
        questions = self._questions()
        if not questions:
            raise error(f"{_AREA}.absent", file=self._path.name)
        asked = questions[one_of(name, questions, "name")]
        answer = json.dumps(one_of(letter, asked.choices, "letter")) if letter else "..."
        self._write(_answer_line(name), f"{name} = {answer}")

    def _write(self, place: re.Pattern[str], code: str) -> None:
        """Change that one place. The file is replaced whole, so it is never left half written."""
        try:
            book = json.loads(self._path.read_bytes())
            cells = (one for one in book["cells"] if one["cell_type"] == "code")
            cell = next(one for one in cells if place.search("".join(one["source"])))
            source = place.sub(lambda _: code, "".join(cell["source"]), count=1)
            cell.update(source=source.splitlines(keepends=True), outputs=[], execution_count=None)
            write_over(self._path, json.dumps(book, indent=1, ensure_ascii=False).encode() + b"\n")
        except (OSError, ValueError, LookupError, TypeError, StopIteration):
            raise error(f"{_AREA}.unsaved", file=self._path.name) from None

    def _act(self, action: Any, *given: str) -> None:
        with self._own_settings():
            try:
                action(*given)
            except KitError as problem:
                self._top.value = self._end.value = panel(headline(str(problem), "wrong"), "wrong")
            else:
                self._refresh()

    def _refresh(self) -> None:
        questions = self._questions()
        for name, asked in questions.items():
            for letter in asked.choices:
                self._buttons[name, letter].button_style = "primary" * (letter == asked.chosen)
            self._buttons[name, ""].layout.visibility = "visible" if asked.chosen else "hidden"
        done = sum(bool(one.chosen) for one in questions.values())
        count = prose(text(f"{_AREA}.saved", done=done, total=len(questions)))
        ending = self._download() if self._identifier() else prose(text(f"{_AREA}.unsigned"))
        self._top.value, self._end.value = "", panel(count + ending, "info")

    def _download(self) -> str:
        content = base64.b64encode(self._path.read_bytes()).decode("ascii")
        return (
            f'<a download="{escape(self._path.name)}" '
            f'href="data:application/x-ipynb+json;base64,{content}" '
            'style="color:var(--jp-content-link-color,#0072b2);text-decoration:underline">'
            f"<b>{text(f'{_AREA}.download')}</b></a>{prose(text(f'{_AREA}.hand_in'))}"
        )

    def _build(self, widgets: Any) -> Any:
        questions = self._questions()
        if not questions:
            return widgets.VBox([widgets.HTML(self._still())])
        field = widgets.Text(self._identifier(), layout={"max_width": "100%"})
        field.observe(lambda typed: self._act(self.sign, typed.new[:LONGEST_IDENTIFIER]), "value")
        self._top, self._end = widgets.HTML(), widgets.HTML()
        rows = [widgets.HTML(WRAPPED + panel(prose(text(f"{_AREA}.name")))), field, self._top]
        for name, asked in questions.items():
            rows.append(
                widgets.HTML(
                    panel(prose(asked.prompt)),
                )
            )
            labels = {one: unbroken(f"{one}. {words}") for one, words in asked.choices.items()}
            # A button of its own: if a second click took an answer back, so would a double click.
            for letter, label in (labels | {"": text(f"{_AREA}.clear")}).items():
                button = choice_button(widgets, label, partial(self._pick, name, letter))
                self._buttons[name, letter] = button
                rows.append(button)
            self._buttons[name, ""].layout.align_self = "flex-end"
        self._end.layout.margin = "1.2em 2px 0"
        self._refresh()
        return widgets.VBox([*rows, self._end], layout={"max_width": "700px"})

    def _pick(self, name: str, letter: str, _: str) -> None:
        self._act(self.choose, name, letter)

    def _still(self) -> str:
        return panel(escape(repr(self)), "info")

    def __repr__(self) -> str:
        key = "elsewhere" if self._questions() else "absent"
        return text(f"{_AREA}.{key}", file=self._path.name)
