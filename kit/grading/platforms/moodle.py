"""Moodle's grading worksheet: a copy of the teacher's own file, with grades and comments in it."""

import re
from collections import Counter, defaultdict
from html import escape

from kit.grading.gradebook import csv_files
from kit.grading.gradebook.results import Results, Row
from kit.grading.points import write_points
from kit.notation.errors import error, quoted
from kit.notation.language import entry, text
from kit.notation.reading import parse_number
from kit.questions.personal_data import folded

WORKSHEET = "moodle.csv"
_COLUMNS = ("identifier", "name", "grade", "maximum", "feedback")
# A worksheet downloaded after an upload holds the kit's earlier comment, which must not pile up.
_OWN_COMMENT = re.compile(r"""<div class=["']?kit-feedback["']?>.*?</div>""", re.DOTALL)
_MOST_NAMES = 40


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
        self._rows: list[tuple[list[str], float]] = []
        for index, cells in enumerate(table.rows):
            if not re.search(r"\d", self._cell(cells, "identifier")):  # a total, say
                self._rows += [(cells, 0.0)] if any(cells) else []
                continue
            maximum = parse_number(self._cell(cells, "maximum"))
            if maximum is None or not 0 < maximum < 10**6:
                given = quoted(self._cell(cells, "maximum"))
                raise error("moodle.bad_maximum", file=name, line=table.line(index), given=given)
            self._rows.append((cells, float(maximum)))

    def _cell(self, cells: list[str], column: str) -> str:
        return cells[self._places[column]].strip() if column in self._places else ""

    def filled(self, results: Results) -> tuple[bytes, list[str]]:
        """The file to upload, in UTF-8 with commas as Moodle reads it, and what to know of it."""
        by_number, by_name = defaultdict(list), defaultdict(list)
        for row in results.rows:
            if row.participant:
                by_number[row.participant].append(row)
            else:
                by_name[folded(row.student.rpartition("/")[2])].append(row)
        namesakes = Counter(folded(self._cell(cells, "name")) for cells, _ in self._rows)
        notes: defaultdict[str, list[str]] = defaultdict(list)
        lines, used = [self._header], set()
        for cells, maximum in self._rows:
            if not maximum:
                lines.append(cells)
                continue
            identifier, name = self._cell(cells, "identifier"), self._cell(cells, "name")
            own = by_number[re.findall(r"\d+", identifier)[-1]]
            if not own and name and namesakes[folded(name)] == 1:
                own = by_name[folded(name)]
            used |= {row.file for row in own}
            cells, remarks = self._with_grade(cells, maximum, own, results)
            lines.append(cells)
            for remark in remarks:
                notes[remark].append(name or identifier)
        if unused := [row.file for row in results.rows if row.file not in used]:
            notes["no_row"] = unused
        notices = [
            text(f"moodle.{remark}", file=WORKSHEET, count=len(names), names=_listed(names))
            for remark, names in notes.items()
        ]
        return csv_files.written(lines, ","), notices

    def _with_grade(
        self, cells: list[str], maximum: float, own: list[Row], results: Results
    ) -> tuple[list[str], list[str]]:
        usable = [row for row in own if row.marked]
        if not usable:
            return cells, ["unmarked" if own else "no_submission"]
        row = max(usable, key=lambda row: row.score)
        grade, before = results.grade(row, maximum), self._cell(cells, "grade")
        earlier = parse_number(before)
        remarks = {
            "several": len(usable) > 1,
            "provisional": bool(row.pending),
            "replaced": bool(before) and (earlier is None or float(earlier) != grade),
        }
        cells = list(cells)
        cells[self._places["grade"]] = f"{grade:.2f}".replace(".", self._decimal_mark)
        if (place := self._places.get("feedback")) is not None:
            cells[place] = _OWN_COMMENT.sub("", cells[place]) + _comment(row)
        return cells, [remark for remark, holds in remarks.items() if holds]


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + (", …" if len(names) > _MOST_NAMES else "")


def _comment(row: Row) -> str:
    """Moodle shows this cell as HTML."""
    lines = [text("report.provisional", count=row.pending) if row.pending else "", row.comment]
    for name, outcome in row.questions.items():
        points = f"{write_points(outcome.points)}/{write_points(outcome.max_points)}"
        said = text("report.verdict.manual") if outcome.pending else points
        reason = "" if outcome.by_teacher or outcome.verdict == "right" else outcome.diagnosis
        if outcome.verdict == "missing" and not outcome.by_teacher:
            reason = reason or text("report.verdict.missing")
        rest = " — ".join(part for part in (said, reason, outcome.comment) if part)
        lines.append(text("results.named", name=name, rest=rest))
    body = "<br>".join(escape(" ".join(line.split()), quote=False) for line in lines if line)
    return f'<div class="kit-feedback">{body}</div>'
