"""Moodle: the names in its archive, its grading worksheet, and its zip of feedback files.

From the source of ``mod/assign``, 3.9 to 4.5. It has not been tried on a live server.

| Work | Its folder, or the start of its files' names |
|---|---|
| A student's | ``Full Name_<participant id>_assignsubmission_file`` |
| A team's, since 4.1 | ``Group_<group id>_assignsubmission_file``; the default team has no id |
| A team's, before | A copy each: ``Group-Full Name_<participant id>_assignsubmission_file_`` |

Group ids and participant ids are separate counters, so a number alone says nothing.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

from kit.grading import csv_files
from kit.grading.names import letters_of, same_name
from kit.grading.platforms.author import Author, Parts
from kit.notation.errors import error, quoted
from kit.notation.language import entry
from kit.notation.reading import parse_number
from kit.questions.personal_data import folded

WORKSHEET = "moodle.csv"
_COLUMNS = ("identifier", "name", "group", "grade", "maximum", "feedback")
_FOLDER = re.compile(
    r"(?P<name>.*?)(?:_(?P<number>\d+))?_assignsubmission_(?:file|onlinetext)(?:_(?P<rest>.*))?"
)
_PREFIX = re.compile(r"^.*?_assignsubmission_[a-z]+_?/?")
_TEAM = re.compile(
    r"(?i:\b(?:groupe?|grp?|team|[ée]quipe|bin[oô]me|trin[oô]me|pair|duo|paillasse|poste|bench|tp|td)"
    r"(?![^\W\d]))|^[A-Z]{1,2}(?:[ -]?\d{1,2}[a-zA-Z]?)?$|^\d+$| (?:et|and|&|\+) "
)
# Moodle strips a comment's tags on download, so the kit's own is told by signs that are text.
_OPEN, _CLOSE = "⟦", "⟧"
_OWN_COMMENT = re.compile(
    rf"""<div class=["']?kit-feedback["']?>.*?</div>|{_OPEN}[^{_OPEN}{_CLOSE}]*{_CLOSE}""",
    re.DOTALL,
)


def author(parts: Parts) -> tuple[Author, Parts] | None:
    """The student or the team that Moodle names in a path, and the path as they had it."""
    for place, step in enumerate(parts):
        if match := _FOLDER.fullmatch(step):
            name, number = match["name"], match["number"] or ""
            own = (match["rest"],) if match["rest"] else ()
            return Author(f"moodle {number} {name}", name, number), (*own, *parts[place + 1 :])
    return None


def is_its_file(file: str) -> bool:
    return _PREFIX.match(file) is not None


def own_name(file: str) -> str:
    """A file's name without what Moodle puts in front of it."""
    return _PREFIX.sub("", file) or file


def is_a_copy_each(file: str) -> bool:
    """Whether a folder is named as before 4.1, when its number was always a participant's."""
    return "_assignsubmission_file_/" in file


def looks_like_a_team(name: str, number: str) -> bool:
    """All that can be said of a folder with no worksheet."""
    return not number or _TEAM.search(name) is not None


def feedback_name(student: str, participant: str, page: str) -> str:
    """Moodle splits it on "_", and gives the file to the number, whatever the name."""
    return f"{student.replace('_', ' ')}_{participant}_assignsubmission_file_{page}"


@dataclass(frozen=True)
class Participant:
    number: str
    name: str
    group: str


@dataclass(frozen=True)
class Grade:
    share: float
    """Of the maximum."""
    comment: Sequence[str]
    """Its lines."""


def _places(header: list[str]) -> dict[str, tuple[int, str]]:
    """The place of each known column, and the language of its title."""
    cells = [folded(cell).strip('"') for cell in header]
    return {
        column: (cells.index(folded(title)), code)
        for column in _COLUMNS
        for code, title in entry(f"moodle.column.{column}").items()
        if folded(title) in cells
    }


