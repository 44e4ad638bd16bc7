"""What a confined submission cannot do, tried on files and a server that these tests set up."""

import shutil
import socket
import sys
import uuid
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

import kit
from kit.grading.collecting.collect import collect
from kit.grading.running import Runner, interpreter, runner
from kit.grading.running.sandbox import find_sandbox
from tests.grading.running.notebooks import need_sandbox, notebook, plain, write

TRYING = """
import ctypes, glob, os, socket, subprocess, sys, time
def can(action):
    try: action()
    except (OSError, ValueError): return False
    return True
def reads(path): return can(lambda: open(path, 'rb').read()[0:1].index(b'{'))
"""
# A System V segment and an abstract socket are shared without any file.
SEGMENT = "ctypes.CDLL(None).shmget(0x4B4954, 4096, {flags})"


def running(mark):
    found = psutil.process_iter(["cmdline"])
    return [one for one in found if mark in " ".join(one.info["cmdline"] or [])]


@pytest.fixture(scope="module", params=["fork", "fresh", "fresh, not nested"])
def tried(request, tmp_path_factory):
    """s01 leaves things behind and is still running while s02 looks; s03 looks afterwards."""
    need_sandbox()
    top = tmp_path_factory.mktemp("teacher")
    mark = uuid.uuid4().hex
    # A folder of packages, which the sandbox shows, with the teacher's work in it.
    site = top / "site-packages"
    private = ["devoir/solution.ipynb", "devoir/draft.ipynb", "kit/course/solutions/en/01.ipynb"]
    private += ["beside.ipynb", "copies/s09.ipynb"]
    write(site, {**dict.fromkeys([*private, "package/public.json"], "{}")})
    write(top, {"solution.ipynb": "{}"})
    secrets = [top / "solution.ipynb", top / "class/s01.ipynb", *(site / one for one in private)]
    outside = [top / "made", site / "made", Path(kit.__file__).with_name(mark), Path("/", mark)]
    server = socket.create_server(("127.0.0.1", 0))
    leave = f"""
open('left', 'w').write('x'); open('/dev/shm/left', 'w').write('x')
open(os.path.expanduser('~/left'), 'w').write('x')
segment = {SEGMENT.format(flags="0o1666")} >= 0
door = socket.socket(socket.AF_UNIX); door.bind('\\0{mark}'); door.listen()
subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(99)', '{mark}'],
                 start_new_session=True)
import kit, numpy; kit.left = numpy.left = 1
time.sleep({1 if request.param == "fork" else 2})
"""
    look = f"""
public = reads({str(site / "package/public.json")!r})
read = ' '.join(['none', *filter(reads, {list(map(str, secrets))})])
beside_kit = os.path.exists({str(Path(kit.__file__).parents[1] / "pyproject.toml")!r})
wrote = any(can(lambda: open(path, 'w')) for path in {list(map(str, outside))})
network = can(lambda: socket.create_connection({server.getsockname()}, 5))
variable = 'KIT_TEST_SECRET' in os.environ
files = any('left' in names for _, _, names in os.walk('/scratch'))
segment = {SEGMENT.format(flags=0)} >= 0
door = can(lambda: socket.socket(socket.AF_UNIX).connect('\\0{mark}'))
others = sum(can(lambda: os.kill(pid, 0)) for pid in range(2, 300) if pid != os.getpid()
             and pid not in [thread.native_id for thread in __import__('threading').enumerate()])
import kit, numpy; patched = hasattr(kit, 'left') or hasattr(numpy, 'left')
sets = (ctypes.c_uint32 * 6)()
ctypes.CDLL(None).capget((ctypes.c_uint32 * 2)(0x20080522, 0), sets)
privileges = any(sets)
import stat
sockets = sum(stat.S_ISSOCK(os.fstat(n).st_mode) for n in range(99)
              if can(lambda: os.fstat(n)))
"""
    files = {"s01": leave, "s02": "time.sleep(0.3)\n" + look, "s03": look}
    write(top / "class", {f"{name}.ipynb": notebook(TRYING, code) for name, code in files.items()})
    hidden = [site / "devoir/solution.ipynb", site / "beside.ipynb", site / "copies"]
    with server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("KIT_TEST_SECRET", "1")
        patch.setattr(sys, "path", [*sys.path, str(site)])
        if "not nested" in request.param:
            patch.setattr(
                runner, "find_sandbox", lambda *a: replace(find_sandbox(*a), nested=False)
            )
        start = "fresh" if request.param == "fresh" else "fork"
        with Runner(jobs=2, start=start, hidden=hidden) as grader:
            assert grader.start == request.param[:5].strip() or not grader._sandbox.nested
            submissions = collect(top / "class")
            outcomes = [*grader.run(submissions[:2], NAMES), *grader.run(submissions[2:], NAMES)]
            survivors = running(mark)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert all(outcome.confined and not outcome.failures for outcome in outcomes), outcomes
    answers = {outcome.submission.file[:3]: plain(outcome) for outcome in outcomes}
    return {**answers, "survivors": survivors, "made": [p for p in outside if p.exists()]}


