"""The network viewer, as a visitor uses it."""

import io
import re

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
from PIL import Image
from playwright.sync_api import expect

from benchmarks import community_graphs as graphs


def ask(visitor, script, argument=None):
    """Evaluate an expression in the viewer ``v`` and the argument ``a``."""
    root = visitor.page.locator(".balancing-network")
    return root.evaluate(f"({{viewer: v}}, a) => {script}", argument)


def canvas(visitor):
    return visitor.page.locator(".balancing-network canvas")


def status(visitor):
    return visitor.page.locator(".balancing-network").get_by_role("status")


def card(visitor, name):
    return visitor.page.locator(f".st-key-{name}-card")


def place(visitor, name):
    """Where on the canvas the disc with this name, or at this position in the scene, is."""
    node = "typeof a === 'number' ? a : v.scene.names.indexOf(a)"
    x, y, _ = ask(visitor, f"v.painter.disc(v.camera.view, {node})", name)
    return {"x": x, "y": y}


def named(visitor):
    return set(ask(visitor, "v.arranged.names.map(({node}) => v.scene.names[node])"))


def pixels(visitor):
    return np.asarray(Image.open(io.BytesIO(canvas(visitor).screenshot())).convert("RGB"), float)


def search(visitor, words):
    box = visitor.page.get_by_role("combobox", name="Find a node")
    box.fill(words)
    box.press("Enter")


def test_hovering_searching_zooming_and_clicking(visit):
    visitor = visit("communities?matrix=les-miserables")
    at_first, whole = named(visitor), ask(visitor, "v.camera.view.scale")
    assert {"Valjean", "Marius", "Myriel"} <= at_first and len(at_first) < 77

    canvas(visitor).hover(position=place(visitor, "Napoleon"))
    expect(status(visitor)).to_contain_text("Napoleon · 1 neighbour")
    assert named(visitor.idle()) == {"Napoleon", "Myriel"}
    visitor.page.mouse.wheel(0, -600)
    assert ask(visitor.idle(), "v.camera.view.scale") > 2 * whole
    assert named(visitor) - at_first

    search(visitor, "GAVRO")
    expect(card(visitor, "node")).to_contain_text(re.compile(r"Gavroche is in .* 22 neighbours"))
    box, centre = canvas(visitor.idle()).bounding_box(), place(visitor, "Gavroche")
    assert abs(centre["x"] - box["width"] / 2) < 2 and "node=Gavroche" in visitor.page.url

    visitor.page.mouse.move(box["x"] + 100, box["y"] + 100)
    visitor.page.mouse.down()
    visitor.page.mouse.move(box["x"] + 140, box["y"] + 100, steps=2)
    visitor.page.mouse.up()
    visitor.slide("k", 3)
    visitor.sees("3 groups")
    assert abs(place(visitor.idle(), "Gavroche")["x"] - centre["x"] - 40) < 2

    visitor.page.get_by_role("button", name="Show the whole network").click()
    canvas(visitor.idle()).click(position=place(visitor, "Cosette"))
    expect(card(visitor, "node")).to_contain_text("Cosette is in")
    visitor.idle().go("Structure").go("Communities")
    expect(status(visitor)).to_contain_text("Cosette")


def test_the_keyboard_alone_in_the_dark_and_without_motion(visit):
    visitor = visit(
        "communities?matrix=les-miserables", color_scheme="dark", reduced_motion="reduce"
    )
    picture = canvas(visitor)
    expect(picture).to_have_accessible_name(re.compile("77 nodes and 254 links, led by 'Valjean'"))
    assert np.median(pixels(visitor)) < 40
    picture.press("+")
    assert ask(visitor, "!v.camera.flight && v.camera.view.scale > v.camera.whole.scale")
    picture.press("n")
    expect(status(visitor)).to_contain_text("Valjean · 36 neighbours")
    picture.press("Enter")
    expect(card(visitor, "node")).to_contain_text("Valjean is in group")
    picture.press("n")
    expect(status(visitor)).to_contain_text("Marius")
    picture.press("Escape")
    expect(card(visitor, "node")).to_have_count(0)

    hub = "v.painter.radii[0] / v.painter.radii[40]"
    before = ask(visitor, hub), pixels(visitor.idle())
    visitor.main.get_by_role("radio", name="Balanced").press("Space")
    visitor.page.wait_for_url(re.compile("weights=balanced"))
    assert ask(visitor.idle(), hub) < before[0] / 1.5 and (pixels(visitor) != before[1]).any()
    visitor.page.locator(".st-key-chart-network .enlarge").press("Enter")
    assert picture.bounding_box()["width"] > 950

    visitor.page.get_by_role("button", name="Save as a picture").press("Enter")
    visitor.page.keyboard.press("Tab")
    with visitor.page.expect_download() as download:
        visitor.page.keyboard.press("Enter")
    saved = np.asarray(Image.open(download.value.path()).convert("RGB"))
    assert saved.shape[1] == 3000 and (np.ptp(saved, axis=2) > 100).mean() > 0.003


