"""The Communities page without a browser, on the inputs most likely to break it."""

import json
from base64 import b64decode
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest
import scipy.sparse as sp

from balancing import Dataset, balance
from balancing.figures.static import render
from balancing.ui.views.communities import group_search
from benchmarks import community_graphs as graphs
from tests.figures.packed import unpack
from tests.ui.harness import figures, open_page, settle, slide, words

pytestmark = pytest.mark.slow

VIEWS = ("groups", "vectors", "blocks", "compare")
PACKED = ("scene", "coloring")


def dataset(matrix):
    matrix = sp.csr_array(np.asarray(matrix, dtype=float))
    rows, cols = ([str(i) for i in range(n)] for n in matrix.shape)
    return Dataset(matrix, rows, cols, name="test")


def viewer(app):
    """What the network viewer was given: its data, with the arrays decoded."""
    sent = (json.loads(e.proto.json or e.proto.mixed.json) for e in app.get("bidi_component"))
    data = next(data for data in sent if "scene" in data)
    return data | {part: unpack(data[part]) for part in PACKED}


@pytest.mark.parametrize(
    ("matrix", "source", "target"),
    [("les-miserables", "Javert", "Cosette"), ("southern-women", "Laura Mandeville", "E3")],
)
def test_a_selected_link_is_marked_between_its_ends(matrix, source, target):
    given = viewer(open_page("communities", matrix=matrix, source=source, target=target))
    ends = {given["scene"]["names"][disc] for disc in given["mark"]["nodes"]}
    assert given["mark"]["isLink"] and ends == {source, target}


@pytest.mark.parametrize(("asked", "kept"), [("auto", 68), ("0", 33), ("500", 78), ("-1", 78)])
def test_a_link_opens_the_backbone_between_a_forest_and_all(asked, kept):
    app = open_page("communities", matrix="karate", backbone=asked)
    assert viewer(app)["backbone"]["kept"] == kept
    assert ("is not valid" in words(app)) == (asked == "-1")


def every_view(app):
    for view in VIEWS:
        yield settle(app.segmented_control(key="view").set_value(view).run())


@pytest.mark.parametrize("matrix", [[[3]], np.zeros((2, 3))])
def test_a_matrix_without_links_gets_a_sentence(matrix):
    assert "no node is linked" in words(open_page("communities", dataset(matrix)))


@pytest.mark.parametrize(
    ("matrix", "query"),
    [
        ([[0, 1], [0, 0]], {"k": 2, "group-gamma": 1e-12}),
        ([[1, 1e308, 0, 1e-300]], {"k": 5, "refine": 0}),
        (sp.block_diag([np.ones((4, 4)), np.ones((3, 3)), [[0]]]).toarray(), {"group-gamma": 100}),
    ],
)
def test_every_view_copes_with_odd_input(matrix, query):
    for app in every_view(open_page("communities", dataset(matrix), **query)):
        assert not app.error
        assert figures(app) or "single row or column" in words(app)


def test_every_figure_can_be_saved():
    drawn = {}
    for app in every_view(open_page("communities", matrix="les-miserables")):
        drawn |= figures(app)
    assert len(drawn) >= 5
    for figure in drawn.values():
        assert b"<svg" in render(go.Figure(figure), "svg")


def test_a_lower_epsilon_raises_the_values_before_the_gap():
    def second_value(eps):
        app = open_page("communities", matrix="les-miserables", view="vectors", eps=eps, k=6)
        values = figures(app)["Eigenvalues of (P + Pᵀ)/2"]["data"][0]["y"]
        return np.frombuffer(b64decode(values["bdata"]), values["dtype"])[1:].mean()

    assert second_value(1e-4) > second_value(1) + 0.03