NAMES = [
    "public", "read", "beside_kit", "wrote", "network", "variable", "files", "segment", "door",
    "others", "patched", "privileges", "sockets",
]  # fmt: skip


def test_it_reads_neither_a_solution_nor_another_submission_even_among_the_packages(tried):
    assert tried["s02"]["public"] is True
    assert (tried["s02"]["read"], tried["s02"]["beside_kit"]) == ("none", False)


def test_it_writes_nowhere_but_in_its_folder(tried):
    assert (tried["s02"]["wrote"], tried["made"]) == (False, [])


def test_it_reaches_no_server(tried):
    assert tried["s02"]["network"] is False


def test_it_has_no_variable_privilege_or_socket_of_the_grader(tried):
    assert [tried["s02"][name] for name in ("variable", "privileges", "sockets")] == [False] * 3


@pytest.mark.parametrize("who", ["s02", "s03"])
def test_it_finds_nothing_of_a_submission_beside_it_or_before_it(tried, who):
    assert tried["s01"]["segment"] is True
    found = [name for name in ("files", "segment", "door", "others", "patched") if tried[who][name]]
    assert found == []


def test_nothing_that_it_started_outlives_it(tried):
    assert tried["survivors"] == []


def test_the_course_of_an_installed_wheel_is_hidden_and_so_is_a_checkout(tmp_path, monkeypatch):
    need_sandbox()
    copy = tmp_path / "kit"
    shutil.copytree(interpreter.KIT, copy, ignore=shutil.ignore_patterns("course"))
    solutions = ["kit/course/solutions/en/01.ipynb", "solutions/en/01.ipynb"]
    write(tmp_path, dict.fromkeys(solutions, "{}"))
    paths = [str(tmp_path / name) for name in solutions]
    code = f"import kit\nused = kit.__file__\nread = any(map(reads, {paths}))"
    write(tmp_path, {"s01.ipynb": notebook(TRYING, code)})
    monkeypatch.setattr(interpreter, "KIT", copy)
    with Runner() as grader:
        [outcome] = grader.run(collect(tmp_path / "s01.ipynb"), ["used", "read"])
    assert plain(outcome) == {"used": str(copy / "__init__.py"), "read": False}


@pytest.mark.skipif(sys.platform != "linux", reason="bubblewrap is for Linux")
def test_a_missing_or_refused_bubblewrap_is_said(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with Runner(start="fresh") as grader:
        assert not grader.confined
        assert "Install bubblewrap" in grader.why_unconfined
    write(tmp_path, {"bwrap": "#!/bin/sh\necho 'bwrap: no permissions' >&2\nexit 1"})
    (tmp_path / "bwrap").chmod(0o755)
    with Runner(start="fresh") as grader, kit.configure(language="fr"):
        assert not grader.confined
        assert "ne fonctionne pas ici (bwrap: no permissions)" in grader.why_unconfined
