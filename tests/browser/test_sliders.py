import pytest

expect = pytest.importorskip("playwright.sync_api").expect


def test_the_pictures_follow_a_slider_that_is_still_held(visit):
    visitor = visit("?gamma=1e-2")
    for chart in ("errors", "counts"):
        expect(visitor.plot(chart)).to_be_in_viewport(ratio=1)
    visitor.watch_frames("counts")
    move = visitor.hold_slider("gamma")
    for stops, shown in ((-1, "10⁻³"), (-3, "10⁻⁵")):
        move(stops)
        visitor.sees(f"γ from 0.01 to {shown}: Sinkhorn-Knopp needs")
    visitor.page.mouse.up()
    seen = visitor.idle().frames()
    assert seen["updates"] >= 2 and seen["bad"] == 0
    assert "gamma=1e-5" in visitor.page.url

    visitor.page.get_by_role("button", name="Pin γ = 0.01").click()
    expect(visitor.page.get_by_role("button", name="Unpin")).to_be_visible()
    visitor.idle().slide("gamma", 1)
    visitor.sees("γ from 0.01 to 10⁻⁴")
    visitor.idle().page.locator(".st-key-heading-errors").get_by_role("button", name="Save").click()
    with visitor.page.expect_download() as download:
        visitor.page.get_by_role("button", name="SVG").click()
    assert "faint: γ = 0.01" in download.value.path().read_text(encoding="utf-8")

    visitor.type("gamma", "3e-3")
    visitor.sees("γ from 0.01 to 3×10⁻³")
    visitor.idle().type("gamma", "two")
    expect(visitor.sidebar).to_contain_text("“two” is not a number")
    expect(visitor.sidebar.get_by_role("textbox", name="Perturbation γ")).to_have_value("0.003")
