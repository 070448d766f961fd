"""The app at a 1280 × 720 projector and on a phone."""

import re

from playwright.sync_api import expect

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
OVERVIEW = ("pattern", "permuted", "errors", "counts")


def shorter_side(visitor, chart):
    """Of the area between a chart's axes, in pixels."""
    sides = "({_fullLayout: {xaxis, yaxis}}) => [xaxis._length, yaxis._length]"
    return min(visitor.plot(chart).evaluate(sides))


def is_uncovered(control):
    return control.evaluate(
        """(control) => {
            const box = control.getBoundingClientRect();
            return [0.2, 0.5, 0.8].every((part) => control.contains(
                document.elementFromPoint(box.x + part * box.width, box.y + part * box.height)));
        }"""
    )


def test_present_keeps_the_settings_in_a_strip_and_gives_the_pictures_the_room(visit):
    lecturer, size = visit(), "(plot) => plot._fullLayout.font.size"
    page, usual = lecturer.page, lecturer.plot("errors").evaluate(size)
    page.get_by_text("Present", exact=True).click()
    page.wait_for_url(re.compile("present=1"))
    page.reload()
    assert lecturer.idle().sidebar.bounding_box()["height"] < 50
    assert lecturer.plot("errors").evaluate(size) >= 1.15 * usual
    expect(lecturer.sidebar.get_by_role("combobox")).to_have_value("Hidden blocks")
    expect(page.get_by_role("button", name="Save")).to_have_count(0)
    sliders = lecturer.sidebar.get_by_role("slider").all()
    assert len(sliders) == 4 and all(map(is_uncovered, sliders))
    for chart in OVERVIEW:
        expect(page.locator(f".st-key-chart-{chart}")).to_be_in_viewport(ratio=1)
        assert shorter_side(lecturer, chart) >= 180
    for chart in OVERVIEW:
        page.keyboard.press("Escape")
        page.locator(f".st-key-chart-{chart} .enlarge").click()
        plot = lecturer.plot(chart).element_handle()
        page.wait_for_function("(plot) => plot._fullLayout.width > 900", arg=plot)
        assert shorter_side(lecturer.idle(), chart) >= 400
    assert all(map(is_uncovered, sliders))
    lecturer.slide("gamma", 1)
    lecturer.sees("γ from 10⁻⁷ to 10⁻⁶")

    page.keyboard.press("Escape")
    lecturer.upload("trips.csv", "1,2\n3,4.5\n")
    expect(lecturer.sidebar.get_by_role("strong")).to_have_text("trips.csv")
    for title, chart in (("Solve", "errors"), ("Structure", "permuted"), ("Spectrum", "counts")):
        expect(lecturer.go(title).plot(chart)).to_be_in_viewport(ratio=1)
        assert shorter_side(lecturer, chart) >= 240


def test_a_student_types_a_matrix_on_a_phone_and_goes_to_another_page(visit):
    student = visit("data?way=grid", **PHONE)
    page, grid = student.page, student.main.get_by_test_id("data-grid-canvas")
    box = grid.bounding_box()
    for _ in range(2):
        page.touchscreen.tap(box["x"] + box["width"] - 30, box["y"] + 52)
        page.wait_for_timeout(100)
    page.locator("#portal input").fill("7.25")
    page.keyboard.press("Enter")
    expect(grid.get_by_test_id("glide-cell-3-0")).to_have_text("7.25")
    use = student.idle().main.get_by_role("button", name="Use this matrix")
    assert is_uncovered(use)
    use.tap()
    student.sees(re.compile("Typed matrix.*3 × 3 · 8 nonzeros.*7.25", re.S))

    student.idle().page.get_by_test_id("stExpandSidebarButton").tap()
    close = page.get_by_test_id("stSidebarCollapseButton").get_by_role("button")
    close.tap(trial=True)  # waits until the menu has slid in
    assert is_uncovered(close)
    student.sidebar.get_by_role("link", name="Structure").tap()
    expect(student.sidebar).not_to_be_in_viewport()
    student.sees("can be balanced")
