"""The bench's buttons and boxes, where there is ipywidgets."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from typing import TYPE_CHECKING, Any

from kit.notation.errors import KitError
from kit.plots.style import ORANGE
from kit.widgets.bench import page
from kit.widgets.bench.session import Session
from kit.widgets.bench.words import duration, name_of, say

if TYPE_CHECKING:
    from kit.widgets.bench.game import Bench

_SEVERAL = 5
_LOOK = """<style>
.kit-bench .widget-html-content{min-width:0;width:100%}
.kit-bench table{border-collapse:collapse;width:100%;table-layout:auto}
.kit-bench th{border-bottom:1px solid #999}
.kit-bench .widget-toggle-buttons{display:flex;margin:0 2px}
.kit-bench .widget-toggle-buttons .widget-label{flex:none;text-align:left;margin-top:2px}
.kit-bench .widget-toggle-button{margin-bottom:2px}
.kit-bench .widget-toggle-button.mod-active{background:#0072B2;color:#fff;box-shadow:none}
.kit-bench .jupyter-button{border-radius:5px}
</style>"""


class Screen:
    """Each control calls a method of the bench, which then has the whole screen shown again."""

    def __init__(
        self,
        widgets: Any,
        bench: "Bench",
        experiments: dict[str, str],
        own_settings: Callable[[], AbstractContextManager[object]],
    ) -> None:
        self._widgets, self._own_settings, self._showing = widgets, own_settings, False
        self._round: object = None
        self._choices = {
            name: self._choice(name, bench) for name in ("experiment", "instrument", "method")
        }
        self._choices["experiment"].options = [(words, name) for name, words in experiments.items()]
        self._readers = {
            (False, 1): self._button(bench.measure, "primary"),
            (False, _SEVERAL): self._button(partial(bench.measure, _SEVERAL), "primary"),
            (True, 1): self._button(bench.check),
        }
        self._value, self._u = (widgets.Text(style={"description_width": "initial"}) for _ in "xu")
        self._units = [widgets.Label(layout={"margin": "2px 10px 2px 2px"}) for _ in "xu"]
        self._state = self._button(lambda: bench.state(self._value.value, self._u.value), "success")
        self._next = self._button(bench.next_round, "primary")
        self._state.description, self._next.description = say("state"), say("next")
        for field in (self._value, self._u):
            field.layout.width = "165px"
            field.on_msg(lambda _, sent, __: sent.get("event") == "submit" and self._state.click())
        names = ("apparatus", "sheet", "readings", "problem", "reveal")
        self._html = {name: widgets.HTML() for name in names}
        self._advice = widgets.HTML(_LOOK + page.advice())
        self.view = self._laid_out()

    def _laid_out(self) -> Any:
        def row(*parts: Any) -> Any:
            return self._widgets.HBox(parts, layout={"flex_flow": "row wrap"})

        html, choices = self._html, self._choices
        parts = [
            choices["experiment"],
            html["apparatus"],
            choices["instrument"],
            choices["method"],
            html["sheet"],
            row(*self._readers.values()),
            html["readings"],
            row(self._value, self._units[0], self._u, self._units[1], self._state),
            html["problem"],
            self._advice,
            html["reveal"],
            self._next,
        ]
        return self._widgets.VBox(parts, layout={"max_width": "704px"}).add_class("kit-bench")

    def _choice(self, name: str, bench: "Bench") -> Any:
        def changed(change: Any) -> None:
            if not self._showing and self._round:
                self._act(partial(bench.choose, **{name: change.new}))

        style = {"description_width": "84px", "button_width": "auto"}
        choice = self._widgets.ToggleButtons(description=say(f"choose.{name}"), style=style)
        choice.observe(changed, "value")
        return choice

    def _button(self, act: Callable[[], object], style: str = "") -> Any:
        button = self._widgets.Button(button_style=style, layout={"width": "max-content"})
        # A double click sends its second press before the button is greyed.
        button.on_click(lambda _: None if button.disabled else self._act(act))
        return button

    def _act(self, act: Callable[[], object]) -> None:
        with self._own_settings():
            try:
                act()
            except KitError as problem:
                self._html["problem"].value = page.block(page.lines([str(problem)]), ORANGE)

    def show(self, session: Session, moving: bool = False) -> None:
        self._showing = True
        try:
            self._show_choices(session)
        finally:
            self._showing = False
        for (on_standard, count), button in self._readers.items():
            setting = session.setting._replace(on_standard=on_standard)
            key = "check" if on_standard else "once" if count == 1 else "several"
            time = duration(session.round.cost(setting, count))
            button.description = say(f"read.{key}", count=count, time=time)
            button.disabled = not session.allows(setting, count)
        self._show_boxes(session)
        self._html["apparatus"].value = page.apparatus(session, moving)
        self._html["sheet"].value = page.data_sheets(session, [session.setting.instrument])
        self._html["readings"].value = page.readings(session)
        self._html["problem"].value = ""
        self._html["reveal"].value = page.reveal(session)

    def _show_choices(self, session: Session) -> None:
        experiment, (instrument, method, _) = session.experiment, session.setting
        self._choices["experiment"].value = experiment.name
        for name, parts, chosen in (
            ("instrument", experiment.instruments, instrument),
            ("method", experiment.methods, method),
        ):
            options = tuple((name_of(experiment, one), one.name) for one in parts)
            if self._choices[name].options != options:
                self._choices[name].options = options
            self._choices[name].value = chosen.name

    def _show_boxes(self, session: Session) -> None:
        experiment, over = session.experiment, session.revealed
        if self._round is not session.round:
            self._round, self._value.value, self._u.value = session.round, "", ""
        self._value.description = f"{experiment.symbol} ="
        self._u.description = f"u({experiment.symbol}) ="
        self._value.placeholder, self._u.placeholder = say("your_value"), say("your_u")
        for unit in self._units:
            unit.value = experiment.unit
        self._value.disabled = self._u.disabled = self._state.disabled = over
        self._next.disabled = not over
        self._advice.layout.display = "none" if over else None
        self._next.layout.display = None if over else "none"
