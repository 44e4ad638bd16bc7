"""The few shapes that the bench's pictures are made of."""

import base64
from html import escape

from kit.plots.style import INK

WIDTH = 700
APPARATUS = (380, 260)
"""The width and the height in which an experiment draws itself. The table is at y = 232."""
STEEL, DARK, BRASS, GLASS = "#9aa5b1", "#39424e", "#d4a537", "#7d9bb0"

_STILL = "@media (prefers-reduced-motion:reduce){*{animation:none!important}}"


def shape(tag: str, inside: str = "", **attributes: object) -> str:
    """An element; ``stroke_width`` is written ``stroke-width``."""
    written = " ".join(
        f'{name.replace("_", "-")}="{round(value, 1) if isinstance(value, float) else value}"'
        for name, value in attributes.items()
    )
    return f"<{tag} {written}>{inside}</{tag}>"


def box(x: float, y: float, width: float, height: float, fill: str, **more: object) -> str:
    return shape("rect", "", x=x, y=y, width=width, height=height, fill=fill, **{"rx": 3, **more})


def disc(x: float, y: float, radius: float, fill: str, **more: object) -> str:
    return shape("circle", "", cx=x, cy=y, r=radius, fill=fill, **more)


def line(path: str, colour: str, width: float = 1, **more: object) -> str:
    look = {"fill": "none", "stroke_linecap": "round", "stroke_linejoin": "round", **more}
    return shape("path", "", d=path, stroke=colour, stroke_width=width, **look)


def label(x: float, y: float, words: str, size: int = 12, **more: object) -> str:
    look = {"fill": INK, "text_anchor": "middle", **more}
    return shape("text", escape(words), x=x, y=y, font_size=size, **look)


def display(x: float, y: float, width: float, reading: str, lit: bool = False) -> str:
    """An instrument's screen, 30 high: liquid crystals, or lit digits."""
    ground, ink = ("#10161c", "#6ff0c8") if lit else ("#d5e2c8", "#1c2618")
    font = {"font_family": "Consolas,Menlo,monospace", "font_weight": "bold", "fill": ink}
    return box(x, y, width, 30, ground, stroke="#0005") + label(
        x + width - 6, y + 21, reading, 17, text_anchor="end", **font
    )


def animation(name: str, frames: str, timing: str) -> str:
    """The style that moves the element whose id is `name`."""
    return f"<style>@keyframes {name}{{{frames}}}#{name}{{animation:{name} {timing}}}</style>"


def picture(shapes: str, height: int, description: str) -> str:
    """As an image, which keeps its styles to itself and which no notebook strips."""
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
        f'font-family="Segoe UI,Helvetica,Arial,sans-serif"><style>{_STILL}</style>'
        f"{box(0, 0, WIDTH, height, '#fff')}{shapes}</svg>"
    )
    source = base64.b64encode(drawing.encode()).decode("ascii")
    return (
        f'<img alt="{escape(description)}" width="{WIDTH}" height="{height}" '
        'style="display:block;max-width:100%;height:auto;border-radius:8px" '
        f'src="data:image/svg+xml;base64,{source}">'
    )
