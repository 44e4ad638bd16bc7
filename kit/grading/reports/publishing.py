"""From the kit's marks and the teacher's to every file of the output folder."""

import re
import zipfile
from dataclasses import dataclass
from pathlib import Path

from kit.grading.gradebook import csv_files, marks
from kit.grading.gradebook.marks_file import MarksFile
from kit.grading.gradebook.notebooks import remove_other_notebooks
from kit.grading.gradebook.output_folder import OWN, Output, file_stem
from kit.grading.gradebook.results import FIGURES, RESULTS, Results, to_json
from kit.grading.platforms.moodle import WORKSHEET, Worksheet
from kit.grading.reports.pages import class_page, feedback_page, page_names
from kit.grading.reports.spreadsheets import grades_csv, grades_xlsx
from kit.notation.errors import KitError
from kit.notation.language import text
from kit.notation.settings import configure

BLANK_WORKSHEET = f"{OWN}/worksheet.csv"
"""The teacher's worksheet as it was given, so that its filled copy never falls behind."""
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
        output, teachers = Output(folder), MarksFile(folder)
        results, notices = marks.applied(results, teachers)
        pages = page_names(results)
        files = {RESULTS: output.write(RESULTS, to_json(results, pages).encode("utf-8"))}
        marks.bring_up_to_date(results, teachers)
        try:
            output.set_aside += teachers.save()
        except KitError as cause:  # it is open: only blank rows and references have to wait
            output.notices.append(str(cause))
        files["grades.xlsx"] = output.write("grades.xlsx", grades_xlsx(results))
        files["grades.csv"] = output.write("grades.csv", grades_csv(results))
        if (blank := folder / BLANK_WORKSHEET).exists():
            filled, remarks = Worksheet(csv_files.read_bytes(blank), str(blank)).filled(results)
            files[WORKSHEET] = output.write(WORKSHEET, filled)
            notices += remarks
        written = {
            row.file: output.write(pages[row.file], feedback_page(results, row, folder).encode())
            for row in results.rows
        }
        files[FEEDBACK_ZIP] = output.build(FEEDBACK_ZIP, lambda to: _zip(results, written, to))
        files["class.html"] = output.write("class.html", class_page(results, notices).encode())
        output.finish("feedback/*.html", f"* ({text('grade.new')}*).*")
        _remove_unused_figures(results, folder)
        remove_other_notebooks((row.notebook for row in results.rows), folder)
        return Published(results, notices + output.notices, files, output.set_aside)


def _zip(results: Results, pages: dict[str, Path], target: Path) -> None:
    """The feedback pages, named as Moodle wants them where they came from Moodle."""
    with zipfile.ZipFile(target, "w") as archive:
        for row in results.rows:
            name = pages[row.file].name
            if row.participant:
                student = re.sub("_", " ", file_stem(row.student))
                name = f"{student}_{row.participant}_assignsubmission_file_{name}"
            page = pages[row.file].read_bytes()
            archive.writestr(zipfile.ZipInfo(name), page, zipfile.ZIP_DEFLATED, compresslevel=1)


def _remove_unused_figures(results: Results, folder: Path) -> None:
    used = {name for row in results.rows for one in row.questions.values() for name in one.figures}
    for path in (folder / FIGURES).glob("*"):
        if path.name not in used:
            path.unlink(missing_ok=True)
