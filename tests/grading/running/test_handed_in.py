"""What students really hand in: each case on each way of starting, and beside a real kernel."""

import json
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from kit.grading.collecting.data_files import named_files
from kit.grading.running import Limits
from kit.questions.answers.encoding import decode
from tests.grading.running.notebooks import (
    STARTS,
    causes,
    document,
    notebook,
    plain,
    run_folder,
    write,
)

FIRST = "import kit\ndata = kit.personal_data('Zoé')\na = 1\nkit.check('a', a)"
LAST = "b = a + 1\nkit.check('b', b)"

# Each cell leaves a number that depends on how a kernel behaves.
LIKE_A_KERNEL = [
    "import numpy as np\nimport matplotlib.pyplot as plt\nimport kit\n%matplotlib inline",
    "data = kit.personal_data('s01')\nx = data.normal('x', 10, 1, size=8)\ns = x.std(ddof=1)",
    "q = kit.repeated(x, 'mL') * kit.measure(2, 'g/mL', u=0.1)\nq",
    "6 * 7",
    "last = _",
    "%%time\ntimed = sum(range(10))",
    "%time inline = 3\n%precision 2\n%load_ext autoreload\n%autoreload 2",
    "%%capture caught\nprint('abc')",
    "captured = caught.stdout",
    "word = 'hi'\nlines = !echo {word}\nshell = lines[0].strip()",
    "!echo $word> made.txt\nmade = open('made.txt').read().strip()",
    "%%writefile helper.py\nK = 12",
    "from helper import K as imported",
    "import asyncio\nawaited = await asyncio.sleep(0, 5)",
    "plt.plot(x)\nplt.plot(x)\nopen_lines = len(plt.gca().lines)",
    "next_cell = len(plt.get_fignums())",
    "plt.plot(x)\nplt.show()\nafter_show = len(plt.get_fignums())\ndisplay(q)",
    "import ipywidgets as w\nseen = []\nw.interact(lambda n=4: seen.append(n))\n"
    "slider = w.IntSlider(3)\ndisplay(slider)\nwidget = slider.value + seen[0]",
    "before = 1\n1 / 0\nbefore = 2",
    "syntax = 1",
    "syntax = 2\nif True print('x')",
    "   indented = 8",
    "typed = 0\ntyped = input('?')",
    "np.random.seed(3)\nseeded = np.random.normal()",
    "import pickle\ndef f(): return 9\npickled = pickle.loads(pickle.dumps(f))()\nmain = __name__",
    "é = 1.5\nµ = 2.5\ngrown = [1.0]\ndeleted = 1",
    "grown.append(2.0)\ndel deleted",
]
KERNEL_NAMES = [
    "s", "q", "last", "timed", "inline", "captured", "shell", "made", "imported", "awaited",
    "open_lines", "next_cell", "after_show", "widget", "before", "syntax", "indented", "typed",
    "seeded", "pickled", "main", "é", "µ", "grown", "deleted",
]  # fmt: skip


def colab():
    saved = document(FIRST, LAST)
    saved["nbformat_minor"] = 0
    saved["metadata"] = {"colab": {"provenance": []}, "kernelspec": {"name": "conda-env-tp-py"}}
    for cell in saved["cells"]:
        cell["metadata"] = {"id": cell.pop("id"), "colab": {"base_uri": "x"}, "outputId": "1"}
        cell["source"] = cell["source"].splitlines(keepends=True)
        cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": "b = 99"}]
    saved["cells"].append({"cell_type": "markdown", "source": "b = 5\nkit.check('b', b)"})
    return b"\xef\xbb\xbf" + json.dumps(saved).encode()


