"""How the grader listens to a student's notebook, in the process that runs it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from kit.questions.answers.encoding import Json


@dataclass(frozen=True)
class Listener:
    """Told of each call as it happens, so that a later crash loses nothing. The last one counts."""

    identifier: Callable[[str], None]
    answer: Callable[[str, Json], None]
    answered: set[str] = field(default_factory=set)
    final: set[str] = field(default_factory=set)
    """The questions that were answered before new numbers were drawn: later checks are practice."""

    def check(self, name: str, answer: Json) -> None:
        if name not in self.final:
            self.answer(name, answer)
        if answer["form"] != "missing":
            self.answered.add(name)


_listener: Listener | None = None


def listener() -> Listener | None:
    """Who is listening, if this process is being graded."""
    return _listener


@contextmanager
def recording(
    on_identifier: Callable[[str], None], on_answer: Callable[[str, Json], None]
) -> Iterator[None]:
    """Report `personal_data(identifier)` and `check(name, answer)`, the answer being encoded.

    Meanwhile `check` neither marks nor prints, and an exercise's key is not even decoded.
    """
    global _listener
    before, _listener = _listener, Listener(on_identifier, on_answer)
    try:
        yield
    finally:
        _listener = before
