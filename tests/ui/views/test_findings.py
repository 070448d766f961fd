"""What "Before and after" says has changed, and the first line after an upload."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from balancing import balance, gallery
from balancing.dataset import as_dataset
from balancing.export.files import to_bytes
from balancing.figures.static.spec import array as decoded
from balancing.ui import text
from balancing.ui.views.introduction import describe_graph
from balancing.ui.views.solve import finding_tables
from balancing.ui.views.solve.findings import findings
from tests.ui.harness import figures, open_page, settle, words
from tests.ui.views.test_main_pages import click, dataset, link


def graph(kind, *links):
    made = kind()
    made.add_weighted_edges_from(links)
    return as_dataset(made)


def said(matrix, **options):
    return text.plain(findings(balance(matrix, **options), with_loops=True).striking_link)


def test_an_overtaking_is_stated_with_the_true_ratios():
    # The balanced 2 × 2 has the ratio √(ad/bc) = 5 between its diagonal and the rest.
    table = pd.DataFrame([[1.0, 4], [4, 400]], index=["a", "b"], columns=["x", "y"])
    assert said(table) == (
        "At a, the link to y weighed 4 times as much as the link to x, but after balancing the "
        "link to x is 5 times heavier."
    )


@pytest.mark.parametrize(
    ("matrix", "expected"),
    [
        (np.zeros((2, 2)), "no links"),
        ([[1, 2], [2, 1]], "none rises or falls"),
        ([[3.0]], "none rises or falls"),
        (nx.lollipop_graph(4, 2), "the link between node 4 and node 5 weighs"),
        ([[1e280, 1], [1, 1e-280]], "link"),
    ],
)
def test_odd_matrices_have_a_true_sentence(matrix, expected):
    assert expected in said(matrix, gamma=0 if np.any(matrix) else 1)


def test_the_tables_reach_every_link_and_node_though_they_list_few(monkeypatch):
    monkeypatch.setattr(finding_tables, "_MOST_LISTED", 20)
    routes = gallery.ENTRIES["air-routes"].build()
    result = balance(routes, softness=0.1)
    found, P, A = findings(result, with_loops=True), result.to_dense(), routes.matrix.toarray()
    gain = P - A * P.sum() / A.sum()
    for way, extreme in (("rose", gain.max()), ("fell", gain.min())):
        table, count = finding_tables._link_table(routes, found, way, "")
        assert (len(table), count) == (20, routes.matrix.nnz // 2)
        assert gain[table.source[0], table.target[0]] == pytest.approx(extreme)
        assert table.gain[0] == pytest.approx(extreme)
    table, count = finding_tables._link_table(routes, found, "fell", "gull")
    assert list(table.link) == ["Alderwick – Gull Rock"]

    table, count = finding_tables._node_table(found, "node", "")
    starred = {name[2:] for name in table.node if name.startswith("★")}
    assert count == 98 and starred == set(found.nodes.node[found.nodes.unexplained]) != set()
    saved = pd.read_csv(io.BytesIO(to_bytes(finding_tables._links_csv(routes, found))))
    assert saved.sort_values("rank_after").source.tolist() == result.links().source.tolist()


@pytest.mark.slow
def test_a_link_in_the_address_is_marked_and_receivers_have_their_own_table():
    trips = graph(
        nx.DiGraph, ("a", "b", 1), ("b", "c", 2), ("c", "a", 3), ("a", "c", 4), ("c", "d", 5)
    )
    app = open_page("solve", trips, view="scalings", softness=0.1, gamma=0, source="c", target="d")
    assert (link(app)["source"], link(app)["target"]) == ("c", "d")
    rings = [
        x for x in figures(app)["The factors against degree"]["data"] if x["name"] == "selected"
    ]
    assert [list(decoded(x["x"])) for x in rings] == [[8], [5]]  # the sums of row c and column d
    assert "d" not in set(app.dataframe[1].value.node)
    app = open_page(
        "solve", trips, view="scalings", softness=0.1, role="receiver", source="d", target="c"
    )
    assert "d" in set(app.dataframe[1].value.node) and "no link from “d” to “c”" in words(app)
    assert list(
        settle(app.text_input("find-link").set_value("d").run()).dataframe[0].value.link
    ) == ["c → d"]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (
            graph(nx.Graph, (0, 1, 1), (1, 2, 1), (2, 2, 1)),
            "An undirected, unweighted graph of 3 nodes and 3 links.",
        ),
        (
            graph(nx.DiGraph, (0, 1, 1), (1, 0, 2)),
            "A directed, weighted graph of 2 nodes and 2 links.",
        ),
        (dataset([[1, 0, 1]]), "A bipartite, unweighted graph of 1 row, 3 columns and 2 links."),
    ],
)
def test_a_graph_is_described_in_one_line(data, expected):
    assert describe_graph(data) == expected


@pytest.mark.slow
def test_the_overview_leads_to_the_backbone_whose_caption_says_what_changed():
    app = click(open_page("overview", matrix="air-routes"), "Its backbone")
    app = settle(app.switch_page("pages/communities.py"))  # AppTest forgets the app's own switch
    assert (link(app)["weights"], link(app)["backbone"]) == ("balanced", "auto")
    routes = gallery.ENTRIES["air-routes"].build()
    A, P = routes.matrix.toarray(), balance(routes, softness=0.1).to_dense()
    towns = np.argsort(A.sum(axis=0))[:-10]
    after = 1 - P[np.ix_(towns, towns)].sum() / P.sum()
    assert f"to {after:.0%} of all weight" in words(app)
