"""A student's slip, its diagnosis and its correction; then the saved file in the desk."""

import random
import zipfile

from playwright.sync_api import expect

from kit.grading.assignment.release import released
from tests.grading.classroom import solution, table, write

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
    with page.expect_file_chooser() as chooser:
        desk.locator("button.widget-upload:visible").first.click()
    chooser.value.set_files(tmp_path / "classe.zip")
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
