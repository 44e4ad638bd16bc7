"""A widget's frame, beside the same picture on a new figure."""

import io
import itertools
from collections.abc import Callable, Iterator

import kit
from benchmarks.timing import Race, medians
from kit.widgets.base import Widget
from kit.widgets.canvas import Canvas
from kit.widgets.controls import Button, Choice, Slider

FRAMES = 12


def moves(widget: Widget) -> dict[str, Callable[[], None]]:
    """For each slider, a drag from end to end; with no slider, its choices or buttons in turn."""

    def cycle(name: str, values: list[object]) -> Callable[[], None]:
        following = itertools.cycle(values)
        return lambda: widget.set(**{name: next(following)})

    sliders, others = {}, {}
    for name, control in widget._controls.items():
        if isinstance(control, Slider):
            stops = control.values()
            places = sorted({round(i * (len(stops) - 1) / (FRAMES - 1)) for i in range(FRAMES)})
            sliders[name] = cycle(name, [stops[place] for place in places])
        elif isinstance(control, Choice):
            others[name] = cycle(name, list(control.options))
        elif isinstance(control, Button):
            others[name] = lambda name=name: widget.press(name)
    return sliders or others


def race(name: str, control: str) -> Race:
    live, rebuilt = (getattr(kit.widgets, name)() for _ in range(2))
    live.view  # noqa: B018 - from now on, each move sends a picture
    move = moves(rebuilt)[control]

    def new_figure() -> None:
        """What a function under `interact` does, and then the notebook's inline backend."""
        rebuilt._canvas = Canvas(rebuilt._size)
        rebuilt._draw(rebuilt._canvas)
        move()
        rebuilt.figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")

    times = medians(moves(live)[control], new_figure, rounds=FRAMES)
    return Race(f"Widget `{name}`", "A new figure", *times)


def redraws() -> Iterator[Race]:
    """Each widget's worst control."""
    for name in sorted(set(kit.widgets.__all__) - {"quiz", "calculator"}):
        races = (race(name, control) for control in moves(getattr(kit.widgets, name)()))
        yield min(races, key=lambda one: one.theirs / one.ours)
