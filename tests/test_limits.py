"""Beyond a stated limit the kit refuses at once: here, within 300 MB and 20 s of processor time."""

import subprocess
import sys
import zipfile

import pytest

CAPPED = """
import pathlib, resource, sys
import kit
from kit.grading.collecting.collect import collect
from kit.metrology.formula.parser import parse_formula

x = kit.measure(1, "m", u=0.1)
pages = int(pathlib.Path("/proc/self/statm").read_text().split()[0])
resource.setrlimit(resource.RLIMIT_AS, (pages * resource.getpagesize() + 300 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for call in sys.argv[1:]:
    try:
        eval(call)
        print("accepted")
    except kit.KitError as refusal:
        print(" ".join(str(refusal).split()))
"""

BEYOND = {
    "kit.monte_carlo(x, 10**12)": "100_000_000",
    "kit.monte_carlo(x, 10**8)": "not enough memory",
    "kit.monte_carlo(x, digits=9)": "fewer digits",
    "kit.measure('9' * 10**6)": "must be a number",
    "kit.measure('1e9999')": "not a usable number",
    "kit.measure(1, '(' * 10**6)": "not known",
    "kit.measure(1, '((km^999)^999)^999')": "too high a power",
    "x ** 10**9": "too high a power",
    "kit.parse_result('1 ± ' * 10**6)": "cannot be read",
    "kit.molar_mass('(' * 10**6)": "chemical formula",
    "parse_formula('x+' * 10**6)": "1000",
    "parse_formula('(' * 400 + 'x' + ')' * 400)": "16",
    "kit.personal_data('s01').normal('x', 0, 1, size=10**9)": "size",
    "collect(pathlib.Path('bomb.zip'))": "Unpacked",
}


@pytest.mark.skipif(sys.platform != "linux", reason="The cap on memory is Linux's.")
def test_what_is_beyond_a_limit_is_refused_under_a_cap(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w") as bomb:
        for number in range(100):
            bomb.writestr(f"s{number:02}.ipynb", "{}")
            bomb.filelist[-1].file_size = 60 * 2**20  # what the zip's directory announces
    command = [sys.executable, "-X", "utf8", "-c", CAPPED, *BEYOND]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=tmp_path, check=False)
    assert run.returncode == 0, run.stderr
    for (call, expected), said in zip(BEYOND.items(), run.stdout.splitlines(), strict=True):
        assert expected in said, call
        assert len(said) < 300, call
