"""``kit grade``: the progress bar, and what is said at the end."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kit.grading.gradebook.marks_file import MARKS
from kit.grading.pipeline import Options, Progress, grade
from kit.grading.plain_text import printable
from kit.grading.platforms import pronote
from kit.grading.reports.summary import headlines
from kit.notation.language import text
from kit.notation.settings import configure


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    """A bar on a terminal; in a log, a line for each tenth of the class."""
    if not sys.stderr.isatty():
        yield _progress_line
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    label = progress.TextColumn(text("grade.progress"))
    with progress.Progress(
        label, *columns, console=Console(stderr=True), redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _progress_line(done: int, total: int) -> None:
    tenths = 10 * done // total
    if tenths != 10 * (done - 1) // total and done:
        print(f"[{'#' * tenths:<10}] {done}/{total}", file=sys.stderr, flush=True)


def run(solution: Path, submissions: Path, output: Path | None, options: Options) -> int:
    """The exit status is 0 once every submission has a row; anything else is a KitError."""
    if output is None:
        given = submissions.resolve()
        output = given.with_name(f"{given.name if given.is_dir() else given.stem}-graded")
    with _progress_bar() as progress:
        published = grade(solution, submissions, output, options, progress)
    results = published.results
    with configure(language=results.language):
        lines = [*headlines(results), *published.notices, *published.once]
        if any(row.pending or row.to_review for row in results.rows):
            lines.append(text("grade.how_to_mark", marks=output / MARKS))
        if pronote.COLUMN in published.files:
            lines.append(text("grade.column", file=output / pronote.COLUMN))
        lines.append(text("grade.open", file=output / published.files["class.html"].name))
    print(*(printable(line, 2000) for line in lines), sep="\n")
    return 0