def test_neither_the_level_nor_k_repeats_the_search_or_moves_a_node(monkeypatch):
    searches, search = [], group_search.communities
    monkeypatch.setattr(
        group_search,
        "communities",
        lambda *a, **k: searches.append(search(*a, **k)) or searches[-1],
    )
    parts = np.arange(192) // 12
    odds = 0.005 + 0.15 * (parts[:, None] // 4 == parts // 4) + 0.8 * (parts[:, None] == parts)
    upper = np.triu(np.random.default_rng(0).random(odds.shape) < odds, 1)
    app = open_page("communities", dataset(upper + upper.T))
    places, (found,) = viewer(app)["scene"]["x"], searches
    assert len(found.levels) > 1
    for level, labels in enumerate(found.levels, 1):
        settle(app.select_slider(key="level").set_value(level).run())
        assert len(viewer(app)["coloring"]["names"]) == labels.max() + 1
        assert list(app.dataframe[0].value["Nodes"]) == list(np.bincount(labels))
    settle(slide(app, "k", 7))
    assert len(viewer(app)["coloring"]["names"]) == 7
    assert len(searches) == 1 and np.array_equal(viewer(app)["scene"]["x"], places)


def test_a_link_counts_groups_from_0_and_the_page_from_1():
    app = open_page(
        "communities", dataset(graphs.planted([30, 20], 10, 0.02, 0)[0].toarray()), group=1
    )
    assert "Group 2** has 20 members" in words(app)
    assert len(viewer(app)["mark"]["nodes"]) == 20 and app.query_params["group"] in ("1", ["1"])


def three_cliques_and_two_pairs():
    ring = graphs.ring_of_cliques(3, 8)[0]
    return dataset(sp.block_diag([ring, *[np.ones((2, 2))] * 2]).toarray())


def test_tiny_components_are_counted_and_listed_apart():
    app = open_page("communities", three_cliques_and_two_pairs())
    assert "3 groups" in words(app) and "2 tiny components" in words(app)
    assert [list(table.value["Nodes"]) for table in app.dataframe] == [[8, 8, 8], [2, 2]]
    assert "γ =" not in words(app)


def test_two_chosen_groups_show_their_bridge():
    app = open_page("communities", three_cliques_and_two_pairs(), bridge="0,2")
    ends, links = (table.value for table in app.dataframe[-2:])
    assert set(ends["Node"]) == {*links["Between"], *links["And"]} == {"0", "17"}
    given = viewer(app)
    assert {given["scene"]["names"][disc] for disc in given["mark"]["nodes"]} == {"0", "17"}
    settle(slide(app, "k", 2))
    assert "Between groups" not in words(app) and "bridge" not in app.query_params


def test_two_groups_without_a_link_get_a_sentence():
    app = open_page("communities", dataset(np.kron(np.eye(2), np.ones((5, 5)))), bridge="1,0,7")
    assert "No link joins groups 1 and 2" in words(app)


def test_the_comparison_shows_every_known_group_beside_its_match():
    matrix, known = graphs.ring_of_cliques(20, 4)
    teams = [f"a very long name of team {7 * group % 20}" for group in known]
    data = replace(dataset(matrix.toarray()), row_attributes={"team": teams})
    cells = figures(open_page("communities", data, view="compare"))["Confusion matrix"]["data"][0]
    assert len(set(cells["x"])) == 20
    assert np.array_equal(np.array(cells["text"]) == "4", np.eye(20))


@pytest.mark.parametrize("matrix", [np.triu(np.ones((5, 5))), np.ones((3, 4)) - np.eye(3, 4)])
def test_every_colouring_colours_every_node(matrix):
    app, titles = open_page("communities", dataset(matrix)), set()
    kinds = ["group", "confidence", "r", "block", "vector"]
    for kind in kinds:
        given = viewer(settle(app.selectbox(key="color").set_value(kind).run()))
        coloring = given["coloring"]
        assert len(coloring["shades"]) == len(given["scene"]["names"])
        assert coloring["shades"].max() < len(coloring["colors"])
        titles.add(coloring["title"])
    assert len(titles) == len(kinds)


def test_blocks_and_vectors_colour_the_nodes_that_they_belong_to():
    matrix = sp.block_diag([np.ones((4, 4)), np.ones((2, 2))]).toarray() + np.eye(6, k=4) / 100
    app = open_page("communities", dataset(matrix), color="block", gamma=1e-6)
    given = viewer(app)
    nodes, coloring = np.array(given["scene"]["names"], dtype=int), given["coloring"]
    assert [coloring["names"][s] for s in coloring["shades"][nodes.argsort()]] == [*"111122"]
    entries = viewer(settle(app.selectbox(key="color").set_value("vector").run()))["coloring"]
    expected = np.linalg.svd(balance(matrix, gamma=1e-6).to_frame().to_numpy())[0][nodes, 1]
    assert abs(entries["values"] @ expected) == pytest.approx(1, abs=1e-4)
