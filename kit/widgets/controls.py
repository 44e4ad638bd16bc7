"""The controls of a widget, described without ipywidgets so that a still figure needs none."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kit.notation.errors import error, quoted
from kit.notation.reading import as_number
from kit.notation.writing import with_unit, write_count, write_number

_LABEL = {"description_width": "initial"}


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`, by `step`, or among `stops`; whole if those all are."""

    label: str
    low: float = 0
    high: float = 1
    step: float = 1
    unit: str = ""
    stops: tuple[float, ...] = ()

    def values(self) -> tuple[float, ...]:
        count = round((self.high - self.low) / self.step)
        return self.stops or tuple(round(self.low + i * self.step, 12) for i in range(count + 1))

    def checked(self, name: str, given: object) -> float:
        values, number = self.values(), as_number(given, name)
        if all(type(value) is int for value in values):
            if not number.is_integer():
                raise error("widgets.not_whole", name=name, given=quoted(given))
            number = int(number)
        if not values[0] <= number <= values[-1]:
            raise error(
                "widgets.range", name=name, given=quoted(given), low=values[0], high=values[-1]
            )
        return number

    def options(self, value: float) -> list[tuple[str, float]]:
        """Its positions, with any value that was asked for between two of them."""
        return [
            (with_unit(write_count(x) if isinstance(x, int) else write_number(x), self.unit), x)
            for x in sorted({*self.values(), value})
        ]

    def build(self, widgets: Any, value: float) -> Any:
        # A selection, because the browser writes a FloatSlider's readout with a decimal point.
        return widgets.SelectionSlider(
            options=self.options(value),
            value=value,
            description=self.label,
            style={"description_width": "40%"},
            layout={"width": "auto", "max_width": "680px"},
        )


@dataclass(frozen=True)
class Choice:
    """One of a few options, as a row of buttons or a menu; `options` maps values to labels."""

    label: str
    options: Mapping[Any, str]
    menu: bool = False

    def checked(self, name: str, given: object) -> Any:
        if not any(given == option for option in self.options):
            listed = ", ".join(map(quoted, self.options))
            raise error("input.not_an_option", what=name, given=quoted(given), options=listed)
        return given

    def build(self, widgets: Any, value: object) -> Any:
        options = [(label, option) for option, label in self.options.items()]
        kind = widgets.Dropdown if self.menu else widgets.ToggleButtons
        style = _LABEL if self.menu else {**_LABEL, "button_width": "auto"}
        layout = {"width": "max-content", "max_width": "99%"}
        return kind(
            options=options, value=value, description=self.label, style=style, layout=layout
        )


@dataclass(frozen=True)
class Toggle:
    """A box to tick."""

    label: str

    def checked(self, name: str, given: object) -> bool:
        if not isinstance(given, bool):
            raise error("input.not_a_flag", what=name, given=quoted(given))
        return given

    def build(self, widgets: Any, value: bool) -> Any:
        return widgets.Checkbox(
            value, description=self.label, indent=False, layout={"width": "auto"}
        )


@dataclass(frozen=True)
class Field:
    """A line to type. It counts once Enter is pressed or the field is left."""

    label: str
    example: str = ""

    def checked(self, name: str, given: object) -> str:
        return str(given)

    def build(self, widgets: Any, value: str) -> Any:
        return widgets.Text(
            value,
            description=self.label,
            placeholder=self.example,
            continuous_update=False,
            style=_LABEL,
            layout={"width": "auto", "max_width": "480px"},
        )


@dataclass(frozen=True)
class Button:
    """Calls the widget's `_pressed` with its name."""

    label: str

    def build(self, widgets: Any) -> Any:
        return widgets.Button(description=self.label, layout={"width": "auto"})


Setting = Slider | Choice | Toggle | Field
Control = Setting | Button
