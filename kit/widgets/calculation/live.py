"""What both live pages do when a control moves."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, Generic, TypeVar

_Entries = TypeVar("_Entries")
_Outcome = TypeVar("_Outcome")


class LivePage(ABC, Generic[_Entries, _Outcome]):
    """`submit` takes the entries and returns their outcome; `settings` gives the language."""

    box: Any

    def __init__(
        self,
        widgets: Any,
        entries: _Entries,
        submit: Callable[[_Entries], _Outcome],
        settings: Callable[[], AbstractContextManager[object]],
    ) -> None:
        self._widgets, self._entries = widgets, entries
        self._submit, self._settings = submit, settings
        self._busy = False
        self._build(widgets)
        self.load(entries)

    @abstractmethod
    def _build(self, widgets: Any) -> None:
        """Make the controls, and `box`."""

    @abstractmethod
    def load(self, entries: _Entries) -> None:
        """Put these entries in the controls."""

    @abstractmethod
    def _typed(self) -> _Entries:
        """What the controls hold."""

    @abstractmethod
    def _show(self, outcome: _Outcome) -> None:
        """Bring the answers up to date."""

    def _act(self, action: Callable[[], None]) -> None:
        """An action may move other controls: the answers are worked out once, at its end."""
        if self._busy:
            return
        self._busy = True
        try:
            with self._settings():
                action()
            self._entries = self._typed()
            self._outcome = self._submit(self._entries)
            with self._settings():
                self._show(self._outcome)
        finally:
            self._busy = False
