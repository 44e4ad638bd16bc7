"""The shipped JupyterHub, as two students and their teacher meet it."""

import json
import random
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.conftest import browser  # noqa: F401 - a fixture
from tests.browser.lab import PATIENCE, Notebook
from tests.browser.test_grading import upload
from tests.grading.generated import solution, student
from tests.install.school import Visitor, running_hub, wait_for, why_not

pytestmark = [pytest.mark.install, pytest.mark.xdist_group("hub")]
PEOPLE = {"french": ["fr"], "english": ["en"], "teacher": ["teachers"], "outsider": []}
WORK, KEY = "work.txt", "solutions/tp.ipynb"


@pytest.fixture(scope="module")
def hub():
    if reason := why_not():
        pytest.skip(reason)
    with running_hub(PEOPLE) as started:
        yield started
    for account in started.accounts.values():
        assert account.name not in Path("/etc/passwd").read_text("utf-8")
        assert not account.home.exists()


@pytest.fixture(scope="module")
def visitors(hub):
    """Logged in, each with something saved that the others must not see."""
    visitors = {who: Visitor(hub, hub.accounts[who]) for who in ("french", "english", "teacher")}
    with ThreadPoolExecutor() as pool:
        list(pool.map(Visitor.log_in, visitors.values()))
    save(visitors["french"], WORK, "my own work")
    save(visitors["teacher"], KEY, solution("fr"))
    return visitors


@pytest.fixture(scope="module")
def kernel(visitors):
    """The English student's."""
    with visitors["english"].kernel() as started:
        yield started


@pytest.fixture
def log_in(hub, visitors, browser):  # noqa: F811
    context = browser.new_context(locale="fr-FR", viewport={"width": 1200, "height": 1400})
    context.set_default_timeout(PATIENCE * 1000)

    def logged_in(who):
        page = context.new_page()
        page.goto(hub.address)
        page.get_by_label("Identifiant").fill(hub.accounts[who].name)
        page.get_by_label("Mot de passe").fill(hub.accounts[who].password)
        page.get_by_role("button", name="Se connecter").click()
        return page

    yield logged_in
    context.close()


def save(visitor, path, content):
    model = {"type": "file", "format": "text", "content": content}
    visitor.ask(f"api/contents/{path}", "PUT", json=model).raise_for_status()


def test_only_the_right_password_of_a_member_lets_in(hub):
    french, outsider = (Visitor(hub, hub.accounts[who]) for who in ("french", "outsider"))
    assert french.send_password("not this one").status_code == 403
    assert outsider.send_password(outsider.account.password).status_code == 403
    assert not outsider.account.folder.exists()


def test_each_gets_their_own_language_and_the_teacher_alone_the_solutions(visitors):
    def parts(who):
        folder = visitors[who].account.folder
        return {one.relative_to(folder).as_posix() for one in folder.glob("*/??")}

    assert parts("french") == {"notebooks/fr", "exercises/fr"}
    assert parts("english") == {"notebooks/en", "exercises/en"}
    assert parts("teacher") == {"notebooks/fr", "exercises/fr", "solutions/fr"}


@pytest.mark.parametrize(("owner", "path"), [("french", WORK), ("teacher", KEY)])
def test_an_address_serves_its_owner_alone(hub, visitors, owner, path):
    stranger = Visitor(hub, hub.accounts["outsider"])
    for route in ("files", "api/contents"):
        address = f"{visitors[owner].base}{route}/{path}"
        assert visitors[owner].ask(address).status_code == 200
        assert visitors["english"].ask(address).status_code == 403
        answer = stranger.ask(address)
        assert answer.status_code == 403 or "/hub/login" in answer.url
    for route in ("lab/tree", "voila/render"):
        address = f"{visitors[owner].base}{route}/notebooks/fr/contents.ipynb"
        assert visitors["english"].ask(address).status_code == 403


def test_a_notebook_reads_nothing_of_the_others(visitors, kernel):
    def failure(code):
        return [one["content"]["ename"] for one in kernel.run(code) if one["msg_type"] == "error"]

    own, french, teacher = (visitors[who].account for who in ("english", "french", "teacher"))
    assert failure(f"open('{own.folder}/notebooks/en/contents.ipynb').read()") == []
    shipped = min(teacher.folder.glob("solutions/fr/*.ipynb"))
    for file in (french.folder / WORK, teacher.folder / KEY, shipped):
        assert file.is_file()
        assert failure(f"open('{file}').read()") == ["PermissionError"]
    # Nor what their servers keep beside the course, though their homes are open.
    search = f"find {french.home} {teacher.home} -readable 2>/dev/null"
    found = kernel.printed(f"import subprocess; print(subprocess.getoutput('{search}'))")
    assert found.split() == [str(french.home), str(teacher.home)]


