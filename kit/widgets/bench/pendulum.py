"""The period of a pendulum, by stopwatch or light gate.

A hand is late by the same time however many periods it counts, so counting more pays. The gate's
clock is out by a fraction, which counting more does not shrink.
"""

from kit.plots.style import BLUE, RED
from kit.widgets.bench.experiment import Experiment, Instrument, Method, Scene, Standard
from kit.widgets.bench.svg import BRASS, DARK, STEEL, animation, box, disc, display, line, shape


def _draw(scene: Scene) -> str:
    stand = (
        box(14, 224, 96, 9, DARK)
        + box(32, 14, 7, 211, STEEL)
        + box(26, 24, 126, 6, STEEL)
        + box(27, 19, 17, 16, DARK)
        + line("M96 196Q140 208 184 196", STEEL, stroke_dasharray="2 5")
    )
    bob = (
        line("M140 30V190", DARK, 3 if scene.on_standard else 1)
        + disc(140, 192, 14, BRASS if scene.on_standard else BLUE, stroke="#0004")
        + disc(135, 187, 4, "#fff7")
    )
    swing = "50%{transform:rotate(-9deg)}" * scene.moving
    swinging = animation("bob", swing, "2s ease-in-out 2") + shape(
        "g", bob, id="bob", style="transform-origin:140px 30px;transform:rotate(9deg)"
    )
    timer = _stopwatch if scene.instrument == "stopwatch" else _light_gate
    return stand + timer(scene.display) + swinging + disc(140, 28, 5, DARK)


def _stopwatch(reading: str) -> str:
    def button(angle: int, colour: str) -> str:
        return box(281, 88, 18, 16, colour, transform=f"rotate({angle} 290 166)")

    return (
        line("M290 100C262 52 330 44 292 100", RED, 2)
        + button(-38, STEEL)
        + button(38, RED)
        + disc(290, 166, 66, DARK)
        + disc(290, 166, 58, "#eef1f4")
        + "".join(
            line("M290 112v6", STEEL, 2, transform=f"rotate({angle} 290 166)")
            for angle in range(0, 360, 30)
        )
        + display(244, 151, 92, reading)
    )


def _light_gate(reading: str) -> str:
    return (
        line("M146 227C186 238 196 200 228 210", DARK, 2)
        + line("M128 200V218H152V184", DARK, 7)
        + box(135, 218, 10, 14, DARK)
        + line("M128 200L152 184", RED, 2, stroke_dasharray="3 3")
        + box(224, 156, 140, 76, "#e4e8ec", rx=8, stroke=DARK, stroke_width=2)
        + display(236, 167, 116, reading, lit=True)
        + disc(248, 215, 7, RED)
        + disc(270, 215, 7, STEEL)
        + box(316, 210, 36, 10, DARK)
    )


PENDULUM = Experiment(
    "pendulum",
    symbol="T",
    unit="s",
    display_unit="s",
    spread=0.04,
    times=(210, 360, 600),
    instruments=(
        Instrument("stopwatch", 2, tolerance=0, fault=(0.2, 0.35), scatter=(0.04, 0.09)),
        Instrument(
            "light_gate",
            3,
            tolerance=0.003,
            fault=(0.01, 0.018),
            relative=True,
            scatter=(0.002, 0.008),
            set_up_time=120,
        ),
    ),
    # No two releases are quite alike, which changes each period by about a millisecond.
    methods=tuple(Method(str(n), n, 4 + 2 * n, (0.0005 * n, 0.0015 * n)) for n in (1, 10, 20)),
    standard=Standard(2.0, u=0.002, fetching_time=20),
    good_u=0.005,
    draw=_draw,
)
