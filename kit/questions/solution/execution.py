"""Running a solution on one student's data, with some of that student's answers put in.

This is the teacher's own code, run in the caller's process; a student's answers enter it as data.
"""

import contextlib
import functools
import hashlib
import io
import pickle
import random
import re
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from kit.notation.conventions import Convention
from kit.notation.errors import KitError, error
from kit.notation.language import language
from kit.notation.settings import configure, convention
from kit.questions.answers.calls import MOST_CALLS, call_of
from kit.questions.answers.carrying import in_place_of
from kit.questions.answers.comparing import read_as
from kit.questions.answers.encoding import MISSING, Answer, Json, answer_of
from kit.questions.answers.tolerance import matches
from kit.questions.personal_data import folded, imposed
from kit.questions.question import Terms, require_markable, terms_of
from kit.questions.solution.program import Cells, Program, Step, is_manual
from kit.questions.solution.rewriting import HOOKS
from kit.questions.text_files import by_their_content

MOST_TURNS = 20_000_000
"""Of all the loops of a solution together."""
# With a student's values in it, a solution may do this much more than it did with its own.
_SPARE_TURNS = 100_000
_SPARE_SIZE = 1_000_000

Around = Callable[[Step, dict[str, Any]], AbstractContextManager[object]]
"""What each statement is run within, given the solution's variables."""

# The working folder, the settings and NumPy's random state belong to the whole process.
LOCK = threading.RLock()


@dataclass
class Expected:
    """What one run gives for one question."""

    value: Any
    answer: Answer
    scope: dict[str, Any]
    """The solution's variables at that moment."""
    terms: Terms
    convention: Convention
    observe: Callable[[object], Answer] = answer_of
    """From a value of the variable to what is compared."""


@dataclass
class Run:
    expected: dict[str, Expected] = field(default_factory=dict)
    terms: dict[str, Terms] = field(default_factory=dict)
    put_in: dict[str, Any] = field(default_factory=dict)
    """What took the place of the solution's values."""
    calls: dict[str, list[Json]] = field(default_factory=dict)
    """The first calls to each function that is a question."""
    language: str = "en"
    convention: Convention = field(default_factory=convention)
    turns: int = 0
    size: int = 0


