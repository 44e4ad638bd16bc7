"""The choice of a class list, which serves both to print sheets and to grade."""

from pathlib import Path
from typing import Any

from kit.grading.classroom.class_list import parse_class_list, read_class_list
from kit.grading.desk import folders
from kit.grading.desk.state import WIDE, State, said
from kit.notation.language import text


class ClassListMenu:
    def __init__(self, state: State, status: Any) -> None:
        self._state, self._status, self._filling = state, status, False
        self.menu = state.widgets.Dropdown(layout=WIDE).add_class("kit-class-list")
        self.menu.observe(self._chosen, "value")
        self.upload = state.upload(".csv,.txt,.xlsx,.xls,.ods", status, self._uploaded, False)
        self.view = state.line("desk.class_list", self.menu, self.upload)

    def show(self) -> None:
        state, self._filling = self._state, True
        state.offer(self.menu, folders.class_lists(state.root), state.class_list, "desk.none")
        self._filling = False

    def _chosen(self, change: Any) -> None:
        if not self._filling:
            with self._state.guarded(self._status):
                self._take(change.new or None)

    def _uploaded(self, files: dict[str, bytes]) -> None:
        for name, content in files.items():
            parse_class_list(content, name)
        self._take(folders.keep_uploads(self._state.root, files, folders.LISTS)[0])
        self.show()

    def _take(self, path: Path | None) -> None:
        """What was read is said at once, so that a misread list is seen."""
        self._state.class_list, self._status.value = path, ""
        if path is not None:
            students = read_class_list(path)
            ends = {"first": students[0].name, "last": students[-1].name}
            pairs = len({one.group for one in students} - {""})
            self._status.value = said(
                text("desk.class_read", count=len(students), pairs=pairs, **ends), "good"
            )
