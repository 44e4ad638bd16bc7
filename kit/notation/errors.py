"""The kit's one error and one warning, made for a reader who has never seen a traceback."""

import linecache
import sys
import warnings
from types import FrameType

from kit.notation.language import text

_PACKAGE = __file__.rpartition("notation")[0]
_LONGEST_QUOTE = 60
_WIDTH = 88


class KitError(ValueError):
    """Bad input. The message says what is wrong and what to type instead."""

    def _render_traceback_(self) -> list[str]:
        """What IPython shows in place of a traceback: the message and the user's own line."""
        lines = [f"\x1b[1;31mKitError\x1b[0m:{_on_its_own_lines(str(self))}"]
        step = self.__traceback__
        where = []
        while step is not None:
            if _is_cell(step.tb_frame):
                source = linecache.getline(step.tb_frame.f_code.co_filename, step.tb_lineno)
                where = [text("input.at_line", line=step.tb_lineno, source=source.strip())]
            step = step.tb_next
        return lines + where


class KitWarning(UserWarning):
    """A result was given, but there is a reason to doubt it."""


def error(key: str, /, **values: object) -> KitError:
    """The error whose message is at this key of the catalogue."""
    return KitError(text(key, **values))


def warn(key: str, /, **values: object) -> None:
    """Warn at the user's own line, each time: a cell run again must show its warning again."""
    frame = sys._getframe(1)
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
    usual = warnings.formatwarning
    # IPython's own frame is the caller when a cell's last value is shown.
    if _is_cell(frame) or frame.f_globals.get("__name__", "").startswith("IPython."):
        warnings.formatwarning = _without_a_path
    try:
        place = frame.f_code.co_filename, frame.f_lineno
        warnings.warn_explicit(text(key, **values), KitWarning, *place)
    finally:
        warnings.formatwarning = usual


def _without_a_path(
    message: object, category: type[Warning], filename: str, lineno: int, line: str | None = None
) -> str:
    """Under a cell, the name of the kernel's temporary file would only puzzle."""
    return f"{category.__name__}:{_on_its_own_lines(str(message))}\n"


def _on_its_own_lines(message: str) -> str:
    """A notebook would break a long line in the middle of a word."""
    import textwrap

    return "".join(f"\n{textwrap.fill(part, _WIDTH)}" for part in message.splitlines())


def quoted(thing: object) -> str:
    """What the user gave, short enough for a message."""
    try:
        shown = f'"{thing}"' if isinstance(thing, str) else "..." if thing is ... else str(thing)
    except ValueError:  # an integer of thousands of digits
        shown = "…"
    shown = " ".join(shown[: 4 * _LONGEST_QUOTE].split())
    return shown if len(shown) <= _LONGEST_QUOTE else shown[:_LONGEST_QUOTE] + "…"


def _is_cell(frame: FrameType) -> bool:
    name = frame.f_code.co_filename
    return frame.f_globals.get("__name__") == "__main__" and (
        "ipykernel" in name or name.startswith(("<ipython", "<basthon"))
    )
