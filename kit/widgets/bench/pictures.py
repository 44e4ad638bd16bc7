"""The bench with its readings, and the true value against what was stated."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

from matplotlib.ticker import MaxNLocator

from kit.notation.writing import with_unit, write_number
from kit.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PALETTE, RED
from kit.widgets.bench.experiment import Experiment, Scene
from kit.widgets.bench.round import Round, Series, Setting
from kit.widgets.bench.score import Result
from kit.widgets.bench.svg import APPARATUS, WIDTH, box, disc, label, line, picture
from kit.widgets.bench.words import about, duration, name_of, say

_LEFT, _RIGHT = APPARATUS[0] + 26, WIDTH - 20
_LAST_ROUNDS = 15
_FARTHEST = 4

_Place = Callable[[float], float]


def colour_of(experiment: Experiment, setting: Setting) -> str:
    """A series and its check against the standard share a colour."""
    row = experiment.instruments.index(setting.instrument) * len(experiment.methods)
    return PALETTE[row + experiment.methods.index(setting.method)]


def bench_picture(played: Round, setting: Setting, moving: bool) -> str:
    """The apparatus as it is set, the time that is left, and a dot for each reading."""
    experiment, (instrument, method, on_standard) = played.experiment, setting
    series = played.series.get(setting)
    digits = write_number(series.readings[-1], decimals=instrument.decimals) if series else "– – –"
    shown = with_unit(digits, experiment.display_unit)
    width, height = APPARATUS
    shapes = (
        box(0, 0, width, height, "#edf4f9", rx=0)
        + box(0, 232, width, height - 232, "#d9b98c", rx=0)
        + box(0, 232, width, 4, "#c5a272", rx=0)
        + experiment.draw(Scene(instrument.name, method, on_standard, shown, moving))
        + label(width - 8, 253, say("simulated"), 11, text_anchor="end", fill="#5b4526")
        + _clock(played)
        + _readings(played, on_standard=False, top=56)
        + _readings(played, on_standard=True, top=164)
    )
    return picture(shapes, height, f"{name_of(experiment, instrument)}, {shown}")


def _clock(played: Round) -> str:
    share, width = played.time_left / played.time_allowed, _RIGHT - _LEFT
    return (
        label(_LEFT, 20, say("time"), 13, text_anchor="start")
        + label(_RIGHT, 20, duration(played.time_left), 16, text_anchor="end", font_weight="bold")
        + box(_LEFT, 27, width, 9, "#e3e7eb")
        + box(_LEFT, 27, width * share, 9, GREEN if share > 0.2 else RED)
    )


def _readings(played: Round, on_standard: bool, top: int) -> str:
    experiment, base = played.experiment, top + 70
    unit = experiment.display_unit if on_standard else experiment.unit
    title = about(experiment, "standard" if on_standard else "measurand")
    shapes = label(_LEFT, top, f"{title} ({unit})", text_anchor="start", font_weight="bold")
    rows = [one for one in played.series.values() if one.setting.on_standard == on_standard]
    if not rows:
        empty = label((_LEFT + _RIGHT) / 2, top + 44, say("no_reading"), fill=GREY)
        return shapes + empty + line(f"M{_LEFT} {base}H{_RIGHT}", "#ccc")
    certified = [experiment.standard.value] * on_standard
    values = [value for one in rows for value in one.values] + certified
    margin = max((max(values) - min(values)) * 0.08, experiment.good_u)
    place, axis = _axis(min(values) - margin, max(values) + margin, _LEFT, _RIGHT, base)
    for value in certified:
        shapes += line(f"M{place(value):.1f} {top + 20}V{base}", INK, stroke_dasharray="3 3")
        x = min(max(place(value), _LEFT + 24), _RIGHT - 24)
        shapes += label(x, top + 15, say("certified"), 10)
    room = 50 / len(rows)
    for index, series in enumerate(rows):
        colour = colour_of(experiment, series.setting)
        shapes += _dots(series, place, base - 6 - index * room, room - 7, colour)
    return shapes + axis


def _dots(series: Series, place: _Place, floor: float, room: float, colour: str) -> str:
    """Readings that would hide each other are piled up."""
    columns = [round(place(value) / 6) for value in series.values]
    rise = min(7, room / max(Counter(columns).values()))
    heights = (columns[:index].count(column) for index, column in enumerate(columns))
    return "".join(
        disc(place(value), floor - rise * height, 3.6, colour, stroke="#fff", stroke_width=0.6)
        for value, height in zip(series.values, heights, strict=True)
    )


def _axis(low: float, high: float, left: int, right: int, y: int) -> tuple[_Place, str]:
    def place(value: float) -> float:
        return left + (value - low) / (high - low) * (right - left)

    ticks = [float(one) for one in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)]
    decimals = max(0, -math.floor(math.log10(ticks[1] - ticks[0]) + 0.01))
    return place, line(f"M{left} {y}H{right}", GREY) + "".join(
        line(f"M{place(tick):.1f} {y}v4", GREY)
        + label(place(tick), y + 16, write_number(tick, decimals=decimals), 11)
        for tick in ticks
        if low <= tick <= high
    )


def reveal_picture(experiment: Experiment, results: Sequence[Result]) -> str:
    """The last round, and beside it the gap of each round, counted in its own u."""
    shapes = _last_round(experiment, results[-1]) + _rounds(results)
    return picture(shapes, 170, say("picture.description"))


def _last_round(experiment: Experiment, result: Result) -> str:
    value, u, base = result.value, result.u, 134
    low, high = min(value - 3.2 * u, result.truth), max(value + 3.2 * u, result.truth)
    margin = (high - low) * 0.12
    place, shapes = _axis(low - margin, high + margin, 16, APPARATUS[0] - 10, base)

    def bell(k: float) -> str:
        steps = (k * step / 24 for step in range(-24, 25))
        points = (
            f"{place(value + z * u):.1f} {base - 84 * math.exp(-z * z / 2):.1f}" for z in steps
        )
        return f"M{place(value - k * u):.1f} {base}L{'L'.join(points)}V{base}"

    truth, side = place(result.truth), 1 if result.z > 0 else -1
    # Away from the true value's line, unless that is far off and the edge is near.
    anchor = "middle" if abs(result.z) > _FARTHEST else "start" if side > 0 else "end"
    yours = label(place(value) + 6 * side, 43, say("picture.yours"), fill=BLUE, text_anchor=anchor)
    return (
        shapes
        + "".join(line(bell(k), "none", fill=f"{BLUE}33") for k in (1, 2))
        + line(bell(3.2), BLUE, 1.5)
        + line(f"M{truth:.1f} 24V{base}", RED, 2.5)
        + label(truth, 18, say("picture.truth"), fill=RED, font_weight="bold")
        + yours
        + label(APPARATUS[0] / 2, 166, f"{experiment.symbol} ({experiment.unit})")
    )


def _rounds(results: Sequence[Result]) -> str:
    left, middle, step = _LEFT + 20, 80, 13
    shapes = label(_RIGHT, 14, say("picture.gaps"), text_anchor="end", font_weight="bold")
    for k in (1, 2):
        shapes += box(left, middle - k * step, _RIGHT - left, 2 * k * step, f"{BLUE}22", rx=0)
    for k, words in ((2, "+2u"), (1, "+u"), (0, "0"), (-1, "−u"), (-2, "−2u")):
        shapes += label(left - 5, middle - k * step + 4, words, 11, text_anchor="end")
    shapes += line(f"M{left} {middle}H{_RIGHT}", RED, 1.5)
    shown = list(enumerate(results, start=1))[-_LAST_ROUNDS:]
    for index, (number, result) in enumerate(shown):
        x = left + (index + 0.5) * (_RIGHT - left) / max(len(shown), 6)
        y = middle - step * min(max(result.z, -_FARTHEST), _FARTHEST)
        if abs(result.z) > _FARTHEST:
            shapes += label(x, y + 4, "▲" if result.z > 0 else "▼", fill=ORANGE)
        else:
            shapes += disc(x, y, 4.5, BLUE if abs(result.z) <= 2 else ORANGE, stroke="#fff")
        shapes += label(x, 150, str(number), 11)
    return shapes + label((left + _RIGHT) / 2, 166, say("picture.round"))
