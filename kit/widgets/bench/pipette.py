"""The volume that a pipette delivers, by weighing its water.

Each delivery scatters, so the finer balance gains little but its tolerance, and it is slow.
"""

import math

from kit.plots.style import RED, SKY
from kit.widgets.bench.experiment import Experiment, Instrument, Method, Scene, Standard
from kit.widgets.bench.svg import BRASS, DARK, GLASS, STEEL, animation, box, disc, display, line


def _draw(scene: Scene) -> str:
    analytical = scene.instrument == "analytical"
    body = (
        box(112, 226, 16, 7, DARK)
        + box(252, 226, 16, 7, DARK)
        + line("M110 182H270L282 227H98Z", DARK, 2, fill="#e4e8ec" if analytical else "#f6efe0")
        + box(182, 175, 16, 7, DARK)
        + box(128, 171, 124, 5, STEEL)
        + display(130, 190, 120, scene.display, lit=analytical)
        + disc(116, 207, 6, STEEL)
        + disc(264, 207, 6, RED)
    )
    shield = box(114, 84, 152, 98, "#cfe6f544", stroke=GLASS, stroke_width=2)
    shield += line("M124 122l22-26M124 138l34-42", "#fff", 3) + box(254, 124, 4, 20, DARK)
    bottle = line("M26 232V176q0-12 14-16v-12h20v12q14 4 14 16v56Z", GLASS, 2, fill="#fff9")
    bottle += box(28, 188, 44, 43, f"{SKY}88") + box(37, 141, 26, 9, DARK)
    count = scene.method.count
    if scene.on_standard:
        weights = "".join(_weight(190 + 23 * (i - (count - 1) / 2)) for i in range(count))
        load = weights + _beaker(327, 225, 0)
    else:
        load = _beaker(190, 171, 6 + 6 * count) + _pipette(scene.moving)
    stand = box(360, 14, 6, 212, STEEL) + box(296, 225, 78, 8, DARK) + box(192, 44, 178, 5, STEEL)
    stand += box(183, 43, 14, 7, DARK) + box(355, 39, 16, 15, DARK)
    return bottle + stand + body + load + shield * analytical


def _weight(x: float) -> str:
    edge = {"stroke": "#8a6a1c"}
    return (
        box(x - 3, 143, 6, 8, BRASS, **edge)
        + disc(x, 141, 5, BRASS, **edge)
        + box(x - 10, 149, 20, 22, BRASS, **edge)
        + box(x - 6, 152, 3, 16, "#fff7")
    )


def _beaker(x: int, base: int, level: int) -> str:
    marks = "".join(f"M{x + 12} {base - height}h8" for height in (12, 22, 32))
    return (
        box(x - 26, base - level - 1, 52, level, f"{SKY}aa")
        + line(f"M{x - 31} {base - 48}l4 4v39q0 4 4 4h46q4 0 4-4v-43", GLASS, 2)
        + line(marks, GLASS)
    )


def _pipette(moving: bool) -> str:
    glass = "M187 24V52q-7 5-7 12v22q0 7 7 12v14l2 12h2l2-12V98q7-5 7-12V64q0-7-7-12V24Z"
    falling = "to{transform:translateY(30px)}" * moving
    return (
        line(glass, GLASS, 1.5, fill=f"{SKY}77")
        + box(188, 24, 4, 16, "#fff", rx=0)
        + line("M184 40h12", DARK)
        + line("M184 66v18", "#fff", 2)
        + disc(190, 16, 12, RED)
        + box(185, 24, 10, 8, RED)
        + animation("drop", falling, ".45s ease-in 5")
        + disc(190, 130, 3, SKY, id="drop")
    )


PIPETTE = Experiment(
    "pipette",
    symbol="V",
    unit="mL",
    display_unit="g",
    # For water at 20 °C, in air, against steel weights: (1 − 0.0012/8)/(0.9982 − 0.0012) mL/g.
    factor=1.0029,
    spread=0.02,
    times=(300, 480, 900),
    instruments=(
        Instrument(
            "school",
            2,
            tolerance=0.001,
            fault=(0.004, 0.008),
            relative=True,
            scatter=(0.001, 0.003),
            reading_time=4,
        ),
        Instrument(
            "analytical",
            4,
            tolerance=0.00002,
            fault=(0.002, 0.005),
            relative=True,
            scatter=(0.0001, 0.0003),
            set_up_time=60,
            reading_time=12,
        ),
    ),
    methods=tuple(
        Method(str(n), n, 4 + 12 * n, (0.008 * math.sqrt(n), 0.02 * math.sqrt(n))) for n in (1, 3)
    ),
    standard=Standard(10.0, u=0.001, fetching_time=30, time=6),
    good_u=0.007,
    draw=_draw,
)
