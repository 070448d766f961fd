import re

import pytest

from balancing.learn import LESSONS

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_link_opens_a_lesson_and_its_pictures_follow_the_drag(visit):
    student = visit("learn?lesson=gamma&at-gamma=1e-7")
    student.sees("Lower γ to see a plateau form")
    move = student.hold_slider("at-gamma")
    move(-1)
    student.sees("5 singular values have gathered near 1")
    move(-2)
    student.sees("At γ = 10⁻⁹ it takes")
    student.page.mouse.up()
    assert student.idle().traces("gamma-3")[1]["x"] == [pytest.approx(1550, rel=0.1)]
    expect(student.page).to_have_url(re.compile("at-gamma=1e-9"))

    detail = student.main.get_by_text("The scalings magnify γ")
    expect(detail).to_be_hidden()
    student.main.get_by_text("see speed traded for accuracy").click()
    expect(detail).to_be_visible()

    answer = student.main.get_by_text("No, only about 10 times")
    expect(answer).to_be_hidden()
    student.main.get_by_text("Show the answer").click()
    expect(answer).to_be_visible()


def test_bad_values_fall_back_and_every_lesson_fits_a_projector(visit):
    student = visit("learn?lesson=ninth&at-by-hand=99")
    student.sees("“ninth” is not valid")
    student.sees("Nothing is scaled yet")
    for number, lesson in reversed(list(enumerate(LESSONS.values(), start=1))):
        student.page.locator(".st-key-lesson").get_by_text(str(number), exact=True).click()
        student.sees(lesson.question)
        student.idle()
        drawn = student.main.locator(".balancing-plot[data-drawn], .player[aria-busy=false]")
        expect(drawn).to_have_count({"rate": 1, "gamma": 3, "block-size": 3}.get(lesson.key, 2))
        expect(student.main.locator(".katex-html")).to_have_count(1)
        expect(student.main.get_by_text(lesson.question)).to_be_in_viewport(ratio=1)


def test_the_students_matrix_is_balanced_kept_and_taken_along(visit):
    student = visit("learn")
    grid = student.page.get_by_test_id("stDataFrame")
    grid.dblclick(position={"x": 30, "y": 55})
    cell = student.page.locator("#portal input")
    cell.fill("40")
    cell.press("Enter")
    expect(student.plot("by-hand-1")).to_contain_text("42")
    student.slide("at-by-hand", 1)
    expect(student.plot("by-hand-1")).to_contain_text(f"{40 / 42:.3f}")

    student.main.get_by_role("button", name="Next: When it fails").click()
    student.sees("Total support")
    student.idle().page.locator(".st-key-lesson").get_by_text("By hand").click()
    expect(student.plot("by-hand-1")).to_contain_text(f"{40 / 42:.3f}")
    student.idle().main.get_by_role("button", name="Try this on your own matrix").click()
    student.sees("Typed matrix, γ = 0")
    picture = student.idle().page.locator(".player").get_by_role("img")
    expect(picture).to_have_accessible_name(re.compile("as given, residual 1.3"))  # 3 × 45 / 58 − 1


def test_on_a_phone_each_picture_is_on_one_screen_with_its_slider(visit):
    student = visit("learn", viewport={"width": 390, "height": 844}, has_touch=True)
    for lesson in map(LESSONS.get, ("by-hand", "rate", "gamma")):  # the three that need most room
        student.page.locator(".st-key-lesson").get_by_text(lesson.short_title).tap()
        student.sees(lesson.question)
        control = student.idle().page.locator(f".st-key-slider-at-{lesson.key}")
        for picture in student.main.locator('[class*="st-key-chart-"]').all():
            picture.evaluate("(picture) => picture.scrollIntoView({block: 'end'})")
            above, below = control.bounding_box(), picture.bounding_box()
            assert above["y"] >= 56 and above["y"] + above["height"] <= below["y"]
            assert below["y"] + below["height"] <= 845