class Hooks:
    """What the rewritten solution calls as it runs."""

    def __init__(
        self, seed: str, salt: int, given: Mapping[str, Answer], reference: Run | None, apart: bool
    ) -> None:
        self.run = Run()
        self.scope: dict[str, Any] = {"__name__": "__main__", HOOKS: self}
        self.scope["display"] = lambda *shown, **options: None
        self.scope["input"] = _no_input
        self._stem, self._salt, self._seeds = f"{seed}\0{salt}\0", salt, 0
        self._given, self._reference, self._apart = given, reference, apart
        self._most_turns = 3 * reference.turns + _SPARE_TURNS if reference else MOST_TURNS
        self._settled: list[str] = []
        self._asked = Terms()

    def seed(self) -> int:
        self._seeds += 1
        stem = f"{self._stem}{self._seeds}".encode("utf-8", "replace")
        return int.from_bytes(hashlib.sha256(stem).digest()[:4], "big")

    @contextlib.contextmanager
    def other_draws(self) -> Iterator[None]:
        """Reseed every generator, and put back those that were not drawn from.

        Data that given code draws from a seed is the same for the student, and must stay so.
        """
        kinds = np.random.Generator | np.random.RandomState | random.Random
        found = {id(one): one for one in self.scope.values() if isinstance(one, kinds)}
        states = []
        for generator in (np.random, random, *found.values()):
            before = _state(generator)
            if isinstance(generator, np.random.Generator):
                _restore(generator, type(generator.bit_generator)(self.seed()).state)
            else:
                generator.seed(self.seed())
            states.append((generator, before, pickle.dumps(_state(generator))))
        try:
            yield
        finally:
            for generator, before, seeded in states:
                if pickle.dumps(_state(generator)) == seeded:
                    _restore(generator, before)

    def seeded(self, function: Any, in_solution: bool) -> Callable[..., Any]:
        """A seed where there is none. One that the student cannot see is no part of the answer."""
        module = getattr(function, "__module__", None) or "numpy.random"
        imposing = bool(self._salt) and in_solution

        def call(*arguments: Any, **options: Any) -> Any:
            if module.startswith("kit.metrology"):
                if imposing or options.get("seed") is None:
                    options["seed"] = self.seed()
            elif module.startswith(("numpy.random", "random")):
                seed = arguments[0] if arguments else options.get("seed")
                if seed is None or (imposing and type(seed) is int):
                    return function(self.seed())
            return function(*arguments, **options)

        return call

    def turn(self) -> bool:
        self.run.turns += 1
        if self.run.turns > self._most_turns:
            self._most_turns += 1000  # for the short loops of later questions
            raise error("release.endless", most=f"{MOST_TURNS:_}")
        return True

    def size(self, number: object) -> object:
        if type(number) is int:
            if self._reference and abs(number) > 10 * self._reference.size + _SPARE_SIZE:
                raise OverflowError
            self.run.size = max(self.run.size, abs(number))
        return number

    def settle(self, name: str) -> None:
        """Note the expected value, then put the student's in its place."""
        if name in self._settled:
            return
        self._settled.append(name)
        fallback = self._reference.expected.get(name) if self._reference else None
        model = fallback
        if name in self.scope:
            value = self.scope[name]
            drawn = type(value).__module__.startswith("matplotlib")
            answer = Answer("figure") if drawn else answer_of(value)
            terms = fallback.terms if fallback else Terms()
            model = Expected(
                value,
                answer,
                dict(self.scope),
                replace(terms, mistakes=(), accept=()),
                convention(),
            )
            self.run.expected[name] = model
        elif fallback:
            self.scope[name] = fallback.value
        if model is not None and fallback is not None and name in self._given:
            self._put_in(name, model, measured=fallback.terms.kind == "measured")
        if model is not None and model.answer.form == "function":
            self.scope[name] = self._listened_to(name, self.scope[name])

    def _listened_to(self, name: str, function: Callable[..., Any]) -> Callable[..., Any]:
        calls, heard = self.run.calls.setdefault(name, []), iter(range(10 * MOST_CALLS))

        @functools.wraps(function)
        def listening(*arguments: Any, **keywords: Any) -> Any:
            if len(calls) < MOST_CALLS and next(heard, None) is not None:
                call = call_of(function, arguments, keywords)
                calls.extend([call] if call and call not in calls else [])
            return function(*arguments, **keywords)

        return listening

    def _put_in(self, name: str, model: Expected, measured: bool) -> None:
        answer = read_as(self._given[name], model.answer, any_length=measured).answer
        if answer is None:
            return
        plain = answer.form != "function" and not answer.numbers
        if plain and not self._apart and matches(answer, model.answer):
            return
        with contextlib.suppress(ArithmeticError, ValueError, TypeError):
            made = in_place_of(model.value, answer, apart=self._apart or measured)
            self.scope[name] = self.run.put_in[name] = made

    def ask(self, name: str, *arguments: Any, **options: Any) -> None:
        self._asked = terms_of(name, *arguments, **options)

    def asking(self, step: Step, name: str) -> None:
        """Work out a question's arguments, in which its variable is the expected value."""
        scope = dict(self.scope)
        if name in self._settled:
            for later in self._settled[self._settled.index(name) :]:
                if later in self.run.put_in and later in self.run.expected:
                    scope[later] = self.run.expected[later].value
        exec(step.whole or "", scope)
        self.run.terms[name] = self._asked
        self.run.language, self.run.convention = language().code, convention()
        expected = self.run.expected.get(name)
        if expected is not None:
            expected.terms, expected.convention = self._asked, convention()
        if self._reference is None and not is_manual(step):
            require_markable(name, self._asked, expected.answer if expected else MISSING)


def _state(generator: Any) -> Any:
    if isinstance(generator, np.random.Generator):
        return generator.bit_generator.state
    return generator.get_state() if hasattr(generator, "get_state") else generator.getstate()


