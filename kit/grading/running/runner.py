"""Running a class's submissions, several at a time."""

import os
import sys
import threading
from collections.abc import Generator, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from pathlib import Path

from kit.grading.collecting.collect import Submission
from kit.grading.collecting.data_files import DataFile
from kit.grading.running import interpreter
from kit.grading.running.limits import Limits
from kit.grading.running.processes import Forked, Fresh, FreshInJob, Starter
from kit.grading.running.report import Rerun, RunReport
from kit.grading.running.sandbox import Sandbox, find_sandbox
from kit.grading.running.supervising import Batch, Cancelled, Watched, see_through
from kit.notation.conventions import one_of
from kit.notation.errors import error, quoted
from kit.notation.language import text

MOST_JOBS = 64
# Each may take its whole allowance of memory.
MOST_JOBS_BY_DEFAULT = 8


class Runner:
    """A context manager. Entering it starts the warm-up, which goes on in the background.

    `hidden` lists the teacher's files and folders. The sandbox shows none of them as a rule; these
    are covered even if they lie among Python's own.
    """

    def __init__(
        self,
        jobs: int | None = None,
        limits: Limits | None = None,
        start: str | None = None,
        confine: bool = True,
        hidden: Iterable[Path] = (),
    ) -> None:
        if jobs is not None and (not isinstance(jobs, int) or not 1 <= jobs <= MOST_JOBS):
            raise error("running.bad_jobs", most=MOST_JOBS, given=quoted(jobs))
        can_fork = sys.platform == "linux"
        if start is not None:
            one_of(start, ("fork", "fresh"), "start")
        if start == "fork" and not can_fork:
            raise error("running.no_fork")
        self.jobs = jobs or min(_cores(), MOST_JOBS_BY_DEFAULT)
        self.limits = limits or Limits()
        self.start = start or ("fork" if can_fork else "fresh")
        self._confine, self._hidden = confine, list(hidden)
        self._sandbox = Sandbox(why_not="asked")
        self._starter: Starter | None = None
        self._closing = threading.Event()

    def __enter__(self) -> "Runner":
        font_lists = interpreter.font_lists()
        if self._confine:
            self._sandbox = find_sandbox(self._hidden, font_lists)
        if self.confined and not self._sandbox.nested:
            # Forks could not be kept apart: slower is better than less confined.
            self.start = "fresh"
        fresh = FreshInJob if sys.platform == "win32" else Fresh
        way = Forked if self.start == "fork" else fresh
        try:
            self._starter = way(self.limits, self._sandbox, font_lists)
        except OSError as fault:
            raise error("running.cannot_start", said=fault) from None
        self._closing.clear()
        self._threads = ThreadPoolExecutor(self.jobs, "kit-runner")
        return self

    def __exit__(self, *exception: object) -> None:
        assert self._starter is not None
        self._closing.set()
        try:
            self._threads.shutdown(cancel_futures=True)
        finally:
            self._starter.close()
            self._starter = None

    @property
    def confined(self) -> bool:
        """Whether the submissions run in a sandbox."""
        return bool(self._sandbox.command)

    @property
    def why_unconfined(self) -> str:
        """A sentence for the teacher; empty if the submissions are confined."""
        if self.confined:
            return ""
        return text(f"running.unconfined.{self._sandbox.why_not}", said=self._sandbox.said)

    def run(
        self,
        submissions: Iterable[Submission],
        questions: Iterable[str],
        data: Sequence[DataFile] = (),
        cancel: threading.Event | None = None,
        watched: Watched = lambda cells: {},
    ) -> Generator[RunReport, None, None]:
        """A report for each submission, as they finish, until `cancel` is set.

        Only a few are run ahead of the caller, so memory does not grow with the class.
        """
        if self._starter is None:
            raise RuntimeError("A Runner is used in a with block.")
        abandoned = threading.Event()
        signals = [abandoned, self._closing, *([cancel] if cancel else [])]

        def cancelled() -> bool:
            return any(signal.is_set() for signal in signals)

        asked = list(questions)
        batch = Batch(self._starter, self.limits, self.confined, asked, data, cancelled, watched)
        self._batch = batch
        waiting = iter(submissions)
        running: set[Future[RunReport]] = set()
        try:
            while not cancelled():
                for submission in islice(waiting, 2 * self.jobs - len(running)):
                    running.add(self._threads.submit(see_through, submission, batch, Rerun()))
                if not running:
                    return
                # With a timeout, because Ctrl-C does not end a plain wait on Windows.
                for finished in wait(running, 0.2, FIRST_COMPLETED).done:
                    running.remove(finished)
                    if not cancelled():
                        yield finished.result()
        except Cancelled:
            return
        finally:
            abandoned.set()
            wait([one for one in running if not one.cancel()])

    def again(self, submission: Submission, rerun: Rerun) -> RunReport:
        """One more run of a submission that `run` has just given. It waits its turn."""
        future = self._threads.submit(see_through, submission, self._batch, rerun)
        while not wait([future], 0.2).done:
            pass
        return future.result()


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return usable or 1