CLASS = {
    "s01/tp élève (1).ipynb": colab(),
    "s02/edited.ipynb": notebook(
        FIRST,
        FIRST,
        "b = 7\nkit.check('b', b)",
        "",
        LAST,
        "a = b = 'reused'",
        "plt = __import__('matplotlib.pyplot').pyplot\nplt.plot([1, 2])\nfigure = plt.gcf()",
    ),
    "s03/failing.ipynb": notebook(
        FIRST + "\nimport sys\npreloaded = 'stack_data' in sys.modules",
        "raise ValueError('oh\\n\\x1b[2J' + 'x' * 999)",
        "x = 0,5 +",
        "input('name?')",
        "exit()",
        "import sys\nsys.exit(1)",
        "quit",
        "%pip install cowsay\nafter_install = 1",
        "!pip install cowsay",
        "out = !{sys.executable} -m pip -q install cowsay",
        "%conda install cowsay",
        "raise KeyboardInterrupt",
        "def f(): f()\nf()",
        "sys.stdout.close()\nprint('still there')",
        "%matplotlib qt",
        "assert 'stack_data' not in sys.modules or preloaded, 'a traceback was written out: slow'",
        LAST,
    ),
    "s04/data.ipynb": notebook(
        "a = float(open('mesures é.csv').read())",
        "b = float(open('../../data/class.csv').read())",
        "own = open('both.txt').read()",
        "open('unnamed.csv')",
        "open('solution.ipynb')",
    ),
    "s04/Mesures e\u0301.csv": "1",
    "s04/both.txt": "mine",
    "s05/cut.ipynb": notebook(FIRST, LAST)[:-40],
    "s06/report.ipynb": b"%PDF-1.4",
    "s07/other.ipynb": notebook("import kit\nkit.check('g', 9.81)"),
    "s08/kernel.ipynb": notebook(*LIKE_A_KERNEL),
    "__MACOSX/s01/._tp.ipynb": b"\0\5",
    "s01/.ipynb_checkpoints/tp-checkpoint.ipynb": notebook(FIRST),
}


@pytest.fixture(scope="module", params=STARTS)
def ran(request, tmp_path_factory):
    teacher = write(
        tmp_path_factory.mktemp("teacher"),
        {
            "solutions/en/solution.ipynb": notebook(),
            "solutions/en/both.txt": "the teacher's",
            "solutions/en/unnamed.csv": "3",
            "data/class.csv": "2",
        },
    )
    code = ["open('../../data/class.csv')", "open('both.txt'), 'solution.ipynb'"]
    data = named_files(teacher / "solutions/en/solution.ipynb", code)
    questions = ["a", "b", "own", "figure", "after_install", *KERNEL_NAMES]
    folder = write(tmp_path_factory.mktemp("class"), CLASS)
    outcomes = run_folder(folder, questions, data, start=request.param)
    return {file.split("/")[0]: outcome for file, outcome in outcomes.items()}


def test_a_file_from_colab_with_a_byte_order_mark_and_accents_is_marked_as_usual(ran):
    assert plain(ran["s01"]) == {"a": 1, "b": 2}
    assert (ran["s01"].identifier, ran["s01"].failures) == ("Zoé", ())


def test_the_last_check_counts_whatever_becomes_of_the_name(ran):
    assert plain(ran["s02"]) == {"a": 1, "b": 2, "figure": "figure"}
    assert decode(ran["s02"].answers["figure"]).png.startswith(b"\x89PNG")
    assert ran["s02"].checked == {"a", "b"}


def test_a_failing_cell_fails_alone(ran):
    assert plain(ran["s03"]) == {"a": 1, "b": 2, "after_install": 1}
    assert causes(ran["s03"]) == {
        **dict.fromkeys([2, 3, 12, 13], "error"),
        4: "input",
        **dict.fromkeys([5, 6, 7], "exit"),
        **dict.fromkeys([8, 9, 10, 11], "install"),
    }
    raised, mistyped = ran["s03"].failures[:2]
    assert raised.sentence().startswith("Cell 2 failed: ValueError: oh [2Jxxx")
    assert len(raised.detail) < 310
    assert mistyped.detail == "SyntaxError: invalid syntax"


def test_data_beside_the_notebook_or_named_by_the_solution_is_there_and_no_more(ran):
    assert plain(ran["s04"]) == {"a": 1, "b": 2, "own": "mine"}
    assert [(one.cell, one.detail.split(":")[0]) for one in ran["s04"].failures] == [
        (4, "FileNotFoundError"),
        (5, "FileNotFoundError"),
    ]


def test_what_is_not_this_assignment_has_a_row_and_clutter_has_none(ran):
    assert sorted(ran) == [f"s0{n}" for n in range(1, 9)]
    assert "cut off" in ran["s05"].problem
    assert "not a Jupyter notebook" in ran["s06"].problem
    assert (ran["s07"].answers, ran["s07"].checked, ran["s07"].identifier) == ({}, {"g"}, None)


@pytest.fixture(scope="module")
def real_kernel(tmp_path_factory):
    report = (
        "import json, unicodedata\nfrom kit.questions.answers.encoding import encode\n"
        f"names = {{n: unicodedata.normalize('NFKC', n) for n in {KERNEL_NAMES}}}\n"
        "print(json.dumps({n: encode(globals()[v]) for n, v in names.items() if v in globals()}))"
    )
    book = nbformat.from_dict(document(*LIKE_A_KERNEL, report))
    where = {"metadata": {"path": str(tmp_path_factory.mktemp("kernel"))}}
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("MPLBACKEND", raising=False)
        NotebookClient(book, allow_errors=True, resources=where, kernel_name="python3").execute()
    failed = [
        number
        for number, cell in enumerate(book.cells, 1)
        if any(output.output_type == "error" for output in cell.outputs)
    ]
    return json.loads("".join(output.text for output in book.cells[-1].outputs)), failed


