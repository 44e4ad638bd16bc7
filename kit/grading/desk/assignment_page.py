"""The desk's first page: choose a solution, and release it."""

from pathlib import Path
from typing import Any

from kit.export.folder import write_export
from kit.grading.assignment.for_capytale import write_for_capytale
from kit.grading.assignment.release import released, write_exercise
from kit.grading.assignment.solution import load_solution
from kit.grading.assignment.trial import trial
from kit.grading.classroom.class_list import read_class_list
from kit.grading.collecting.data_files import can_be_data
from kit.grading.desk import folders
from kit.grading.desk.class_list_menu import ClassListMenu
from kit.grading.desk.state import WIDE, State, download, said
from kit.grading.points import write_points
from kit.notation.errors import error
from kit.notation.language import text
from kit.notation.writing import write_list


class AssignmentPage:
    def __init__(self, state: State) -> None:
        self._state, widgets = state, state.widgets
        self._filling = False
        self.status, self.link = widgets.HTML(), widgets.HTML()
        self.menu = widgets.Dropdown(layout=WIDE).add_class("kit-solution")
        self.menu.observe(self._chosen, "value")
        self.practice = state.button("desk.practice", self.status, lambda: self._release(False))
        self.graded = state.button("desk.graded", self.status, lambda: self._release(True))
        self.capytale = widgets.Checkbox(
            description=text("desk.capytale"), indent=False, layout={"width": "auto"}
        )
        self.upload = state.upload("", self.status, self._uploaded)
        self.class_list = ClassListMenu(state, self.status)
        self.paper = state.button("desk.paper", self.status, self._print)
        self.view = widgets.VBox(
            [
                state.help("desk.assignment_help"),
                state.line("desk.solution", self.menu, self.upload),
                state.help("desk.release_help"),
                state.line("desk.release", self.capytale, self.practice, self.graded),
                state.help("desk.paper_help"),
                self.class_list.view,
                state.line("", self.paper),
                self.status,
                self.link,
            ]
        )

    def show(self) -> None:
        state = self._state
        solutions = folders.look_around(state.root).solutions
        state.solution = state.solution or next(iter(solutions), None)
        self._filling = True
        state.offer(self.menu, solutions, state.solution, "desk.choose")
        self._filling = False
        self.class_list.show()

    def _chosen(self, change: Any) -> None:
        if not self._filling:
            with self._state.guarded(self.status):
                self._take(change.new or None)

    def _take(self, solution: Path | None) -> None:
        self._state.solution, self.status.value, self.link.value = solution, "", ""
        if solution:
            key = load_solution(solution)
            counts = {"count": len(key.questions), "points": write_points(key.max_points)}
            manual = sum(question.kind == "manual" for question in key.questions)
            title = key.title or solution.stem
            self.status.value = said(text("desk.about", title=title, manual=manual, **counts))

    def _uploaded(self, files: dict[str, bytes]) -> None:
        if sum(name.lower().endswith(".ipynb") for name in files) != 1:
            raise error("desk.one_solution")
        paths = folders.keep_uploads(self._state.root, files)
        self._state.solution = next(path for path in paths if path.suffix.lower() == ".ipynb")
        self.show()
        self._take(self._state.solution)

    def _release(self, graded: bool) -> None:
        state = self._state
        solution, self.link.value = state.chosen_solution(), ""
        self.status.value = said(text("desk.trying"))
        key = load_solution(solution)
        content = released(solution, graded=graded, key=key)
        tried = trial(key, content)
        lines = [text(f"release.level.{one.level}", message=one.message) for one in tried.findings]
        if tried.failed:
            self.status.value = said("\n".join([*lines, text("release.not_written")]), "bad")
            return
        name = text("desk.graded_name" if graded else "desk.practice_name", stem=solution.stem)
        path = state.root / folders.HOME / folders.RELEASED / f"{name}.ipynb"
        if self.capytale.value:
            path = path.with_name(f"{name}-capytale") / path.name
            done = write_for_capytale(solution, key, content, graded, path)
            files = [path, done.module, done.sheet]
            notes = [*done.notes, text("desk.capytale_made", sheet=done.sheet.name)]
        else:
            path, *_ = files = _write_with_data(solution, key.files, content, path)
            notes = [text("release.files", files=write_list(list(key.files)))] if key.files else []
            notes.append(text("desk.by_link", file=path, language=state.language))
        made = text("release.graded" if graded else "desk.practice_made", file=state.label(path))
        self.status.value = said(
            "\n".join([*lines, made, *notes]), "good" if tried.clean else "bad"
        )
        self.link.value = "<br>".join(map(download, files))

    def _print(self) -> None:
        from kit.grading.paper.sheets import write_sheets  # Markdown and LaTeX are slow to load

        state = self._state
        solution, self.link.value = state.chosen_solution(), ""
        if state.class_list is None:
            raise error("desk.no_class_list")
        self.status.value = said(text("desk.working"))
        name = text("paper.default_name", stem=f"{solution.stem}-{state.class_list.stem}")
        path = state.root / folders.HOME / folders.RELEASED / f"{name}.html"
        printed = write_sheets(solution, read_class_list(state.class_list), path)
        self.status.value = said("\n".join([*printed.left_out, text("desk.printed")]), "good")
        self.link.value = f"{download(printed.sheets)}<br>{download(printed.answers)}"


def _write_with_data(
    solution: Path, named: tuple[str, ...], content: bytes, path: Path
) -> list[Path]:
    """The exercise, then its data files, which go beside it: a site's export looks for them there.

    They get a folder of their own, since two assignments may each have their ``data.csv``.
    """
    below = [name for name in named if can_be_data(name) and ".." not in Path(name).parts]
    if not below:
        write_exercise(content, path, solution)
        return [path]
    home, folder = solution.resolve().parent, path.with_suffix("")
    files = {path.name: content} | {name: (home / name).read_bytes() for name in below}
    write_export(folder, files)
    return [folder / name for name in files]
