"""The explorer as it is met: a real graph, a large screen, a projector and a phone."""

import re

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

OVERVIEW = ("pattern", "permuted", "errors", "counts")
PIXELS_A_CELL = """(plot) =>
    plot.querySelector('.nsewdrag').getBoundingClientRect().height / plot._fullData[0].z.length"""
COLLISIONS = """(plots) => plots.flatMap((plot) => ['x', 'y'].flatMap((axis) => {
    const boxes = [...plot.querySelectorAll(`.${axis}tick text`)]
        .map((label) => label.getBoundingClientRect()).filter((box) => box.width);
    const touch = (a, b) => a.left < b.right && b.left < a.right
        && a.top + 3 < b.bottom && b.top + 3 < a.bottom;
    const isClear = boxes.length > 1 && !boxes.some((box, i) => i && touch(box, boxes[i - 1]));
    return isClear ? [] : [`${plot.given.label}, ${axis}`];
}))"""


def height(visitor, key):
    return visitor.plot(key).bounding_box()["height"]


def test_oregon_shows_its_plateau_its_blocks_and_the_share_of_gamma(visit, data_dir):
    visitor = visit(viewport={"width": 1920, "height": 1080})
    visitor.upload("Oregon-1.mat", (data_dir / "paper" / "Oregon-1.mat").read_bytes())
    expect(visitor.sidebar).to_contain_text("11,492 × 11,492")
    visitor.type("gamma", "1e-12")
    visitor.page.wait_for_url(re.compile("gamma=1e-12"))
    visitor.sees("71% of the result is made up")
    visitor.idle().sees("1,306 blocks")

    count = next(trace for trace in visitor.traces("counts") if trace["name"] == "γ = 10⁻¹²")
    level = [y for x, y in zip(count["x"], count["y"], strict=True) if 0.02 <= x <= 0.1]
    assert len(level) > 1 and level == pytest.approx([1305] * len(level), rel=0.02)
    expect(visitor.plot("counts")).to_contain_text("plateau")
    expect(visitor.plot("permuted")).to_contain_text("1,304 small blocks")
    for chart in OVERVIEW:
        assert height(visitor, chart) >= 360
        expect(visitor.plot(chart)).to_be_in_viewport(ratio=1)
    assert 1 <= visitor.plot("pattern").evaluate(PIXELS_A_CELL) < 1.1

    visitor.page.get_by_role("button", name="Enlarge: The matrix as given").press("Enter")
    expect(visitor.page.locator(".st-key-chart-pattern")).to_contain_text(
        re.compile(r"covers 1[234].×")
    )
    assert height(visitor.idle(), "pattern") > 950
    expect(visitor.sidebar.get_by_text("Perturbation γ").first).to_be_hidden()
    visitor.page.keyboard.press("Escape")

    visitor.page.get_by_role("button", name="Remedies").click()
    expect(visitor.page.get_by_test_id("stPopoverBody")).to_contain_text("drops 8,170 rows")
    visitor.page.get_by_role("button", name="Keep the part that balances").click()
    expect(visitor.sidebar).to_contain_text("3,322 × 3,322")
    assert "mend=part" in visitor.idle().page.url


def test_ticks_keep_apart_on_a_phone(visit):
    phone = {"viewport": {"width": 360, "height": 700}, "has_touch": True, "is_mobile": True}
    visitor = visit("?matrix=hubs-and-leaves", **phone)
    assert visitor.page.locator(".balancing-plot").evaluate_all(COLLISIONS) == []
    assert visitor.main.evaluate("(main) => main.scrollWidth <= main.clientWidth")


def test_a_click_in_the_sorted_table_selects_that_block(visit):
    visitor = visit("structure")
    table = visitor.page.locator(".st-key-table-blocks .dvn-scroller")
    first = visitor.page.locator(".st-key-table-blocks td[aria-colindex='1']").first
    table.click(position={"x": 20, "y": 15})
    expect(first).to_have_text("1")
    visitor.page.wait_for_timeout(600)  # two clicks sooner than this are one double click
    table.click(position={"x": 20, "y": 15})
    expect(first).to_have_text("6")
    table.click(position={"x": 20, "y": 48})
    visitor.sees("Block 6 is square")
    assert "block=6" in visitor.go("Overview").page.url
