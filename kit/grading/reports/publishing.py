"""From the kit's marks and the teacher's to every file of the output folder."""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

from kit.grading.classroom.stored import with_class, worksheet_in
from kit.grading.gradebook import marks
from kit.grading.gradebook.marks_file import MarksFile
from kit.grading.gradebook.notebooks import remove_other_notebooks
from kit.grading.gradebook.output_folder import Output, file_stem
from kit.grading.gradebook.results import FIGURES, Results, Row
from kit.grading.gradebook.results_file import RESULTS, to_json
from kit.grading.platforms import pronote
from kit.grading.platforms.moodle import WORKSHEET, feedback_name
from kit.grading.reports import for_moodle
from kit.grading.reports.pages import class_page, feedback_page, feedback_pages, page_names
from kit.grading.reports.spreadsheets import grades_csv, grades_xlsx, marks_column
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.settings import configure

Page = tuple[str, bytes]
FEEDBACK_ZIP = "feedback.zip"


@dataclass(frozen=True)
class Published:
    """The results with the teacher's marks in them, and what the teacher should be told."""

    results: Results
    notices: list[str]
    files: dict[str, Path]
    """Where each report went: under another name, if its own was open in a spreadsheet."""
    once: list[str]
    """Notices that publishing again will not repeat, such as an edited report being set aside."""


def publish(results: Results, folder: Path) -> Published:
    """Write all the reports, in the language of the results."""
    with configure(language=results.language):
        output, teachers, worksheet = Output(folder), MarksFile(folder), worksheet_in(folder)
        results, of_the_class = with_class(results, folder)
        results, notices = marks.applied(results, teachers)
        notices += of_the_class
        pages = feedback_pages(results)
        files = {
            RESULTS: output.write(RESULTS, to_json(results, page_names(pages)).encode("utf-8"))
        }
        marks.bring_up_to_date(results, teachers)
        try:
            output.set_aside += teachers.save()
        except KitError as cause:  # it is open: only blank rows and references have to wait
            output.notices.append(str(cause))
        files["grades.xlsx"] = output.write("grades.xlsx", grades_xlsx(results))
        files["grades.csv"] = output.write("grades.csv", grades_csv(results))
        if results.listed:
            files[pronote.COLUMN] = output.write(pronote.COLUMN, marks_column(results).encode())
        if worksheet is not None:
            filled, remarks = for_moodle.filled(results, worksheet)
            files[WORKSHEET] = output.write(WORKSHEET, filled)
            notices += remarks
        written = {
            name: output.write(name, feedback_page(results, row, folder).encode())
            for name, row in pages.items()
        }
        recipients, remarks = for_moodle.recipients(results, worksheet)
        notices += remarks
        sent = {row.file for row in recipients.values()}
        outdone = {file for one in results.students for file in one.files}
        left_out = sent | outdone.difference(row.file for row in results.register)
        others = [written[name] for name, row in pages.items() if row.file not in left_out]
        content = chain(_for_moodle(results, recipients, folder), _plain(others))
        files[FEEDBACK_ZIP] = output.build(FEEDBACK_ZIP, partial(_zip, content))
        files["class.html"] = output.write("class.html", class_page(results, notices).encode())
        output.finish("feedback/*.html", f"* ({text('grade.new')}*).*")
        _remove_unused_figures(results, folder)
        remove_other_notebooks((row.notebook for row in results.rows), folder)
        return Published(results, notices + output.notices, files, output.set_aside)


def _for_moodle(results: Results, recipients: dict[str, Row], folder: Path) -> Iterator[Page]:
    for number, row in recipients.items():
        student = file_stem(row.student)
        name = feedback_name(student, number, f"{student}.html")
        yield name, feedback_page(results, row, folder).encode()


def _plain(pages: list[Path]) -> Iterator[Page]:
    """Moodle would take a name with underscores for one that holds a participant's number."""
    return ((path.name.replace("_", " "), path.read_bytes()) for path in pages)


def _zip(pages: Iterator[Page], target: Path) -> None:
    with zipfile.ZipFile(target, "w") as archive:
        for name, page in pages:
            archive.writestr(zipfile.ZipInfo(name), page, zipfile.ZIP_DEFLATED, compresslevel=1)


def _remove_unused_figures(results: Results, folder: Path) -> None:
    used = {name for row in results.rows for one in row.questions.values() for name in one.figures}
    for path in (folder / FIGURES).glob("*"):
        if path.name not in used:
            path.unlink(missing_ok=True)
