"""``kit release``: try a solution, say what was found, and write the exercise."""

import sys
from pathlib import Path

from kit.grading.assignment.for_capytale import write_for_capytale
from kit.grading.assignment.release import released, require_free, write_exercise
from kit.grading.assignment.solution import load_solution
from kit.grading.assignment.trial import trial
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.writing import write_list, write_number


def _say(line: str) -> None:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(line.encode(encoding, "replace").decode(encoding))


def run(solution: Path, output: Path | None, graded: bool, capytale: bool = False) -> int:
    """The exit status: 1, with nothing written, if the trial met a failure."""
    name = text("release.default_name", stem=solution.stem) + ".ipynb"
    if capytale:
        # In a folder of its own: beside the solution, kit.py would stand in for the whole kit.
        output = output or solution.with_name(f"{solution.stem}_capytale")
        if output.suffix.lower() == ".ipynb" or output.resolve() == solution.resolve().parent:
            raise error("export.own_folder", example=f"{solution.stem}_capytale")
        output = output / name
    elif output is None:
        output = solution.with_name(name)
    elif output.is_dir():
        same_folder = output.resolve() == solution.resolve().parent
        output = output / (name if same_folder else solution.name)
    elif output.suffix.lower() != ".ipynb":
        raise error("release.suffix", file=output)
    key = load_solution(solution)
    if not capytale:
        require_free(output, solution)
    content = released(solution, graded=graded, key=key)
    points = write_number(key.max_points)
    _say(text("release.summary", title=key.title, count=len(key.questions), points=points))
    result = trial(key, content)
    if key.personal:
        _say(text("release.tried", count=result.identifiers))
    for level in ("failure", "warning", "note"):
        for finding in result.findings:
            if finding.level == level:
                _say(text(f"release.level.{level}", message=finding.message))
    if result.failed:
        _say(text("release.not_written"))
        return 1
    if capytale:
        done = write_for_capytale(solution, key, content, graded, output)
        notes = [*done.notes, text("export.read", file=done.sheet)]
    else:
        write_exercise(content, output, solution)
        notes = [text("release.files", files=write_list(list(key.files)))] if key.files else []
    _say("\n".join([text("release.graded" if graded else "release.practice", file=output), *notes]))
    return 0


def on_paper(solution: Path, class_list: Path | None, output: Path | None) -> int:
    from kit.grading.classroom.class_list import read_class_list
    from kit.grading.paper.sheets import write_sheets

    if class_list is None:
        raise error("paper.needs_class")
    name = text("paper.default_name", stem=solution.stem) + ".html"
    output = output / name if output and output.is_dir() else output or solution.with_name(name)
    students = read_class_list(class_list)
    printed = write_sheets(solution, students, output)
    done = text("paper.written", count=len(students), file=printed.sheets, answers=printed.answers)
    _say("\n".join([*printed.left_out, done]))
    return 0
