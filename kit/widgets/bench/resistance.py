"""A resistance, by ohmmeter.

The meter is zeroed with its leads joined, so a contact may read either side of the truth. The
fault is a worn lead, whose resistance adds to every reading.
"""

from kit.plots.style import ORANGE, RED
from kit.widgets.bench.experiment import Experiment, Instrument, Method, Scene, Standard
from kit.widgets.bench.svg import BRASS, DARK, STEEL, animation, box, disc, display, label, line

_ENDS = ((238, DARK), (346, RED))
_YELLOW_VIOLET_BLACK_GOLD = ((274, "#f2d21b"), (284, "#7d3fb0"), (294, "#111"), (308, BRASS))


def _draw(scene: Scene) -> str:
    meter = _handheld if scene.instrument == "handheld" else _benchtop
    leads = line("M112 208C150 275 196 240 200 190S236 110 238 158", DARK, 4)
    leads += line("M146 208C215 225 170 90 270 84S346 120 346 158", RED, 4)
    sockets = disc(112, 208, 7, DARK, stroke="#fff") + disc(146, 208, 7, RED, stroke="#fff")
    end = _clip if scene.method.name == "clips" else _terminal
    return (
        meter(scene.display)
        + animation("cover", "from{opacity:1}" * scene.moving, ".6s")
        + leads
        + sockets
        + box(222, 222, 140, 10, "#e4e8ec", stroke=STEEL)
        + line("M238 222V200H346V222", STEEL, 3)
        + (_standard() if scene.on_standard else _resistor())
        + "".join(end(x, colour) for x, colour in _ENDS)
    )


def _handheld(reading: str) -> str:
    return (
        box(44, 40, 126, 192, ORANGE, rx=16, stroke="#0004")
        + box(52, 48, 110, 176, DARK, rx=10)
        + display(59, 62, 96, reading)
        + box(60, 63, 94, 28, "#d5e2c8", id="cover", opacity=0)
        + disc(107, 152, 28, "#222a33", stroke=STEEL, stroke_width=2)
        + line("M107 170V131", "#eef1f4", 6)
        + "".join(
            label(x, y, sign, 13, fill="#fff")
            for x, y, sign in ((70, 132, "V"), (107, 116, "Ω"), (144, 132, "A"))
        )
        + disc(78, 208, 6, "#111", stroke=STEEL)
    )


def _benchtop(reading: str) -> str:
    return (
        box(22, 226, 20, 7, DARK)
        + box(150, 226, 20, 7, DARK)
        + line("M14 128l14-18h136l14 18Z", DARK, 2, fill=STEEL)
        + box(12, 128, 168, 99, "#e4e8ec", rx=6, stroke=DARK, stroke_width=2)
        + display(24, 140, 144, reading, lit=True)
        + box(25, 141, 142, 28, "#10161c", id="cover", opacity=0)
        + "".join(box(24 + 25 * i, 179, 19, 9, ORANGE if i == 2 else STEEL) for i in range(6))
        + disc(34, 208, 8, DARK)
    )


def _resistor() -> str:
    bands = (box(x, 190, 5, 20, colour, rx=0) for x, colour in _YELLOW_VIOLET_BLACK_GOLD)
    return box(264, 189, 56, 22, "#e3c79a", rx=9, stroke="#0004") + "".join(bands)


def _standard() -> str:
    return (
        box(260, 178, 64, 44, BRASS, stroke="#8a6a1c")
        + box(268, 189, 48, 22, "#fff")
        + label(292, 205, "47 Ω", 13, font_weight="bold")
    )


def _clip(x: int, colour: str) -> str:
    jaws = line(f"M{x - 5} 182l3 23h4l3-23Z", DARK, fill=STEEL)
    return jaws + box(x - 7, 154, 14, 32, colour, rx=6)


def _terminal(x: int, colour: str) -> str:
    grooves = "".join(f"M{x + step} 177v12" for step in (-6, 0, 6))
    return (
        box(x - 4, 156, 8, 20, colour)
        + box(x - 7, 190, 14, 32, BRASS, stroke="#8a6a1c")
        + box(x - 12, 173, 24, 20, colour)
        + line(grooves, "#fff6", 2)
    )


RESISTANCE = Experiment(
    "resistance",
    symbol="R",
    unit="Ω",
    display_unit="Ω",
    spread=0.05,
    times=(210, 300, 480),
    instruments=(
        Instrument("handheld", 2, tolerance=0.08, fault=(0.35, 0.8), scatter=(0.003, 0.01)),
        Instrument(
            "benchtop",
            3,
            tolerance=0.02,
            fault=(0.35, 0.8),
            scatter=(0.001, 0.002),
            set_up_time=120,
            reading_time=4,
        ),
    ),
    methods=(Method("clips", 1, 5, (0.04, 0.16)), Method("screws", 1, 20, (0.02, 0.05))),
    standard=Standard(47.0, u=0.04, fetching_time=20),
    good_u=0.06,
    draw=_draw,
    faults_only_add=True,
)
