"""The controls of one variable. A card outlives its place in the formula: nothing typed is lost."""

from collections.abc import Callable, Iterable
from typing import Any

from kit.lab.tables.table import Column
from kit.notation.conventions import PRESETS, Convention
from kit.notation.language import text
from kit.notation.writing import write_percent
from kit.widgets.base import paragraph
from kit.widgets.calculation.entries import (
    CHOICES,
    FIELDS,
    INSTRUMENTS,
    MOST_SOURCES,
    SOURCES,
    Entry,
    SourceEntry,
    as_typed,
)
from kit.widgets.calculation.outcome import Remarks
from kit.widgets.calculation.report import remarks_html

Act = Callable[[Callable[[], None]], None]
"""Runs an action under the calculator's own settings, then brings the answers up to date."""


def words(key: str, **values: object) -> str:
    """One of the calculator's texts."""
    return text(f"widget_calculator.{key}", **values)


def field(widgets: Any, label: str, value: str, width: str, example: str = "") -> Any:
    """A line to type, under its label. It counts once Enter is pressed or the field is left."""
    layout = {"flex": width, "width": "auto"}
    return widgets.Text(
        value, description=label, placeholder=example, continuous_update=False, layout=layout
    )


def menu(widgets: Any, label: str, options: Iterable[Any], value: object, width: str) -> Any:
    """A list to pick from, under its label."""
    layout = {"flex": width, "width": "auto"}
    return widgets.Dropdown(options=list(options), value=value, description=label, layout=layout)


def row(widgets: Any, children: Iterable[Any]) -> Any:
    """Controls side by side, which wrap on a narrow screen."""
    layout = {"flex_flow": "row wrap", "align_items": "flex-end"}
    return widgets.HBox(list(children), layout=layout)


def show(control: Any, shown: bool) -> None:
    """Hide a control, or bring it back as it was."""
    control.layout.display = None if shown else "none"


class Writing:
    """The two menus that say how results are written: the convention, and 95 % or not."""

    def __init__(self, widgets: Any, act: Act) -> None:
        self.convention = menu(widgets, words("convention.label"), [], None, "2 1 280px")
        self.p = menu(widgets, words("level.label"), [], None, "1 1 150px")
        for control in (self.convention, self.p):
            control.observe(lambda _: act(lambda: None), "value")

    def load(self, convention: Convention, p: float | None) -> None:
        options = [(words(f"convention.{name}"), preset) for name, preset in PRESETS.items()]
        if convention not in PRESETS.values():
            options.insert(0, (words("convention.own"), convention))
        self.convention.options = options
        self.convention.value = convention
        levels = [(write_percent(one, None), one) for one in sorted({0.95, p or 0.95})]
        self.p.options = [(words("level.none"), 0), *levels]
        self.p.value = p or 0


