import re

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

# Sinkhorn-Knopp needs billions of steps here, so the race lasts until something ends it.
ENDLESS = "solve?matrix=slow-2x2&eps=0&gamma=0&tol=1e-12&limit=120&methods=sinkhorn,newton"
NOTE_EACH_DRAWING = """(plot) => {
    window.drawings = [];
    plot.on('plotly_afterplot', () =>
        drawings.push([location.search, plot._fullData[0].x?.at(-1)]));
}"""


def standing(visitor, method):
    name = visitor.page.get_by_role("cell", name=method, exact=True)
    return visitor.page.locator(".st-key-standings tr").filter(has=name)


def wait_for_growth(visitor):
    reach = "(plot) => plot._fullData[0].x?.at(-1) ?? 0"
    plot = visitor.plot("errors").element_handle()
    visitor.page.wait_for_function(
        f"([plot, was]) => ({reach})(plot) > was",
        arg=[plot, plot.evaluate(reach)],
    )


def test_jazz_from_upload_to_cluster(visit, data_dir):
    visitor = visit("solve?limit=120")
    visitor.upload("jazz.mtx", (data_dir / "paper" / "jazz.mtx").read_bytes())
    expect(visitor.sidebar).to_contain_text("198 × 198, 5,484 nonzeros")
    for method in ("Arnoldi", "Newton"):
        visitor.main.get_by_text(method, exact=True).first.click()
        expect(standing(visitor, method)).to_have_count(0)
    visitor.plot("errors").evaluate(NOTE_EACH_DRAWING)
    for key, steps, shown in (
        ("m", 1, "m=16"),
        ("tol", -2, "tol=1e-12"),
        ("gamma", -5, "=1e-12&tol"),
    ):
        visitor.slide(key, steps)
        visitor.page.wait_for_url(re.compile(shown))

    visitor.idle()
    drawings = visitor.page.evaluate("window.drawings")
    assert len({reach for link, reach in drawings if "gamma=1e-12" in link}) >= 2
    expect(standing(visitor, "Block Arnoldi")).to_contain_text("converged")
    sinkhorn, arnoldi = visitor.traces("errors")[:2]
    assert (sinkhorn["name"], arnoldi["name"]) == ("Sinkhorn-Knopp", "Block Arnoldi")
    assert arnoldi["y"][-1] <= 1e-12
    assert arnoldi["x"][-1] < sinkhorn["x"][-1]

    visitor.go("Structure").sees("11 blocks")
    visitor.go("Spectrum").sees("11 singular values cluster at 1")
    cluster, rest = visitor.traces("gaps")[:2]
    assert cluster["x"] == list(range(2, 12))  # σ₁ = 1 has no place on the log axis
    assert max(cluster["y"]) < 0.002 and min(rest["y"]) > 0.04


def test_curves_grow_without_flicker_until_stop(visit):
    visitor = visit(ENDLESS, wait=False)
    visitor.sees("too close to 1 to predict")
    visitor.watch_frames("errors")
    for _ in range(3):
        wait_for_growth(visitor)
    visitor.page.get_by_role("button", name="Stop").click()
    visitor.idle()
    expect(standing(visitor, "Sinkhorn-Knopp")).to_contain_text("stopped")
    expect(standing(visitor, "Newton")).to_contain_text("converged")
    seen = visitor.frames()
    assert seen["updates"] >= 3 and seen["bad"] == 0

    visitor.page.get_by_role("button", name="Race again").click()
    expect(standing(visitor, "Sinkhorn-Knopp")).to_contain_text("running")


def test_a_stopped_race_is_not_shown_for_new_settings(visit):
    visitor = visit(ENDLESS, wait=False)
    expect(standing(visitor, "Sinkhorn-Knopp")).to_contain_text("running")
    visitor.page.get_by_role("button", name="Stop").click()
    expect(standing(visitor, "Sinkhorn-Knopp")).to_contain_text("stopped")
    visitor.select("matrix", "Hessenberg")
    expect(visitor.sidebar).to_contain_text("40 × 40")
    visitor.idle()
    expect(standing(visitor, "Sinkhorn-Knopp")).to_contain_text("converged")
    assert 1e-11 < visitor.traces("errors")[0]["y"][-1] <= 1e-10
