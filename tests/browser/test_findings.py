"""From a network scientist's upload to what balancing reveals, and the backbone that they keep."""

import re

import networkx as nx
import pandas as pd
import pytest

from balancing import gallery

expect = pytest.importorskip("playwright.sync_api").expect


def routes():
    data = gallery.ENTRIES["air-routes"].build()
    links = nx.to_pandas_edgelist(nx.from_pandas_adjacency(data.to_frame()))
    return links.assign(type="undirected")


def test_an_upload_is_softened_searched_thinned_and_downloaded(visit):
    visitor, given = visit(), routes()
    page = visitor.page
    visitor.upload("routes.csv", given.to_csv(index=False))
    visitor.sees(f"An undirected, weighted graph of 98 nodes and {len(given)} links.")
    visitor.sees("of the result is made up")
    for chart in ("pattern", "permuted", "errors", "counts"):
        expect(visitor.idle().plot(chart)).to_be_in_viewport(ratio=1)

    page.get_by_role("button", name="Remedies").click()
    page.get_by_role("button", name="Soften the totals").click()
    page.wait_for_url(re.compile("softness=0.1"))
    visitor.idle().main.get_by_role("button", name="What balancing changed").click()
    visitor.sees("times heavier")
    search = visitor.idle().main.get_by_role("textbox", name="Find a node's links")
    search.fill("Cedarhurst")
    search.press("Enter")
    first = page.locator(".st-key-table-links tbody tr").first.locator("td")
    expect(first.first).to_contain_text("Cedarhurst")
    name, _, _, rank_before, rank_after, _ = first.all_text_contents()
    assert int(rank_after) < 10 and int(rank_before) > 200
    visitor.idle().page.locator(".st-key-table-links .dvn-scroller").click(
        position={"x": 40, "y": 48}
    )
    expect(page.locator(".st-key-unselect")).to_contain_text(name)

    visitor.idle().go("Communities")
    expect(page.locator(".balancing-network").get_by_role("status")).to_contain_text(name)
    visitor.main.get_by_text("Balanced", exact=True).click()
    visitor.sees("Balanced with softness 0.1, the links of the 10 largest hubs go from")
    visitor.idle().page.get_by_role("slider", name="Backbone").press("Home")
    visitor.sees("Spanning forest: 97 of")
    with page.expect_download() as download:
        page.get_by_role("button", name="Backbone, 97 links").click()
    kept = nx.from_pandas_edgelist(pd.read_csv(download.value.path()), edge_attr="weight")
    whole = nx.from_pandas_edgelist(given, edge_attr="weight")
    assert nx.is_tree(kept) and len(kept) == 98 and kept.has_edge(*name.split(" – "))
    assert all(whole[a][b]["weight"] == weight for a, b, weight in kept.edges(data="weight"))
