"""What the desk's pages share, and the small parts that they are all made of."""

import base64
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Any

from kit.grading.gradebook.results import Results
from kit.grading.gradebook.results_file import read_results
from kit.grading.reports.publishing import Published, publish
from kit.notation.errors import KitError, error
from kit.notation.language import language, text
from kit.notation.settings import configure
from kit.widgets.base import paragraph

LARGEST_DOWNLOAD = 30 * 2**20
"""A link holds its file, so that it works wherever the notebook runs."""
WIDE = {"width": "auto", "flex": "1 1 260px", "max_width": "520px"}
_TONES = {"good": "#009E73", "bad": "#D55E00", "plain": "#56B4E9"}


@dataclass
class State:
    root: Path
    widgets: Any
    solution: Path | None = None
    folder: Path | None = None
    class_list: Path | None = None
    results: Results | None = None
    notices: list[str] = field(default_factory=list)
    files: dict[str, Path] = field(default_factory=dict)
    language: str = field(default_factory=lambda: language().code)
    _once: list[str] = field(default_factory=list)

    def chosen_solution(self) -> Path:
        if self.solution is None:
            raise error("desk.no_solution")
        return self.solution

    def graded(self) -> tuple[Results, Path]:
        if self.results is None or self.folder is None:
            raise error("desk.not_graded")
        return self.results, self.folder

    def take(self, published: Published, folder: Path) -> Results:
        # Some things are said only once, and the teacher may be on another page at that moment.
        self._once = (self._once if folder == self.folder else []) + published.once
        self.results, self.files, self.folder = published.results, published.files, folder
        self.notices = list(dict.fromkeys(published.notices + self._once))
        return published.results

    def republish(self, change: Callable[[Results], Results] = lambda same: same) -> Results:
        """Bring the reports in line with what is on disk: `kit grade` may have run meanwhile."""
        results, folder = self.graded()
        return self.take(publish(change(read_results(folder) or results), folder), folder)

    def label(self, path: Path) -> str:
        """A path as JupyterLab's file browser shows it."""
        return (
            path.relative_to(self.root).as_posix() if path.is_relative_to(self.root) else str(path)
        )

    @contextmanager
    def guarded(self, status: Any) -> Iterator[None]:
        """Jupyter shows nothing of an error in a callback, so the desk must say it."""
        with configure(language=self.language):
            try:
                yield
            except KitError as trouble:
                status.value = said(str(trouble), "bad")
            except KeyboardInterrupt:
                status.value = said(text("desk.interrupted"), "bad")
            except Exception as trouble:
                status.value = said(text("desk.trouble", cause=repr(trouble)), "bad")

    def button(self, key: str, status: Any, act: Callable[[], object], **look: str) -> Any:
        """A button that is greyed while it works."""
        button = self.widgets.Button(description=text(key), layout={"width": "auto"}, **look)

        def pressed(_: object) -> None:
            button.disabled, status.value = True, ""
            with self.guarded(status):
                act()
            button.disabled = False

        button.on_click(pressed)
        return button

    def upload(
        self,
        accept: str,
        status: Any,
        act: Callable[[dict[str, bytes]], object],
        several: bool = True,
    ) -> Any:
        """A button that hands over the files chosen, by name."""
        upload = self.widgets.FileUpload(
            accept=accept,
            multiple=several,
            description=text("desk.upload"),
            layout={"width": "auto"},
        )

        def received(change: Any) -> None:
            if files := {file["name"]: bytes(file["content"]) for file in change.new}:
                upload.value = ()
                with self.guarded(status):
                    act(files)

        upload.observe(received, "value")
        return upload

    def line(self, key: str, *controls: Any) -> Any:
        """Controls after their label."""
        label = self.widgets.Label(text(key) if key else "", layout={"width": "150px"})
        return self.widgets.HBox([label, *controls], layout={"flex_flow": "row wrap"})

    def help(self, key: str) -> Any:
        return self.widgets.HTML(paragraph(text(key), "margin:0.4em 0;opacity:0.8;max-width:none"))

    def offer(self, menu: Any, paths: list[Path], chosen: Path | None, nothing: str) -> None:
        """Fill a menu with paths, under a first line that stands for none.

        That line's value is "": ipywidgets shows a blank menu for None.
        """
        listed = dict.fromkeys([*paths, *([chosen] if chosen else [])])
        options = ((text(nothing), ""), *((self.label(path), path) for path in listed))
        if tuple(menu.options) != options:
            menu.options = options
        menu.index = ["", *listed].index(chosen or "")


def said(words: str, tone: str = "plain") -> str:
    look = f"border-left:4px solid {_TONES[tone]};padding:0.2em 0.7em;margin:0.4em 0"
    return paragraph(words, f"{look};max-width:none;overflow-wrap:anywhere")


def download(path: Path) -> str:
    """A link that saves a file."""
    if path.stat().st_size > LARGEST_DOWNLOAD:
        return f"<b>{escape(text('desk.too_large', file=path.name))}</b>"
    address = f"data:application/octet-stream;base64,{base64.b64encode(path.read_bytes()).decode()}"
    look = "color:var(--jp-content-link-color,#0062a0);font-weight:600;text-decoration:underline"
    name = escape(path.name)
    return f'<a download="{name}" href="{address}" style="{look}">{name}</a>'
