"""A student's slip, its diagnosis and its correction; then the saved file in the desk."""

import random
import zipfile

import pytest
from playwright.sync_api import expect

from kit.grading.assignment.release import released
from tests.grading.generated import solution, student, table, write

pytestmark = pytest.mark.thorough
LANGUAGE = "fr"


def test_from_a_wrong_answer_to_the_downloaded_mark(lab, open_notebook, tmp_path):
    key = write(lab.folder, {"solutions/tp.ipynb": solution("fr")}) / "solutions/tp.ipynb"
    (lab.folder / "copie.ipynb").write_bytes(released(key))
    work = open_notebook("copie.ipynb")
    work.run_all()
    first = work.index("kit.personal_data(")
    work.run(first, work.sources()[first].replace('data("")', 'data("s01")'))
    s, why = work.index('check("s"'), work.index('check("why"')
    expect(work.run(s, 's = np.std(x)\nkit.check("s", s)')).to_contain_text("n − 1")
    output = work.run(s, 's = np.std(x, ddof=1)\nkit.check("s", s)')
    expect(output).not_to_contain_text("n − 1")
    expect(output).to_contain_text("s : juste")
    work.run(why, 'kit.check("why", "Il faut <b>plus</b> de mesures.")')
    work.save()
    with zipfile.ZipFile(tmp_path / "classe.zip", "w") as archive:
        archive.write(lab.folder / "copie.ipynb", "s01/copie.ipynb")
        # Beyond the 10 MiB at which a Jupyter server drops a message unless told otherwise.
        archive.writestr("s01/photo.jpg", random.Random(0).randbytes(11 * 2**20))

    teacher = open_notebook("notebooks/fr/teacher.ipynb")
    teacher.run(teacher.index("kit.configure"))
    place = teacher.index("kit.grading_desk(")
    teacher.run(place)
    desk, page = teacher.cell(place).locator(".kit-desk"), teacher.page
    desk.locator(".kit-solution select").select_option(label="solutions/tp.ipynb")
    desk.get_by_role("button", name="2. Copies").click()
    expect(desk.locator(".kit-submissions")).to_be_visible()
    expect(desk.locator(".kit-solution")).to_be_hidden()
    upload(page, desk.locator("button.widget-upload:visible").first, tmp_path / "classe.zip")
    expect(desk).to_contain_text("Bien reçu")
    desk.get_by_role("button", name="Corriger", exact=True).click()
    expect(desk.locator(".tiles")).to_contain_text("3,33 / 20")

    desk.get_by_role("button", name="4. Vos notes").click()
    expect(desk.locator(".kit-card")).to_contain_text("Il faut <b>plus</b> de mesures.")
    desk.locator(".kit-points input").fill("1,5")
    desk.get_by_role("button", name="5. Télécharger").click()
    with page.expect_download() as download:
        desk.get_by_role("link", name="grades.csv").click()
    (row,) = table(download.value.path(), ";")
    assert (row["Élève"], row["s"], row["why"], row["Note / 20"]) == ("s01", "1", "1,5", "8,33")


def upload(page, button, path):
    with page.expect_file_chooser() as chooser:
        button.click()
    chooser.value.set_files(path)


def test_from_a_class_list_and_a_zip_to_the_column_of_marks(lab, page, tmp_path):
    """A pair, a misspelt name and an absent student, on the page that `kit lab --teacher` opens."""
    write(lab.folder, {"solutions/tp.ipynb": solution("fr")})
    names = "Terminale 3\nNom;Prénom\nBASALTE;Aulne\nMICA;Frêne\nQUARTZ;Érable\nTOPAZE;If\n"
    (tmp_path / "liste.csv").write_bytes(names.encode("cp1252"))
    with zipfile.ZipFile(tmp_path / "copies.zip", "w") as archive:
        archive.writestr("erable quartz et frene mica.ipynb", student("p1"))
        archive.writestr("Topase If.ipynb", student("p2", s="np.std(x)"))

    page.goto(lab.address)
    desk = page.locator(".kit-desk")
    desk.locator(".kit-solution select").select_option(label="solutions/tp.ipynb")
    expect(page.get_by_text("grading_desk")).to_have_count(0)
    desk.get_by_role("button", name="2. Copies").click()
    expect(desk.locator(".kit-submissions")).to_be_visible()
    upload(page, desk.locator("button.widget-upload:visible").nth(0), tmp_path / "copies.zip")
    expect(desk).to_contain_text("Bien reçu")
    upload(page, desk.locator("button.widget-upload:visible").nth(1), tmp_path / "liste.csv")
    expect(desk).to_contain_text("de BASALTE Aulne à TOPAZE If")
    desk.get_by_role("button", name="Corriger", exact=True).click()

    asked = desk.locator(".kit-whose")
    expect(asked).to_contain_text("Topase If.ipynb")
    asked.get_by_role("button", name="Confirmer").click()
    expect(asked).to_have_count(0)
    desk.get_by_role("button", name="5. Télécharger").click()
    expect(desk.locator(".kit-column")).to_have_value("\n13,33\n13,33\n10")
    desk.locator(".kit-rounding select").select_option(label="Au demi-point le plus proche")
    expect(desk.locator(".kit-column")).to_have_value("\n13,5\n13,5\n10")
