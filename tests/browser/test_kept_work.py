"""Work survives a reload, a second tab and Back."""

import re
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import expect

from tests.browser.test_data_page import press, upload, way
from tests.browser.test_shell import query

# Notes every text that the page has ever shown.
RECORD = """window.everShown = "";
new MutationObserver((changes) => changes.forEach(({ addedNodes }) =>
    addedNodes.forEach((node) => (window.everShown += node.textContent))
)).observe(document, { childList: true, subtree: true });"""


def freight(nodes):
    """A table that is too long for a link, with two columns that could be the weights."""
    weights = np.random.default_rng(nodes).integers(1, 10**6, (nodes, nodes, 2))
    rows = [f"n{i},n{j},{weights[i, j, 0]},{weights[i, j, 1]}" for i, j in np.ndindex(nodes, nodes)]
    return "\n".join(["from,to,coal,steel", *rows])


def link(visitor):
    return visitor.page.url.removeprefix(f"{visitor.server.url}/")


def shows(visitor, facts):
    expect(visitor.sidebar).to_contain_text(facts)
    return visitor.idle()


def test_an_upload_with_its_options_and_second_files_survives(visit):
    first = visit("data")
    upload(first, "data-upload", "freight.csv", freight(30))
    press(first.main.locator(".st-key-card-1"), re.compile("steel"))
    first.sees("weights from “steel”")
    press(first.idle().main, re.compile("Yes, use this reading"))
    way(first, "Add totals or groups")
    upload(first, "side-row", "rows.csv", "\n".join(f"n{i},{i + 1}" for i in range(30)))
    first.sees("add up to 465")
    upload(first, "side-groups", "halves.csv", "\n".join(f"n{i},h{i % 2}" for i in range(30)))
    first.sees("known groups in “halves.csv”")
    shows(first, "Kept in this browser")
    asked = {**query(first), "eps": "0.1", "mend": "diagonal", "node": "n7"}

    second = first.new_tab()
    second.page.add_init_script(RECORD)
    second.open("data?" + "&".join(f"{name}={value}" for name, value in asked.items()))
    shows(second, "prescribed totals")
    second.sees(re.compile("from rows.csv.*from halves.csv.*465.*weights from “steel”", re.S))
    assert query(second) == asked
    assert not re.search("Hidden blocks|more than one way", second.page.evaluate("everShown"))

    upload(second, "sidebar-upload", "other.csv", freight(31))
    shows(second, re.compile("31 × 31.*Kept in this browser", re.S))
    for tab, facts in ((first, "freight.csv: 30 × 30"), (second, "other.csv: 31 × 31")):
        tab.page.reload()
        shows(tab, facts)
    second.sees("more than one way")

    stranger = visit("data")
    stranger.upload("freight.csv", freight(32))
    shows(stranger, "Kept in this browser").open(link(first))
    stranger.sees("an uploaded file that this browser does not have")
    press(shows(stranger, "80 × 80").sidebar, "Reopen freight.csv")
    shows(stranger, "32 × 32")

    kept_link = link(first)
    press(first.sidebar, "Forget")
    shows(first, "80 × 80")
    shows(second, "Not kept in this browser")
    first.open(kept_link).sees("this browser does not have")


def test_back_undoes_a_change_of_matrix_and_a_slider_adds_no_step(visit):
    visitor = visit("structure?matrix=karate&eps=0.3&node=5")
    visitor.go("Spectrum")
    steps = visitor.page.evaluate("history.length")
    visitor.slide("gamma", 1)
    visitor.page.wait_for_url(re.compile("gamma=1e-5"))
    assert visitor.idle().page.evaluate("history.length") == steps
    seen = [("34 × 34", query(visitor))]
    for name, content, facts in (
        ("long.csv", freight(30), "30 × 30"),
        ("short.csv", "1,2\n3,4.5\n", "2 × 2"),
    ):
        visitor.upload(name, content)
        seen.append((facts, query(shows(visitor, facts))))
    visitor.select("matrix", "Hidden blocks")
    seen.append(("80 × 80", query(shows(visitor, "80 × 80"))))

    for move, stops in (("go_back", seen[-2::-1]), ("go_forward", seen[1:])):
        for facts, address in stops:
            getattr(visitor.page, move)()
            assert query(shows(visitor, facts)) == address
    assert visitor.page.evaluate("history.length") == steps + 3

    visitor.page.evaluate("history.go(-4)")
    shows(visitor, "34 × 34")
    assert urlsplit(visitor.page.url).path == "/structure" and query(visitor)["node"] == "5"
