"""The runner as its callers meet it: order, cancelling, being killed, and what it leaves behind."""

import ctypes
import os
import subprocess
import sys
import tempfile
import threading
import time
import uuid
import zipfile
from contextlib import suppress

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

import kit
from kit.grading.collecting.collect import collect
from kit.grading.running import CellFailure, Limits, Runner, interpreter, runner, windows
from kit.grading.running.processes import FreshInJob
from kit.grading.running.record import Record
from kit.grading.running.report import CAUSES
from tests.grading.running.notebooks import (
    STARTS,
    causes,
    document,
    need_sandbox,
    notebook,
    plain,
    run_folder,
    write,
)

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork")


def lingering(mark):
    """A cell that starts a program in the background, which ignores its parent's fate."""
    program = f"[sys.executable, '-S', '-c', 'import time; time.sleep(99)', '{mark}']"
    return f"import subprocess, sys, time\nsubprocess.Popen({program}, start_new_session=True)"


def marked(mark):
    return [p for p in psutil.process_iter(["cmdline"]) if mark in (p.info["cmdline"] or [])]


def alive(processes):
    found = []
    for process in processes:
        with suppress(psutil.Error):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found


def eventually(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def wheel(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("sample.py", "")
        info = "sample-1.dist-info"
        archive.writestr(f"{info}/METADATA", "Metadata-Version: 2.1\nName: sample\nVersion: 1\n")
        archive.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        archive.writestr(f"{info}/RECORD", "")
    return path


@pytest.fixture(scope="module", params=STARTS)
def unconfined(request, tmp_path_factory):
    top, mark = tmp_path_factory.mktemp("unconfined"), uuid.uuid4().hex
    install = f"install --target {top / 'installed'} {wheel(top / 'sample-1-py3-none-any.whl')}"
    draws = (
        "import os, random, numpy as np\nvariable = 'KIT_TEST_SECRET' in os.environ\n"
        "draws = [random.random(), np.random.rand(), np.random.default_rng().random()]\n"
        "folder = os.getcwd()\nos.mkdir('locked')\nopen('locked/f', 'w')\nos.chmod('locked', 0)"
    )
    key = '"""\n' + "U2VjcmV0" * 12 + '\nU2VjcmV0\n"""'
    files = {
        "s01.ipynb": notebook(
            draws,
            lingering(mark),
            f"from kit.questions.exercise import load_exercise\nload_exercise(1, key={key})",
            "key = sum('U2Vj' + 'cmV0' in source for source in In)",
        ),
        "s02.ipynb": notebook(
            draws,
            f"import sys\n%pip {install}",
            f"!{{sys.executable}} -m pip {install}",
            f"import subprocess\nsubprocess.run([sys.executable, '-m', 'pip', *{install.split()}])",
        ),
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KIT_TEST_SECRET", "1")
        patch.setattr(tempfile, "tempdir", str(write(top, {"tmp/.keep": ""}) / "tmp"))
        names = ["variable", "draws", "folder", "key"]
        ran = run_folder(write(top / "class", files), names, start=request.param, confine=False)
    return top, mark, ran["s01.ipynb"], ran["s02.ipynb"]


def test_each_submission_has_its_own_folder_and_random_numbers(unconfined):
    first, second = map(plain, unconfined[2:])
    assert first["folder"] != second["folder"]
    assert len({*first["draws"], *second["draws"]}) == 6


def test_neither_the_teachers_variables_nor_a_practice_key_reach_it(unconfined):
    outcome = unconfined[2]
    assert (plain(outcome)["variable"], plain(outcome)["key"]) == (False, 0)
    assert (outcome.confined, outcome.failures) == (False, ())


def test_pip_installs_nothing_even_unconfined(unconfined):
    top, _, _, outcome = unconfined
    assert causes(outcome) == {2: "install", 3: "install"}
    assert not list(top.glob("installed/*"))


def test_no_folder_and_no_process_is_left(unconfined):
    top, mark, _, _ = unconfined
    assert [path.name for path in (top / "tmp").iterdir()] == [".keep"]
    assert marked(mark) == [] or sys.platform == "darwin"


@pytest.mark.parametrize("confine", [True, False])
@pytest.mark.parametrize("start", STARTS)
def test_a_killed_grader_leaves_nothing_running(tmp_path, start, confine):
    if confine:
        need_sandbox()
    mark = uuid.uuid4().hex
    write(tmp_path, {"s01.ipynb": notebook(lingering(mark), "time.sleep(99)"), "tmp/.keep": ""})
    script = (
        "from kit.grading.collecting.collect import collect\n"
        "from kit.grading.running import Runner\n"
        f"with Runner(start={start!r}, confine={confine}) as runner:\n"
        "    list(runner.run(collect('s01.ipynb'), []))"
    )
    environment = {**os.environ, "TMPDIR": str(tmp_path / "tmp")}
    with subprocess.Popen([sys.executable, "-c", script], cwd=tmp_path, env=environment) as grader:
        try:
            eventually(lambda: marked(mark))
            family = psutil.Process(grader.pid).children(recursive=True)
        finally:
            grader.kill()
    assert len(family) >= 3
    eventually(lambda: not alive(family))
    assert [path.name for path in (tmp_path / "tmp").iterdir()] == [".keep"]


@pytest.fixture(scope="module")
def grader():
    with Runner(jobs=2) as entered:
        yield entered


def test_cancelling_stops_what_runs_and_the_runner_serves_again(grader, tmp_path):
    mark, cancel = uuid.uuid4().hex, threading.Event()
    slow = notebook(lingering(mark), "time.sleep(99)")
    write(tmp_path, {"s01.ipynb": slow, "s02.ipynb": notebook("a = 1"), "s03.ipynb": slow})
    threading.Thread(
        target=lambda: (eventually(lambda: len(marked(mark)) == 2), cancel.set())
    ).start()
    finished = [one.submission.file for one in grader.run(collect(tmp_path), ["a"], cancel=cancel)]
    assert (finished, marked(mark)) == (["s02.ipynb"], [])

    outcomes = grader.run(collect(tmp_path), ["a"])
    assert plain(next(outcomes)) == {"a": 1}
    outcomes.close()
    assert marked(mark) == []


@on_linux
def test_few_submissions_are_run_ahead_and_no_descriptor_is_left(grader, tmp_path):
    write(tmp_path, {f"s{n:02}.ipynb": notebook(f"a = {n}") for n in range(20)})
    taken, answers = [], []
    before = psutil.Process().num_fds()
    for outcome in grader.run((taken.append(one) or one for one in collect(tmp_path)), ["a"]):
        assert len(taken) - len(answers) <= 2 * grader.jobs
        answers.append(plain(outcome)["a"])
    assert sorted(answers) == list(range(20))
    eventually(lambda: psutil.Process().num_fds() <= before)


@on_linux
def test_a_cell_that_forks_or_scribbles_on_every_file_breaks_nothing(grader, tmp_path):
    scribble = (
        "for n in range(3, 50):\n    try: os.write(n, b'[[[\\xff' * 9999)\n    except OSError: pass"
    )
    write(tmp_path, {"s01.ipynb": notebook("import os\na = os.fork() > 0", scribble, "b = 2")})
    [outcome] = grader.run(collect(tmp_path), ["a", "b"])
    assert (plain(outcome), outcome.failures) == ({"a": True, "b": 2}, ())


@on_linux
def test_the_warm_process_is_replaced_if_it_is_killed(tmp_path):
    write(tmp_path, {"s01.ipynb": notebook("a = 1")})
    with Runner(confine=False) as own:
        own._starter._warm.kill()
        assert [plain(one) for one in own.run(collect(tmp_path), ["a"])] == [{"a": 1}]


@on_linux
def test_memory_that_the_system_does_not_limit_is_measured(tmp_path):
    """Shared memory escapes the limit on Linux, as all memory does on macOS."""
    cell = "import mmap, time\nm = mmap.mmap(-1, 2**29)\nm[::4096] = bytes(2**17)\ntime.sleep(99)"
    write(tmp_path, {"s01.ipynb": notebook(cell, "a = 1")})
    [outcome] = run_folder(tmp_path, ["a"], limits=Limits(memory=2**25)).values()
    assert (plain(outcome), causes(outcome)) == ({"a": 1}, {1: "memory"})


def test_a_whole_notebook_has_four_cells_of_time(tmp_path):
    write(tmp_path, {"s01.ipynb": notebook("import time\na = 1", *["time.sleep(9)"] * 6, "b = 2")})
    [outcome] = run_folder(tmp_path, ["a", "b"], limits=Limits(seconds=1)).values()
    assert plain(outcome) == {"a": 1}
    assert list(causes(outcome).values())[-2:] == ["time", "not_run"]


def test_it_runs_from_a_thread_of_a_jupyter_kernel(tmp_path):
    write(tmp_path, {"s01.ipynb": notebook("a = 42")})
    book = nbformat.from_dict(
        document(
            "import threading\nfrom kit.grading.collecting.collect import collect\n"
            "from kit.grading.running import Runner\nrunner, got = Runner(), []\n"
            "def aside(work): t = threading.Thread(target=work); t.start(); t.join()",
            "aside(runner.__enter__)",
            "aside(lambda: got.extend(runner.run(collect('s01.ipynb'), ['a'])))",
            "runner.__exit__()\ngot[0].answers['a']['value']",
        )
    )
    where = {"metadata": {"path": str(tmp_path)}}
    NotebookClient(book, resources=where, kernel_name="python3").execute()
    assert book.cells[-1].outputs[0].data["text/plain"] == "42.0"


@on_linux
def test_the_way_of_windows_with_a_stand_in_for_its_job_object(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "Fresh", FreshInJob)
    monkeypatch.setattr(windows, "CREATION_FLAGS", 0)
    monkeypatch.setattr(windows, "start_in_job", lambda pid, *limits: psutil.Process(pid))
    monkeypatch.setattr(windows, "close", lambda job: job.kill())
    fill = "import os, time\nopen('f', 'wb').write(bytes(2**22))\ntime.sleep(99)"
    write(tmp_path, {"s01.ipynb": notebook("a = 1", fill, "b = a + 1")})
    options = {"start": "fresh", "confine": False, "limits": Limits(folder_size=2**21)}
    [outcome] = run_folder(tmp_path, ["a", "b"], **options).values()
    assert (plain(outcome), causes(outcome)) == ({"a": 1, "b": 2}, {2: "file_size"})


@pytest.mark.skipif(sys.maxsize < 2**32, reason="the layout of 64-bit Windows")
def test_the_job_object_is_laid_out_as_in_winnt_h():
    limits = windows.JobLimits
    offsets = (limits.flags.offset, limits.active_processes.offset, limits.job_memory.offset)
    assert (ctypes.sizeof(limits), offsets) == (144, (16, 40, 120))


def test_a_python_that_cannot_start_is_an_error_and_not_a_class_of_zeros(tmp_path, monkeypatch):
    broken = [sys.executable, "-c", "raise SystemExit('No module named IPython')"]
    monkeypatch.setattr(interpreter, "command", lambda setup: broken)
    write(tmp_path, {"s01.ipynb": notebook("a = 1")})
    for start in STARTS:
        with pytest.raises(kit.KitError, match="No module named IPython"):
            run_folder(tmp_path, ["a"], start=start, confine=False)


def test_messages_that_make_no_sense_are_passed_over():
    record = Record(["a"], [1, 2])
    lines = [
        b'["cell",2]',
        b'["cell",1]',
        b'["cell",99]',
        b"[" * 10**5,
        b"\xff",
        b"{}",
        b"1" * 9999,
    ]
    lines += [b'["failed",["x"],""]', b'["failed","{0}",""]', b'["answer","z",1,true,1]']
    for line in [*lines, b'["gone","a"]', b'["identifier","\\ud800"]', b'["end",3]']:
        record.hear(line)
    assert (record.cell, record.answers, record.failures, record.ended) == (2, {}, {}, False)
    assert record.identifier == "?"


@pytest.mark.parametrize(
    "wrong",
    [
        lambda: Limits(seconds=0),
        lambda: Limits(seconds=float("nan")),
        lambda: Limits(seconds=1e9),
        lambda: Limits(memory="2 GB"),
        lambda: Runner(jobs=0),
        lambda: Runner(jobs=1000),
        lambda: Runner(start="spawn"),
    ],
)
def test_bad_settings_are_refused(wrong):
    with pytest.raises(kit.KitError):
        wrong()


@pytest.mark.parametrize(("language", "word"), [("en", "ell 7"), ("fr", "cellule 7")])
def test_each_cause_has_a_sentence(language, word):
    with kit.configure(language=language):
        assert all(word in CellFailure(7, cause).sentence() for cause in CAUSES)