def test_the_answers_are_a_real_kernels_but_for_statements_beside_a_failure(ran, real_kernel):
    answers, failed = real_kernel
    assert set(KERNEL_NAMES) - set(answers) == {"deleted"}
    gone_on = {name: {"form": "number", "value": 2.0} for name in ("before", "syntax")}
    assert ran["s08"].answers == answers | gone_on  # a kernel gives up the rest of the cell
    assert list(causes(ran["s08"])) == failed


STUBBORN = "import time\nwhile True:\n    try: time.sleep(9)\n    except BaseException: pass"
CRASH = "import os\nos.abort()"
RUNAWAYS = {
    "loop": ("time", "kept = 5\nwhile True: pass"),
    "stubborn": ("time", STUBBORN),
    "native_loop": ("time", "sum(range(10**18))"),
    "output": ("output", "kept = 5\nwhile True: print('x' * 100)"),
    "displays": ("output", "kept = 5\nwhile True: display(1)"),
    "memory": ("memory", "grown = []\nwhile True: grown.append(bytes(10**7))"),
    "hoarding_loop": ("time", "grown = bytes(180 * 2**20)\nwhile True: time.sleep(1)"),
    "one_array": ("memory", "kept = 5\nimport numpy as np\nnp.ones(10**13)"),
    "file": ("file_size", "with open('f', 'wb') as f:\n    while True: f.write(bytes(10**5))"),
    "files": (
        "file_size",
        "import time\nfor n in range(99): open(str(n), 'wb').write(bytes(10**5))\ntime.sleep(99)",
    ),
    "processes": (
        "processes",
        "import subprocess, sys, time\nfor n in range(6):\n"
        "    subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(99)'])\n"
        "time.sleep(99)",
    ),
    "segfault": ("crash", "import ctypes\nctypes.memmove(8, b'x', 1)"),
    "hard_exit": ("crash", "import os\nos._exit(0)"),
}
SMALL = Limits(
    seconds=2.5, memory=200 * 2**20, output=10**5, file_size=2**20, folder_size=2**22, processes=4
)
# Here the system answers in its own way, and only the answers are compared.
LINUX_ALONE = {"one_array", "processes", "segfault", "memory"}
WAYS = [("fork", True), ("fork", False), ("fresh", True)][0 if "fork" in STARTS else 2 :]
WAYS[1:] = [pytest.param(way, marks=pytest.mark.thorough) for way in WAYS[1:]]


@pytest.fixture(scope="module", params=WAYS, ids=str)
def stopped(request, tmp_path_factory):
    start, confine = request.param
    files = {
        f"{name}.ipynb": notebook(
            FIRST, "import time\nc = 3", cell, LAST + "\nroom = len(bytes(2**26))"
        )
        for name, (_, cell) in RUNAWAYS.items()
    }
    files["checked_then_fatal.ipynb"] = notebook(
        FIRST, "1 / 0", "kit.check('a', 8)\n" + CRASH, "b = a + 1"
    )
    if start == "fork":
        files["always_fatal.ipynb"] = notebook(FIRST, "c = 3", *[CRASH] * 7, LAST)
    folder = write(tmp_path_factory.mktemp("class"), files)
    names = ["a", "b", "c", "kept", "room"]
    return run_folder(folder, names, start=start, confine=confine, limits=SMALL, jobs=3)


@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_cell_is_stopped_and_the_others_keep_their_answers(stopped, name):
    cause, cell = RUNAWAYS[name]
    outcome = stopped[f"{name}.ipynb"]
    kept = {"kept": 5} if "kept" in cell else {}
    assert plain(outcome) == {"a": 1, "b": 2, "c": 3, "room": 2**26, **kept}
    if sys.platform == "linux" or name not in LINUX_ALONE:
        assert causes(outcome) == {3: cause}


def test_a_check_in_a_fatal_cell_survives_the_replay(stopped):
    outcome = stopped["checked_then_fatal.ipynb"]
    assert plain(outcome) == {"a": 8, "b": 2}
    assert causes(outcome) == {2: "error", 3: "crash"}


def test_restarts_are_limited(stopped):
    if outcome := stopped.get("always_fatal.ipynb"):
        assert plain(outcome) == {"a": 1, "c": 3}
        assert causes(outcome) == {**dict.fromkeys(range(3, 9), "crash"), 9: "not_run"}
    else:
        pytest.skip("tried where processes are cheap")
