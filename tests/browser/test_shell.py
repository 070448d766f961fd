import re
from urllib.parse import parse_qsl, urlsplit

import pytest

expect = pytest.importorskip("playwright.sync_api").expect


def query(visitor):
    return dict(parse_qsl(urlsplit(visitor.page.url).query))


def sliders(visitor):
    """What a screen reader says of each slider, folded away or not."""
    said = "(sliders) => Object.fromEntries(sliders.map((x) => [x.labels[0].textContent.at(-1), x.getAttribute('aria-valuetext')]))"  # noqa: E501
    found = visitor.idle().sidebar.locator("input[type=range]").evaluate_all(said)
    return [found[symbol] for symbol in "εγτm"]


def test_deep_link_as_first_request_with_bad_values(visit, tmp_path):
    from tests.browser.driver import Server

    link = "spectrum?matrix=karate&eps=0.25&gamma=nan&tol=1e-13&m=![x](y)&vector=3"
    with Server(tmp_path) as fresh:
        visitor = visit(link, server=fresh)
        expect(visitor.page.get_by_role("heading", name="Spectrum")).to_be_visible()
        assert sliders(visitor) == ["0.25", "10⁻⁶", "10⁻¹³", "16"]
        visitor.sees("gamma = “nan” is not valid")
        visitor.sees("m = “![x](y)” is not valid")
        visitor.sees("Singular vector 3")
        expect(visitor.page.get_by_role("dialog")).to_have_count(0)
        assert visitor.page.url.endswith(
            "?matrix=karate&eps=0.25&gamma=1e-6&tol=1e-13&m=16&vector=3"
        )


def test_the_sidebar_shows_an_entry_s_tiny_settings(visit, data_dir):
    assert sliders(visit("structure?matrix=jazz")) == ["1", "10⁻¹²", "10⁻¹²", "16"]


def test_overview_opens_solved_and_choices_survive_page_switches(visit):
    visitor = visit()
    for chart in ("pattern", "permuted", "errors", "counts"):
        expect(visitor.plot(chart)).to_be_in_viewport(ratio=1)
    assert sliders(visitor) == ["0.1", "10⁻⁷", "10⁻¹⁰", "8"]
    assert all(curve["y"][-1] <= 1e-10 for curve in visitor.traces("errors"))
    fetched = visitor.page.evaluate("performance.getEntriesByType('resource').map((r) => r.name)")
    assert {urlsplit(name).hostname for name in fetched if name.startswith("http")} == {"127.0.0.1"}

    visitor.go("Solve").slide("gamma", 1)
    visitor.page.wait_for_url(re.compile("gamma=1e-6"))
    visitor.main.get_by_text("seconds", exact=True).click()
    visitor.page.wait_for_url(re.compile("axis=seconds"))
    visitor.go("Structure")
    assert query(visitor)["gamma"] == "1e-6" and "axis" not in query(visitor)
    visitor.page.go_back()
    expect(visitor.plot("errors").locator(".xtitle")).to_have_text("seconds")
    assert sliders(visitor)[1] == "10⁻⁶"


def test_uploads_are_private_and_their_labels_stay_text(visit):
    labels = ["<b>bold</b>", "![](http://127.0.0.1:9/x.png)", "$x^2$", ":red[r] :smile: *a*"]
    cells = [",".join(["", *labels])] + [f"{label},1,2,3,{i + 1}" for i, label in enumerate(labels)]
    owner = visit("structure")
    owner.upload("secret.csv", "\n".join(cells))
    owner.sees("4 × 4")
    members = owner.idle().page.locator(".st-key-table-members")
    members.scroll_into_view_if_needed()
    expect(members.locator("td[aria-colindex='1']")).to_have_text(labels + labels)
    owner.click_point("pattern", 0, 3)
    chip = owner.page.locator(".st-key-unselect button:visible")
    expect(chip).to_contain_text(re.compile(r"red\[r\].*smile.*\*a\*"))
    owner.idle()
    owner.page.mouse.move(*owner.pixel("pattern", 2, 0))
    expect(owner.plot("pattern").locator(".hovertext")).to_have_text("row <b>bold</b>column $x^2$")

    other = visit("structure?matrix=upload")
    other.sees("made with an uploaded file")
    expect(other.sidebar).to_contain_text("80 × 80")
    assert other.options("matrix", "Your") == []
    assert owner.options("matrix", "Your") == ["Your upload"]


def test_clicks_select_and_a_zoom_refines(visit):
    visitor = visit("structure?matrix=gaussian-kernel")
    rows = "(plot) => plot._fullData[0].z.length"
    whole = visitor.plot("pattern").evaluate(rows)
    visitor.drag("pattern", (10, 10), (40, 40))
    zoom_out = visitor.page.get_by_role("button", name="Zoom out")
    expect(zoom_out).to_be_visible()
    assert 28 <= visitor.idle().plot("pattern").evaluate(rows) <= 34
    zoom_out.click()
    expect(zoom_out).to_have_count(0)
    assert visitor.idle().plot("pattern").evaluate(rows) == whole

    visitor.select("matrix", "Hidden blocks")
    visitor.sees("6 blocks")
    visitor.idle().click_point("permuted", 30, 30)
    visitor.sees("Block 2 is square: 18 × 18")

    fourth = visitor.go("Spectrum").traces("gaps")[0]
    visitor.click_point("gaps", fourth["x"][2], fourth["y"][2])
    visitor.sees("Singular vector 4")
    expect(visitor.page.locator(".st-key-carriers tr")).to_have_count(9)
