"""A pupil's path in French, from the contents page, with the mouse and the keyboard alone."""

import re

from playwright.sync_api import expect

from tests.browser.lab import running_lab

ANSWERS = ["18,8 cm", "s = 2,4", "8 mm", "2,01 secondes", "2,3.10-2 s", "1,2 goutte"]
CHOICES = ["Rien encore", "^40$", "Oui\\s: l'écart"]
CONCLUSION = "vous n'avez fait aucune faute"


def do_the_lesson(page):
    first, second = page.locator(".kit-prediction").nth(0), page.locator(".kit-prediction").nth(1)
    expect(first).to_contain_text("Prévoyez d'abord")
    expect(page.get_by_text("Pour démarrer")).to_be_hidden()
    assert CONCLUSION not in page.content() and "lesson." not in page.inner_text("body")
    expect(first.locator("img")).to_have_count(0)
    first.get_by_role("button", name="à chaque fois").click()  # a wrong prediction
    expect(first.locator("img")).to_be_visible()
    assert CONCLUSION not in page.content()
    first.get_by_role("button", name="J'ai regardé").click()
    expect(first).to_contain_text(CONCLUSION)
    second.get_by_role("button", name="le même").click()

    page.get_by_role("button", name="20", exact=True).click()  # a wrong choice, to revisit
    for choice in CHOICES:
        page.get_by_role("button", name=re.compile(choice)).click()
    for place, answer in enumerate(ANSWERS):
        box = page.locator(".kit-box").nth(place)
        box.locator("input").click()
        page.keyboard.type(answer)
        page.keyboard.press("Enter")
        expect(box).to_contain_text("Juste")


def test_a_lesson_with_no_code_is_done_and_stays_done_after_a_restart(page, tmp_path):
    with running_lab(tmp_path, "--language", "fr") as lab:
        page.goto(lab.address)
        page.locator("summary", has_text="Seconde").click()
        page.get_by_role("link", name="A. Qui a les meilleurs").click()
        do_the_lesson(page)
        assert len(page.request.get(lab.url("api/kernels")).json()) == 1  # the contents' has gone

    with running_lab(tmp_path, "--language", "fr") as lab:
        page.goto(lab.address)
        path = page.locator("details[open]")
        expect(path).to_contain_text(re.compile(r"meilleurs réflexes\s\?\sTerminé"))
        expect(path).to_contain_text(re.compile(r"À revoir\s: L'incertitude-type de la moyenne"))
