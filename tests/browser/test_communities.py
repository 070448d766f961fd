import re

import networkx as nx
from playwright.sync_api import expect

from benchmarks import community_graphs as graphs

HOSTILE = "![x](y) <b>$x$"


def edge_list(matrix, names):
    lines = (f"{names[i]},{names[j]}\n" for i, j in zip(*matrix.nonzero(), strict=True))
    return "source,target\n" + "".join(lines)


def test_a_tiny_gamma_moves_the_vectors_onto_the_blocks(visit, data_dir):
    visitor = visit("communities?matrix=jazz&view=blocks")
    visitor.sees(re.compile(r"Of 11 Dulmage-Mendelsohn blocks.* and \d% of that weight"))
    visitor.page.locator(".st-key-slider-group-gamma").get_by_role("slider").press("Home")
    visitor.sees(re.compile(r"and (9\d|100)% of that weight"))
    quality, share, _ = visitor.idle().traces("drift")
    assert quality["y"][2] > 0.35 and quality["y"][-1] < 0.1 and share["y"][-1] > 0.9


def test_own_graph_and_groups_are_compared_and_downloaded(visit):
    matrix, known = graphs.ring_of_cliques(4, 6)
    names = [HOSTILE, *(f"n{i}" for i in range(1, 24))]
    visitor = visit("communities?matrix=karate")
    visitor.upload("ring.csv", edge_list(matrix, names))
    visitor.sees("4 groups")
    box = visitor.idle().page.get_by_role("combobox", name="Find a node")
    box.fill("<b>")
    expect(visitor.page.get_by_role("option")).to_have_text([HOSTILE])
    box.press("Enter")
    expect(visitor.page.locator(".st-key-node-card")).to_contain_text(f"{HOSTILE} is in group")
    expect(visitor.page.locator(".balancing-network .status")).to_contain_text(HOSTILE)
    assert (
        visitor.page.locator(".st-key-network-stage :is(img, .katex, :not(.legend) > b)").count()
        == 0
    )

    visitor.idle().main.get_by_text("Compare", exact=True).click()
    lines = "".join(f"{name},{'abcd'[group]}\n" for name, group in zip(names, known, strict=True))
    file = {"name": "teams.csv", "mimeType": "text/csv", "buffer": f"node,team\n{lines}".encode()}
    visitor.main.locator("input[type=file]").set_input_files(file)
    visitor.sees("agreement with the known groups")
    expect(visitor.main.get_by_role("row", name="Found here")).to_contain_text("1.000")
    expect(visitor.main.get_by_role("row", name="Louvain")).to_contain_text("0.688")
    expect(visitor.idle().plot("confusion")).to_contain_text("teams.csv")

    with visitor.page.expect_download() as download:
        visitor.main.get_by_role("button", name="Graph, GEXF").click()
    graph = nx.read_gexf(download.value.path())
    assert len({(node["group"], node["teams.csv"]) for node in graph.nodes.values()}) == 4
