"""What all widgets share: controls, a figure, and a sentence that states its numbers."""

import base64
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property, partial
from html import escape
from typing import Any

from matplotlib.figure import Figure

from kit.notation.conventions import one_of
from kit.notation.display import NO_MATH
from kit.notation.errors import error
from kit.notation.language import language
from kit.notation.settings import configure, convention
from kit.plots.style import SIZE
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Control, Setting, Slider

# On a narrow screen, a label wraps where ipywidgets would cut it short.
_LOOK = (
    "<style>.kit-widget .widget-inline-hbox{height:auto;min-height:28px;align-items:center}"
    ".kit-widget .widget-inline-hbox .widget-label"
    "{text-align:left;white-space:normal;height:auto;line-height:1.3}</style>"
)


def ipywidgets_if_any() -> Any:
    """The ipywidgets module, or None where the kernel has none."""
    try:
        import ipywidgets
    except ImportError:
        return None
    return ipywidgets


def paragraph(words: str, css: str = "") -> str:
    """Text as HTML, with its line breaks."""
    look = f"line-height:1.45;max-width:700px;white-space:pre-line;{css}"
    return f'<div class="{NO_MATH}" style="{look}">{escape(words)}</div>'


def picture(png: bytes, inches: float) -> str:
    """A figure of that width as HTML."""
    look, data = f"width:{100 * inches:.0f}px;max-width:100%", base64.b64encode(png).decode("ascii")
    return f'<img alt="" style="{look}" src="data:image/png;base64,{data}">'


class Interactive(ABC):
    """Live where there is ipywidgets, still elsewhere.

    It keeps the language and the convention that were in force when it was made.
    """

    def __init__(self) -> None:
        self._language, self._convention = language().code, convention()

    def _own_settings(self) -> AbstractContextManager[object]:
        if (self._language, self._convention) == (language().code, convention()):
            return nullcontext()
        return configure(self._language, self._convention)

    @abstractmethod
    def _build(self, widgets: Any) -> Any:
        """Its box of ipywidgets."""

    @abstractmethod
    def _still(self) -> str:
        """Its HTML where nothing can move."""

    @cached_property
    def view(self) -> Any:
        """The ipywidgets box, to place in a layout of your own."""
        widgets = ipywidgets_if_any()
        if widgets is None:
            raise error("widgets.no_ipywidgets")
        with self._own_settings():
            return self._build(widgets)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        live = self.view._repr_mimebundle_(**options) if ipywidgets_if_any() else {}
        return {**live, "text/plain": repr(self)}

    def _repr_html_(self) -> str | None:
        if ipywidgets_if_any():
            return None
        with self._own_settings():
            return self._still()


class Widget(Interactive):
    """Controls, one figure whose artists are updated in place, and a sentence.

    A frame is drawn within the control's own callback. The browser sends a control's next value
    only once the kernel has dealt with the last, so a dragged slider never queues stale frames.
    """

    _size = SIZE

    def __init__(self, controls: Mapping[str, Control], **settings: object) -> None:
        """`settings` holds the first value of each control but the buttons."""
        super().__init__()
        self._controls = controls
        self._values = self._checked(settings)
        self._live: dict[str, Any] = {}
        self._syncing = False
        self._canvas = Canvas(self._size)
        self._draw(self._canvas)
        self._sentence = self._update()

    @abstractmethod
    def _draw(self, canvas: Canvas) -> None:
        """Make the axes and all the artists, once; pass those that change to `canvas.moving`."""

    @abstractmethod
    def _update(self) -> str:
        """Bring the moving artists in line with `self._values`, and return the sentence."""

    def _pressed(self, button: str) -> None:
        """Act on a button, perhaps by changing `self._values`; an update follows."""
        raise NotImplementedError(button)

    @property
    def figure(self) -> Figure:
        """The matplotlib figure, as it is now."""
        return self._canvas.figure

    @property
    def sentence(self) -> str:
        """What is written under the figure."""
        return self._sentence

    @property
    def settings(self) -> dict[str, Any]:
        """The value of each control."""
        return dict(self._values)

    def set(self, **settings: object) -> None:
        """Move controls, as a reader would."""
        with self._own_settings():
            self._values.update(self._checked(settings))
            self._refresh()

    def press(self, button: str) -> None:
        """Press a button, as a reader would."""
        buttons = [name for name, control in self._controls.items() if isinstance(control, Button)]
        with self._own_settings():
            self._pressed(one_of(button, buttons, "button"))
            self._refresh()

    def _checked(self, settings: Mapping[str, object]) -> dict[str, Any]:
        known = {name: c for name, c in self._controls.items() if isinstance(c, Setting)}
        return {
            name: known[one_of(name, known, "set")].checked(name, given)
            for name, given in settings.items()
        }

    def _refresh(self) -> None:
        self._sentence = self._update()
        if not self._live:
            return
        self._syncing = True
        try:
            for name, value in self._values.items():
                control, live = self._controls[name], self._live[name]
                if live.value != value:
                    if isinstance(control, Slider):
                        live.options = control.options(value)
                    live.value = value
        finally:
            self._syncing = False
        self._image.value = self._canvas.png()
        self._caption.value = _LOOK + paragraph(self._sentence, "min-height:4.4em")

    def _moved(self, name: str, change: Any) -> None:
        if not self._syncing:
            self.set(**{name: change.new})

    def _build(self, widgets: Any) -> Any:
        rows, buttons = [], []
        for name, control in self._controls.items():
            if isinstance(control, Button):
                self._live[name] = live = control.build(widgets)
                live.on_click(lambda _, name=name: self.press(name))
                buttons.append(live)
            else:
                self._live[name] = live = control.build(widgets, self._values[name])
                live.observe(partial(self._moved, name), "value")
                rows.append(live)
        if buttons:
            rows.append(widgets.HBox(buttons, layout={"flex_flow": "row wrap"}))
        layout = {"width": f"{100 * self._size[0]:.0f}px", "max_width": "99%", "height": "auto"}
        self._image, self._caption = widgets.Image(format="png", layout=layout), widgets.HTML()
        self._refresh()
        return widgets.VBox([*rows, self._image, self._caption]).add_class("kit-widget")

    def _still(self) -> str:
        return picture(self._canvas.png(), self._size[0]) + paragraph(self._sentence)

    def __repr__(self) -> str:
        return self._sentence
