"""A data file, uploaded so that its columns can serve as readings or fill the table page."""

from collections.abc import Callable
from typing import Any

from kit.lab.tables.reader import read_table
from kit.lab.tables.table import Column, Table, listed
from kit.notation.errors import quoted
from kit.widgets.calculation.cards import Act, menu, row, show, words
from kit.widgets.calculation.outcome import Remarks
from kit.widgets.calculation.report import remarks_html

_MARKS = {"auto": "", "comma": ",", "point": "."}
_LAYOUTS = {"auto": "", "columns": "columns", "rows": "rows"}


class Upload:
    """The button, the choices that a file may need, and what was found in it.

    `take` is given each table that is read, and may refuse it.
    """

    def __init__(self, widgets: Any, act: Act, take: Callable[[Table], None] | None = None) -> None:
        self.columns: tuple[Column, ...] = ()
        self.file: Any = None
        self._take = take
        label = words("upload_table" if take else "upload")
        self._button = widgets.FileUpload(description=label, layout={"width": "auto"})
        marks = [(words(f"decimal.{key}"), mark) for key, mark in _MARKS.items()]
        self.decimal = menu(widgets, words("decimal.label"), marks, "", "0 1 140px")
        layouts = [(words(f"layout.{key}"), layout) for key, layout in _LAYOUTS.items()]
        self.layout = menu(widgets, words("layout.label"), layouts, "", "0 1 140px")
        self._sheet = widgets.BoundedIntText(
            1, min=1, max=1000, description=words("sheet"), layout={"width": "110px"}
        )
        self._remarks = widgets.HTML()
        self._button.observe(lambda _: act(self._receive), "value")
        for control in (self.decimal, self.layout, self._sheet):
            control.observe(lambda _: act(self._read), "value")
            show(control, False)
        self.controls = row(widgets, [self._button, self.decimal, self.layout, self._sheet])
        self.box = widgets.VBox([self.controls, self._remarks]).add_class("kit-upload")

    def forget(self) -> None:
        """The file is no longer what the page shows, so the choices made for it end too."""
        if self.file is not None:
            self.file, self._remarks.value = None, ""
            self.decimal.value = self.layout.value = ""
            show(self._sheet, False)

    def _receive(self) -> None:
        if self._button.value:
            self.file = self._button.value[0]
            self.decimal.value, self.layout.value, self._sheet.value = "", "", 1
            self._read()

    def _read(self) -> None:
        if self.file is None:
            return
        remarks, self.columns, several = Remarks(), (), True
        with remarks.listening():
            table = read_table(
                self.file,
                sheet=self._sheet.value - 1,
                decimal=self.decimal.value or None,
                layout=self.layout.value or None,
            )
            several = len(table.sheets) > 1
            if self._take:
                self._take(table)
            self.columns = table.columns
        if self.columns:
            found = words(
                "copied" if self._take else "found",
                file=quoted(self.file["name"]),
                rows=len(table),
                names=listed(table.names),
            )
            notes = [note for note in table.notes if note not in remarks.warnings]
            remarks.said = "\n".join([found, *notes])
        show(self.decimal, True)
        show(self.layout, True)
        show(self._sheet, several)
        self._remarks.value = remarks_html(remarks)