def _restore(generator: Any, state: Any) -> None:
    if isinstance(generator, np.random.Generator):
        generator.bit_generator.state = state
    elif hasattr(generator, "set_state"):
        generator.set_state(state)
    else:
        generator.setstate(state)


def _no_input(prompt: object = "") -> str:
    return ""


@contextlib.contextmanager
def quietly(folder: Path | None = None) -> Iterator[None]:
    """Let nothing of a solution reach the caller: output, figures, settings or random state."""
    with LOCK, contextlib.ExitStack() as stack:
        stack.callback(_close_figures, open_figures())
        stack.callback(np.random.set_state, np.random.get_state())
        stack.callback(random.setstate, random.getstate())
        stack.enter_context(configure(language="en", convention="gum"))
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        stack.enter_context(contextlib.redirect_stderr(io.StringIO()))
        stack.enter_context(warnings.catch_warnings(action="ignore"))
        stack.enter_context(np.errstate(all="ignore"))
        stack.enter_context(np.printoptions())
        stack.enter_context(by_their_content())
        if folder is not None:
            stack.enter_context(contextlib.chdir(folder))
            sys.path.insert(0, str(folder))
            stack.callback(sys.path.remove, str(folder))
        yield


def open_figures() -> set[int]:
    pyplot = sys.modules.get("matplotlib.pyplot")
    return set(pyplot.get_fignums()) if pyplot else set()


def _close_figures(earlier: set[int]) -> None:
    for number in open_figures() - earlier:
        sys.modules["matplotlib.pyplot"].close(number)


def no_window(cells: Cells) -> AbstractContextManager[object]:
    """For a `whole` run, in which `plt.show()` would wait for a window to be closed."""
    if not any(re.search("matplotlib|pylab|plots|widgets", source) for _, source in cells):
        return contextlib.nullcontext()
    from unittest.mock import patch

    return patch("matplotlib.pyplot.show")


def run(
    program: Program,
    identifier: str,
    folder: Path | None = None,
    *,
    given: Mapping[str, Answer] | None = None,
    reference: Run | None = None,
    apart: bool = False,
    salt: int = 0,
    until: str | None = None,
    whole: bool = False,
    around: Around = lambda step, scope: contextlib.nullcontext(),
) -> Run:
    """Run a solution; KitError, naming the cell, if it fails.

    With `given` answers comes the `reference` run, made without them. A statement may then fail:
    the questions that need it have no expected value, and the others go on. Each `salt` gives
    other random draws. `until` is the last question needed; `whole` draws the figures too.
    """
    hooks = Hooks(folded(identifier), salt, given or {}, reference, apart)
    failure: tuple[Step, BaseException] | None = None
    with quietly(folder), imposed(identifier):
        np.random.seed(hooks.seed())
        random.seed(hooks.seed())
        for step in program.steps:
            code = step.whole if whole else step.code
            try:
                with around(step, hooks.scope):
                    if step.asks:
                        hooks.asking(step, step.asks)
                    elif code is not None and salt and step.in_solution:
                        with hooks.other_draws():
                            exec(code, hooks.scope)
                    elif code is not None:
                        exec(code, hooks.scope)
            except (Exception, SystemExit) as problem:
                if reference is None:
                    failure = step, problem
                    break
                for name in step.changes:
                    hooks.scope.pop(name, None)
            for name in step.settles:
                hooks.settle(name)
            if until is not None and step.asks == until:
                break
    if failure:
        step, cause = failure
        reason = str(cause) if isinstance(cause, KitError) else f"{type(cause).__name__}: {cause}"
        place = next(n for n, one in enumerate(program.steps) if one is step)
        asked = [one.asks for one in program.steps if one.asks]
        name = next((one.asks for one in program.steps[place:] if one.asks), asked[-1])
        where = {"cell": step.cell, "line": step.node.lineno, "name": name}
        raise error("release.fails", reason=reason[:500], **where)
    return hooks.run