class Worksheet:
    """A worksheet that was read and found usable."""

    def __init__(self, content: bytes, name: str) -> None:
        needed = {"identifier", "grade"}
        table = csv_files.parse(content, name, lambda cells: _places(cells).keys() >= needed)
        if table is None:
            raise error("moodle.not_a_worksheet", file=name)
        found = _places(table.header)
        if "maximum" not in found:
            raise error("moodle.no_maximum", file=name)
        self._places = {column: place for column, (place, _) in found.items()}
        self._decimal_mark = "," if found["grade"][1] == "fr" else "."
        self._header = [title.strip().strip('"') for title in table.header]
        self._rows: list[tuple[list[str], str, float]] = []
        self.participants: list[Participant] = []
        for index, cells in enumerate(table.rows):
            if not (numbers := re.findall(r"\d+", self._cell(cells, "identifier"))):  # a total, say
                self._rows += [(cells, "", 0.0)] if any(cells) else []
                continue
            maximum = parse_number(self._cell(cells, "maximum"))
            if maximum is None or not 0 < maximum < 10**6:
                given = quoted(self._cell(cells, "maximum"))
                raise error("moodle.bad_maximum", file=name, line=table.line(index), given=given)
            self._rows.append((cells, numbers[-1], float(maximum)))
            who, group = self._cell(cells, "name"), self._cell(cells, "group")
            self.participants.append(
                Participant(numbers[-1], who, group if letters_of(group) else "")
            )

    def _cell(self, cells: list[str], column: str) -> str:
        return cells[self._places[column]].strip() if column in self._places else ""

    def authors_of(self, name: str, number: str) -> list[Participant]:
        """Whose folder bears this name and number: a team's, one student's, or nobody's."""
        team = [one for one in self.participants if one.group and _is_group(one.group, name)]
        numbered = [one for one in self.participants if one.number == number]
        return team or [one for one in numbered if _bears(one, name)]

    def filled(
        self, grades: Mapping[str, Grade], questions: Sequence[str]
    ) -> tuple[bytes, list[str]]:
        """The file to upload, in UTF-8 with commas, and the participants whose grade it changes.

        `grades` are by participant. `questions` tell a comment that has lost its tags.
        """
        lines, replaced = [self._header], []
        for cells, number, maximum in self._rows:
            lines.append(cells := list(cells))
            if (grade := grades.get(number)) is None:
                continue
            points = (
                int(grade.share * maximum * 100 + 0.5 + 1e-9) / 100
            )  # a tie goes to the student
            before = self._cell(cells, "grade")
            if before and ((earlier := parse_number(before)) is None or float(earlier) != points):
                replaced.append(number)
            cells[self._places["grade"]] = f"{points:.2f}".replace(".", self._decimal_mark)
            if (place := self._places.get("feedback")) is not None:
                cells[place] = _teachers_own(cells[place], questions) + _as_html(grade.comment)
        return csv_files.written(lines, ","), replaced


def _is_group(group: str, name: str) -> bool:
    """Moodle drops from a folder's name the signs that a file's name cannot hold."""
    return letters_of(group) == letters_of(name)


def _bears(participant: Participant, name: str) -> bool:
    """With anonymous submissions, the worksheet has no names to check."""
    if not participant.name or not name:
        return not participant.group and not looks_like_a_team(name, participant.number)
    cuts = (cut for cut, sign in enumerate(name) if sign == "-")
    own = [
        name[cut + 1 :]
        for cut in cuts
        if not participant.group or _is_group(participant.group, name[:cut])
    ]
    return any(same_name(one, participant.name) for one in (name, *own))


def _teachers_own(comment: str, questions: Sequence[str]) -> str:
    """Without what the kit wrote there before.

    The first release put no signs around its comment: it runs from its provisional note, or from
    its line on the first question, to the end.
    """
    comment = _OWN_COMMENT.sub("", comment)
    notes = (re.escape(one.partition("{")[0]) for one in entry("report.provisional").values())
    waiting = "|".join(map(re.escape, entry("report.verdict.manual").values()))
    lines = (rf"{re.escape(name)}\s?: (?:[\d.,]+/[\d.,]+|{waiting})" for name in questions[:1])
    return re.split("|".join([*notes, *lines]), comment)[0]


def _as_html(lines: Sequence[str]) -> str:
    """A line ends on a space, since nothing is left of a stripped ``<br>``."""
    plain = (" ".join(re.sub(f"[{_OPEN}{_CLOSE}]", " ", line).split()) for line in lines if line)
    body = " <br>".join(escape(line, quote=False) for line in plain)
    return f'<div class="kit-feedback">{_OPEN}{body}{_CLOSE}</div>'