def test_the_courses_own_solutions_come_with_the_package(kernel):
    """So a graded exercise needs a solution of the teacher's own, as the manual says."""
    code = (
        "import kit, pathlib; print(*pathlib.Path(kit.__file__).parent.glob('course/solutions/*'))"
    )
    assert "solutions/en" in kernel.printed(code)


def test_a_kernel_publishes_in_a_private_folder_and_nothing_listens_abroad(hub, kernel):
    code = "import ipykernel; print(ipykernel.get_connection_info())"
    connection = json.loads(kernel.printed(code))
    assert connection["transport"] == "ipc"
    assert Path(connection["ip"]).parent.stat().st_mode & 0o077 == 0
    listening = [
        link.laddr.ip
        for process in (hub.process, *hub.process.children(recursive=True))
        for link in process.net_connections()
        if link.status == psutil.CONN_LISTEN
    ]
    assert len(listening) >= 6 and set(listening) == {"127.0.0.1"}


def test_a_cell_that_wants_too_much_memory_fails_alone(kernel):
    code = "import numpy\ntry: numpy.empty(3 * 2**30, 'u1')\nexcept MemoryError: print('refused')"
    assert kernel.printed(code) == "refused\n"


def test_an_english_student_saves_a_lesson_and_reopens_it(log_in):
    page = log_in("english")
    page.locator("summary", has_text="with Python").first.click()
    page.locator("a[href='01_type_a.ipynb']:visible").click()
    page.wait_for_url("**/lab/**")
    lesson = Notebook(page, page.url)
    expect(page.get_by_role("menuitem", name="File")).to_be_visible()
    first = lesson.index("import kit")
    expect(lesson.run(first, "import kit\nkit.widgets.readings()").locator("img")).to_be_visible()
    lesson.save()
    page.reload()
    expect(page.get_by_text("To bring this activity back")).to_be_visible()


def test_the_teacher_grades_a_large_zip_at_the_desk(log_in, tmp_path):
    with zipfile.ZipFile(tmp_path / "classe.zip", "w") as archive:
        archive.writestr("s01/copie.ipynb", student("s01"))
        archive.writestr("s01/photo.jpg", random.Random(0).randbytes(11 * 2**20))
    page = log_in("teacher")
    desk = page.locator(".kit-desk")
    desk.locator(".kit-solution select").select_option(label=KEY)
    desk.get_by_role("button", name="2. Copies").click()
    expect(desk.locator(".kit-submissions")).to_be_visible()
    upload(page, desk.locator("button.widget-upload:visible").first, tmp_path / "classe.zip")
    expect(desk).to_contain_text("Bien reçu")
    desk.get_by_role("button", name="Corriger", exact=True).click()
    expect(desk.locator(".tiles")).to_contain_text("13,33 / 20")


def test_a_french_pupil_starts_a_lesson_with_no_code_and_logs_out(hub, log_in):
    account = hub.accounts["french"]
    page = log_in("french")
    page.locator("summary", has_text="Seconde").click()
    page.get_by_role("link", name="A. Qui a les meilleurs").click()
    prediction = page.locator(".kit-prediction").first
    prediction.get_by_role("button", name="à chaque fois").click()
    expect(prediction.locator("img")).to_be_visible()
    assert "import kit" not in page.inner_text("body")

    page.get_by_role("link", name=f"Se déconnecter ({account.name})").click()
    expect(page.get_by_label("Identifiant")).to_be_visible()
    wait_for(lambda: not account.processes())
    page.goto(f"{hub.address}/user/{account.name}/files/{WORK}")
    expect(page).to_have_url(re.compile("/hub/login"))


def test_the_next_login_restores_a_lesson_and_spares_the_work(hub, visitors):
    english = visitors["english"]
    lost, edited = "notebooks/en/02_type_b.ipynb", "notebooks/en/00_measuring.ipynb"
    english.ask(f"api/contents/{lost}", "DELETE").raise_for_status()
    save(english, edited, "{}")
    english.ask("/hub/logout")
    wait_for(lambda: not english.account.processes())
    (english.account.home / "random.py").write_text("raise SystemExit", "utf-8")
    english.log_in()
    assert english.ask(f"files/{lost}").ok
    assert english.ask(f"files/{edited}").text == "{}"
