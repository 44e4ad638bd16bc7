"""Seeing one submission through: start it, hold it to its time, and start it again if it dies."""

import re
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from kit.grading.collecting.collect import Submission
from kit.grading.collecting.data_files import DataFile
from kit.grading.collecting.notebook_files import Cell
from kit.grading.plain_text import digest
from kit.grading.running.keeper import WATCH_SECONDS
from kit.grading.running.limits import MOST_RESTARTS, Limits
from kit.grading.running.messages import LONGEST_MESSAGE, line
from kit.grading.running.processes import Child, Starter
from kit.grading.running.record import STOPPED, Record
from kit.grading.running.report import Rerun, RunReport
from kit.notation.errors import KitError, error

# A cell is first interrupted, which keeps its variables. If it goes on this long, it is killed.
GRACE_SECONDS = 2.0
# Python's own start does not count against the student, however slow the machine.
START_SECONDS = 180
MOST_DATA_FILES = 2_000

_KEY = re.compile(r"""\bkey ?= ?["']{1,3}[A-Za-z0-9+/=\s]+["']{1,3}""")

Watched = Callable[[Sequence[Cell]], Mapping[int, str]]
"""From a notebook's cells to those whose figures are wanted, each with its question."""


class Cancelled(Exception):
    """The run was called off."""


@dataclass(frozen=True)
class Batch:
    """What is the same for all the submissions of a run."""

    starter: Starter
    limits: Limits
    confined: bool
    questions: list[str]
    data: Sequence[DataFile]
    cancelled: Callable[[], bool]
    watched: Watched


def see_through(submission: Submission, batch: Batch, rerun: Rerun) -> RunReport:
    """Run a submission. After a fatal cell, a new process replays the notebook without it."""
    try:
        cells = submission.cells()
    except KitError as fault:
        return RunReport(submission, batch.confined, problem=str(fault))
    sources = {one.number: one.source for one in cells if one.kind == "code" and one.source.strip()}
    # The process knows its cells by their turn, from 1.
    numbers = dict(enumerate((n for n in rerun.order or sources if n in sources), 1))
    code = [Cell(turn, "code", _without_key(sources[number])) for turn, number in numbers.items()]
    watched = batch.watched(cells)
    job = {
        "questions": batch.questions,
        "seed": int(digest("\0".join(sources.values())), 16),
        "given": rerun.given,
        "calls": rerun.calls,
        "figures": {turn: watched[number] for turn, number in numbers.items() if number in watched},
    }
    files = [*submission.data_files(cells), *batch.data]
    record = Record(batch.questions, [cell.number for cell in code])
    spent, reached = 0.0, 0
    for _ in range(1 + MOST_RESTARTS):
        skipped = {number for number, one in record.failures.items() if one.cause in STOPPED}
        left = [cell for cell in code if cell.number not in skipped]
        before = dict(record.failures)
        spent += _attempt(job, left, files, batch.limits.total_seconds - spent, record, batch)
        # A replay that was cut short says nothing of the cells that it did not reach.
        record.failures |= {n: one for n, one in before.items() if n > record.cell}
        reached = max(reached, record.cell)
        if record.ended or spent >= batch.limits.total_seconds:
            break
        if all(cell.number <= reached for cell in code) and set(batch.questions) <= record.checked:
            break
    if unreached := [cell.number for cell in code if cell.number > reached]:
        record.fail(unreached[0], "not_run")
    batch.starter.learn(record.modules)
    return RunReport(
        submission,
        batch.confined,
        identifier=record.identifier,
        answers=record.answers,
        checked=frozenset(record.checked),
        failures=tuple(
            replace(record.failures[n], cell=numbers[n]) for n in sorted(record.failures)
        ),
        seconds=spent,
        lost={n: replace(one, cell=numbers.get(one.cell, 0)) for n, one in record.lost.items()},
        printed=tuple(replace(one, cell=numbers.get(one.cell, 0)) for one in record.printed),
        figures={numbers.get(turn, 0): figures for turn, figures in record.figures.items()},
        variables=record.variables,
        results=record.results,
    )


def _attempt(
    asked: Mapping[str, object],
    cells: list[Cell],
    files: list[DataFile],
    seconds: float,
    record: Record,
    batch: Batch,
) -> float:
    """Run the cells in one process, and return the time that they took."""
    job = {**asked, "cells": [(cell.number, cell.source) for cell in cells], "seconds": seconds}
    for _ in range(2):  # the warm process may have been killed with our request in hand
        record.restart()
        if batch.cancelled():
            raise Cancelled
        try:
            child = batch.starter.start()
        except OSError as fault:
            raise error("running.cannot_start", said=fault) from None
        done, deaf = threading.Event(), threading.Lock()
        told = _told(job, files, batch.limits.folder_size // 2)
        arguments = (child, told, record, done, deaf)
        threading.Thread(target=_converse, args=arguments, daemon=True).start()
        try:
            cause = _wait(child, record, done, seconds, batch)
        finally:
            finished = time.monotonic()
            deaf.acquire()
            passed = child.stop()
        if record.ready_at is not None:
            if not record.ended and record.cell:
                record.fail(record.cell, cause or passed or "crash")
            return finished - record.ready_at
    raise error("running.cannot_start", said=batch.starter.said())


def _without_key(source: str) -> str:
    """A practice exercise carries its solution, encoded. Nothing reads it during grading."""
    before, call, after = source.partition("load_exercise(")
    return before + call + _KEY.sub('key=""', after, count=1)


def _told(job: object, files: list[DataFile], room: int) -> Iterator[bytes]:
    """The job, then the data files that fit. The first of two with one name is the student's."""
    yield line(job)
    sent: set[str] = set()
    for file in files:
        if file.name in sent or file.size > room or len(sent) >= MOST_DATA_FILES:
            continue
        with suppress(KitError):
            content = file.read()
            sent.add(file.name)
            room -= len(content)
            yield line({"name": file.name, "size": len(content)})
            yield content
    yield line({})


def _converse(
    child: Child,
    told: Iterator[bytes],
    record: Record,
    done: threading.Event,
    deaf: threading.Lock,
) -> None:
    """On a thread, as pipes have no timeout on Windows. Once `deaf` is taken, nothing is heard."""
    try:
        with child.events:
            with suppress(OSError), child.job:
                child.job.writelines(told)
            while message := child.events.readline(LONGEST_MESSAGE):
                if not deaf.acquire(blocking=False):
                    break
                try:
                    record.hear(message)
                    if record.ended:
                        break
                finally:
                    deaf.release()
    finally:
        done.set()


def _wait(child: Child, record: Record, done: threading.Event, seconds: float, batch: Batch) -> str:
    """Wait for the process to finish. Return the limit for which it must be killed, if any."""
    started = time.monotonic()
    while not done.wait(WATCH_SECONDS / 2):
        if batch.cancelled():
            raise Cancelled
        deadline = started + START_SECONDS
        if record.ready_at is not None:
            deadline = min(record.cell_at + batch.limits.seconds, record.ready_at + seconds)
            deadline = min(deadline, record.interrupted_at or deadline) + GRACE_SECONDS
        if time.monotonic() > deadline:
            return "time"
        if child.overflows():
            return "file_size"
    return ""