class Card:
    """A value or readings, a unit, an instrument and sources; then what the kit makes of them."""

    def __init__(self, widgets: Any, name: str, entry: Entry, act: Act) -> None:
        self._widgets, self._act = widgets, act
        self._value = field(widgets, words("value"), entry.value, "3 1 190px")
        self._unit = field(widgets, words("unit"), entry.unit, "1 1 80px")
        instruments = [(words(f"instrument.{kind or 'none'}"), kind) for kind in INSTRUMENTS]
        self._instrument = menu(
            widgets, words("instrument.label"), instruments, entry.instrument, "2 1 200px"
        )
        self._column = menu(widgets, words("column"), [], None, "1 1 150px")
        self._columns: tuple[Column, ...] = ()
        self._fields = {key: self._field(key, entry.fields.get(key, "")) for key in FIELDS}
        self._settings = row(widgets, [])
        self._lines: dict[Any, tuple[Any, Any, Any]] = {}
        self._sources = widgets.VBox()
        self._more = widgets.Button(
            description=words("add_source"), icon="plus", layout={"width": "auto"}
        )
        self._more.on_click(lambda _: act(lambda: self._add(SourceEntry())))
        self._remarks = widgets.HTML(layout={"flex": "1 1 300px"})
        self._refusal = Remarks()
        self._column.observe(lambda _: act(self._take_column), "value")
        self._watch(self._value, self._unit, self._instrument, *self._fields.values())
        for source in entry.sources or (() if entry.value else (SourceEntry(),)):
            self._add(source)
        title = widgets.HTML(
            paragraph(name, "font-size:1.3em;font-weight:600;overflow-wrap:anywhere"),
            layout={"flex": "0 0 64px", "margin": "20px 2px 0 2px"},
        )
        first = row(widgets, [self._value, self._unit, self._instrument, self._column])
        last = widgets.HBox([self._remarks, self._more], layout={"flex_flow": "row wrap"})
        body = widgets.VBox([first, self._settings, self._sources, last], layout={"flex": "1 1 0"})
        self.box = widgets.HBox([title.add_class("kit-name"), body]).add_class("kit-card")

    def _watch(self, *controls: Any) -> None:
        for control in controls:
            control.observe(lambda _: self._act(lambda: None), "value")

    def _field(self, key: str, typed: str) -> Any:
        label = words(f"field.{key}")
        if key in CHOICES:
            return menu(self._widgets, label, CHOICES[key], typed or CHOICES[key][0], "0 1 135px")
        return field(self._widgets, label, typed, "0 1 135px")

    def _add(self, source: SourceEntry) -> None:
        widgets = self._widgets
        kinds = [(words(f"source.{kind}"), kind) for kind in SOURCES]
        controls = (
            menu(widgets, words("source.label"), kinds, source.kind, "3 1 250px"),
            field(widgets, "", source.size, "1 1 130px"),
            field(widgets, words("source.name"), source.name, "1 1 130px"),
        )
        remove = widgets.Button(
            icon="times", tooltip=words("remove_source"), layout={"width": "34px"}
        )
        line = row(widgets, [*controls, remove]).add_class("kit-source")
        remove.on_click(lambda _: self._act(lambda: self._remove(line)))
        self._watch(*controls)
        self._lines[line] = controls
        self._sources.children = list(self._lines)

    def _remove(self, line: Any) -> None:
        self._lines.pop(line, None)
        self._sources.children = list(self._lines)

    def offer(self, columns: tuple[Column, ...]) -> None:
        """Let the readings be picked among the columns of an uploaded file."""
        if columns is not self._columns:
            self._columns = columns
            self._column.value = None
            self._column.options = [(column._heading, at) for at, column in enumerate(columns)]
            self._column.value = None

    def _take_column(self) -> None:
        if self._column.value is None:
            return
        column, self._refusal = self._columns[self._column.value], Remarks()
        with self._refusal.listening():
            self._value.value = as_typed(column)
            self._unit.value = column.unit or self._unit.value

    def entry(self) -> Entry:
        """What the controls hold."""
        sources = (SourceEntry(*(one.value for one in line)) for line in self._lines.values())
        return Entry(
            self._value.value,
            self._unit.value,
            self._instrument.value,
            {key: control.value for key, control in self._fields.items()},
            tuple(sources),
        )

    def update(self, remarks: Remarks) -> None:
        """Show the fields that the instrument has, and what is said of the variable."""
        kind = self._instrument.value
        instrument, chemical = INSTRUMENTS[kind], kind == "molar_mass"
        self._settings.children = [self._fields[key] for key in instrument.fields]
        for key in set(instrument.fields) - set(CHOICES):
            self._fields[key].placeholder = "" if key in instrument.needed else words("optional")
        self._value.description = words("compound" if chemical else "value")
        self._value.placeholder = "CH3COOH" if chemical else words("value_example")
        self._unit.placeholder = instrument.unit
        for control in (self._unit, self._sources):
            show(control, not chemical)
        show(self._column, bool(self._columns) and not chemical)
        show(self._more, not chemical and len(self._lines) < MOST_SOURCES)
        for law, size, _ in self._lines.values():
            size.description = words(f"size.{law.value}")
            size.placeholder = "" if law.value in ("drops", "thermal") else words("size_example")
        self._remarks.value = remarks_html(self._refusal) + remarks_html(remarks)
        self._refusal = Remarks()
