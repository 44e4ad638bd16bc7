"""Once ``kit.py`` is unpacked: lay out its data, and have Basthon show what Jupyter would."""

import builtins
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any


def start(data: Path, places: Sequence[str]) -> None:
    """`data` holds a file for each of the `places`, named after its rank."""
    basthon: Any = sys.modules.get("basthon")
    import_module("kit").__all__.remove("grading_desk")  # or "from kit import *" would fail
    for number, place in enumerate(map(Path, places)):
        # A browser's files last as long as its page. On a real disk, stay in the notebook's folder.
        if (basthon or ".." not in place.parts) and not place.exists():
            with suppress(OSError):
                place.parent.mkdir(parents=True, exist_ok=True)
                place.write_bytes((data / str(number)).read_bytes())
    if basthon:
        vars(builtins).setdefault("display", basthon.display)
        _show_figures()


def _show_figures() -> None:
    import matplotlib
    from matplotlib._pylab_helpers import Gcf

    Gcf.figs.clear()  # a change of backend closes them, and Basthon's own cannot be closed
    matplotlib.use("module://kit.export.inside.backend")
