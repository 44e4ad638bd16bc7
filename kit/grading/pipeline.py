"""Grading a class: collect, run, mark as each run ends, flag, publish."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from pathlib import Path

from kit.grading import csv_files
from kit.grading.assessing.flags import with_class_flags
from kit.grading.assessing.student_text import Handout
from kit.grading.assessing.submission import Assessor, questions_of, watched_cells
from kit.grading.assignment.prompts import plain_words
from kit.grading.assignment.sample_class import is_sample
from kit.grading.assignment.solution import load_solution
from kit.grading.classroom.choices import Choices
from kit.grading.classroom.class_list import parse_class_list
from kit.grading.classroom.stored import BLANK_WORKSHEET, CLASS_LIST
from kit.grading.collecting.collect import collect
from kit.grading.collecting.data_files import named_files
from kit.grading.collecting.notebook_files import read_notebook
from kit.grading.gradebook import marks
from kit.grading.gradebook.marks_file import MarksFile
from kit.grading.gradebook.notebooks import note_origin
from kit.grading.gradebook.output_folder import Output, write_whole
from kit.grading.gradebook.results import Asked, Held, Results
from kit.grading.gradebook.results_file import read_results
from kit.grading.plain_text import printable
from kit.grading.platforms.moodle import Worksheet
from kit.grading.points import tidy
from kit.grading.reports import pages
from kit.grading.reports.misconceptions import held_by, misconceptions_in
from kit.grading.reports.publishing import Published, publish
from kit.grading.running import Limits, Runner
from kit.notation.errors import KitError, error, quoted
from kit.notation.language import language as language_in_force
from kit.notation.language import text
from kit.notation.settings import configure

LARGEST_SCALE = 10_000
Progress = Callable[[int, int], object]
"""Called with how many submissions are marked, and how many there are."""


@dataclass(frozen=True)
class Options:
    jobs: int | None = None
    timeout: float | None = None
    out_of: float | None = None
    worksheet: Path | None = None
    language: str | None = None
    class_list: Path | None = None
    step: float = 0
    round_up: bool = False
    core: bool = False
    """Leave out the questions that go further."""
    before: Path | None = None
    """The results of an earlier grading, whose misconceptions the report sets beside these."""


def _ready(folder: Path) -> None:
    """Refuse now, and not after the runs, a folder that cannot take the results."""
    Output(folder)
    Choices(folder)
    teachers = MarksFile(folder)
    if (earlier := read_results(folder)) is None or not teachers.entries:
        return
    # A mark typed by hand since the last grading was given for the work as it then was.
    with configure(language=earlier.language):
        marks.bring_up_to_date(earlier, teachers)
    try:
        teachers.save()
    except KitError:
        if any(not entry.blank and not entry.reference for entry in teachers.entries):
            raise


def _teachers_files(options: Options) -> dict[str, bytes]:
    """The worksheet and the class list, by the names under which they are kept; both are tried."""
    kept = {}
    for name, path, read in (
        (BLANK_WORKSHEET, options.worksheet, Worksheet),
        (CLASS_LIST, options.class_list, parse_class_list),
    ):
        if path is not None:
            kept[name] = csv_files.read_bytes(path)
            read(kept[name], path.name)
    return kept


def _held_before(folder: Path | None, questions: tuple[Asked, ...]) -> tuple[Held, ...]:
    if folder is None:
        return ()
    if (earlier := read_results(folder.parent if folder.is_file() else folder)) is None:
        raise error("misconceptions.no_results", folder=folder)
    ours = misconceptions_in(questions)
    if not (shared := tuple(one for one in held_by(earlier) if one.message in ours)):
        raise error("misconceptions.none_shared", folder=folder)
    return shared


def grade(
    solution: Path,
    submissions: Path,
    folder: Path,
    options: Options = Options(),
    progress: Progress = lambda done, total: None,
) -> Published:
    """Grade into `folder`. Until all are marked, the reports there stay as they were."""
    # Running a solution changes the working directory for a moment.
    solution, submissions, folder = (path.absolute() for path in (solution, submissions, folder))
    if options.out_of is not None and not 0.01 <= options.out_of <= LARGEST_SCALE:
        raise error("grade.out_of", given=quoted(options.out_of), most=LARGEST_SCALE)
    if folder.resolve() == submissions.resolve():
        raise error("grade.same_folder", folder=folder)
    limits = Limits() if options.timeout is None else Limits(seconds=options.timeout)
    kept = _teachers_files(options)
    given_too = (path.absolute() for path in (options.worksheet, options.class_list) if path)
    apart = [solution, folder, *given_too]
    handed_in = collect(submissions, exclude=apart)
    progress(0, len(handed_in))
    with Runner(jobs=options.jobs, limits=limits, hidden=[*apart, submissions]) as runner:
        key = load_solution(solution)
        _ready(folder)
        code = [cell.source for cell in read_notebook(solution) if cell.kind == "code"]
        chosen = key.language != "en" or any("language" in source for source in code)
        language = options.language or (key.language if chosen else language_in_force().code)
        data, questions = named_files(solution, code), questions_of(key)
        before = _held_before(options.before, questions)
        if options.core and all(one.further for one in questions):
            raise error("grade.no_core")
        handout, given = Handout(solution, key), tuple(file.name for file in data)
        handed_in = [replace(one, given=given) for one in handed_in]
        import_module("xlsxwriter")  # for the reports: done now, while the runner warms up
        pages.prepare()
        with configure(language=language):
            rows, markings = {}, {}
            assessor = Assessor(key, handout, questions, folder, runner.again)
            names, watched = [asked.name for asked in questions], partial(watched_cells, key)
            for run in runner.run(handed_in, names, data=data, watched=watched):
                rows[run.submission.file], marking = assessor.row(run)
                if marking is not None:
                    markings[run.submission.file] = marking
                progress(len(rows), len(handed_in))
            owners = {one.file: one.owner for one in handed_in}
            flagged = with_class_flags([rows[file] for file in owners], owners, markings, questions)
            title = printable(plain_words(key.title) or solution.stem, 200)
            title = text("sample.title", title=title) if is_sample(handed_in) else title
            confined, caution = runner.confined, runner.why_unconfined
    note_origin(solution, submissions, folder)
    for name, content in kept.items():
        write_whole(folder / name, content)
    out_of = tidy(options.out_of) if options.out_of else None
    rounding = options.step, options.round_up
    results = Results(
        title, language, questions, flagged, out_of, confined, *rounding, before=before
    )
    published = publish(results.core_alone() if options.core else results, folder)
    return replace(published, once=[caution, *published.once]) if caution else published