# How many names of a saved SVG lie over a node, by the browser's own measure of the letters.
_NAMES_OVER_NODES = """() => {
    const boxes = (selector) =>
        [...document.querySelectorAll(selector)].map((part) => part.getBoundingClientRect());
    const nodes = boxes('[id^=PathCollection] :is(path, use)').filter((box) => box.width);
    const over = (a, b) => Math.min(a.right - b.left, b.right - a.left,
                                    a.bottom - b.top, b.bottom - a.top) > 1;
    return [nodes.length, boxes('text').filter((name) => nodes.some((x) => over(name, x))).length];
}"""


def test_the_backbone_thins_in_the_browser_and_is_saved_as_it_is_shown(visit, tmp_path):
    visitor = visit("communities?matrix=les-miserables&weights=balanced&backbone=auto")
    page, slider = visitor.page, visitor.page.get_by_role("slider", name="Backbone")
    visitor.sees("154 of 254 links (61%)")
    before = place(visitor, "Valjean"), pixels(visitor)
    slider.evaluate("(x) => { x.value = 0; x.dispatchEvent(new Event('input')) }")  # not yet let go
    visitor.sees("Spanning forest: 76 of 254 links")
    assert pixels(visitor.idle()).mean() > before[1].mean() and "backbone=auto" in page.url
    assert place(visitor, "Valjean") == before[0]

    slider.press("ArrowRight")
    page.wait_for_url(re.compile("backbone=77"))
    with page.expect_download() as download:
        page.get_by_role("button", name="Backbone, 77 links").click()
    saved = {frozenset(pair) for pair in pd.read_csv(download.value.path()).values[:, :2]}
    shown = "[...v.scene.sources.keys()].filter((link) => v.painter.keeps(link))"
    ends = "[v.scene.sources[link], v.scene.targets[link]].map((node) => v.scene.names[node])"
    assert saved == {*map(frozenset, ask(visitor, f"{shown}.map((link) => {ends})"))}
    with page.expect_download() as download:
        page.get_by_role("button", name="Backbone, GEXF").click()
    assert nx.read_gexf(download.value.path()).number_of_edges() == len(saved) == 77

    page.get_by_role("button", name="Save as a picture").click()
    with page.expect_download() as download:
        page.locator(".balancing-network").get_by_role("button", name="SVG").click()
    download.value.save_as(file := tmp_path / "network.svg")
    page.goto(file.as_uri())
    nodes, covering = page.evaluate(_NAMES_OVER_NODES)
    assert nodes >= 77 and covering == 0 and page.locator("text").count() > 70


def test_too_large_a_graph_shows_groups_that_open(visit):
    matrix, _ = graphs.planted([9000, 8000, 7000, 6500], 10, 0.02, 0)
    scipy.io.mmwrite(file := io.BytesIO(), matrix)
    visitor = visit("communities?matrix=karate", reduced_motion="reduce")
    visitor.upload("large.mtx", file.getvalue())
    visitor.sees("too many to draw at once")
    canvas(visitor.idle()).click(position=place(visitor, 3))
    visitor.sees("Inside group 4")
    assert abs(ask(visitor.idle(), "v.scene.size") - 6500) < 50 and "group=3" in visitor.page.url
    visitor.page.get_by_role("button", name="All groups").click()
    visitor.sees("too many to draw at once")
    search(visitor.idle(), "30001")
    visitor.sees("Inside group 4")
    expect(status(visitor)).to_contain_text("30001 ·")
