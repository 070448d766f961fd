"""Adjacency lists, SIF and METIS, which nothing marks but the pattern of their cells."""

import networkx as nx
import numpy as np
import pytest

from tests.formats.samples import dense, links, noted, read, refusal, saved

ARCS = {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1, ("c", "a"): 1}


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.gn_graph(30, seed=0), nx.grid_2d_graph(3, 3)]
)
def test_adjacency_lists_that_networkx_writes(graph, delimiter):
    content = saved(lambda file: nx.write_adjlist(graph, file, delimiter=delimiter))
    data = read(content, directed=graph.is_directed())
    arcs = graph.to_directed().edges
    assert links(data) == {(str(tail), str(head)): 1 for tail, head in arcs}


@pytest.mark.parametrize(
    "content",
    [
        "a b c\nb c\nc a\n",
        "a;b;c\nb;c;\nc;a;\n",
        "sep=;\na;b;c\nb;c\nc;a\n",
        "a: b, c\nb: c\nc: a\n",
        "a: [b, c]\nb: [c]\nc: [a]\n",
        "a -> b, c\nb -> c\nc -> a\n",
        '# friends\n"a","b","c"\n\nb,c\nc,a\n',
    ],
)
def test_adjacency_lists_are_known_by_their_content(content):
    data = read(content)
    assert links(data) == ARCS and noted(data, "adjacency list")


def test_a_table_is_offered_only_where_it_is_a_rival():
    assert noted(read("a b c\nb c d\nc d a\nd a b\n"), "--format table")
    data = read("Friends\na b c\nb c\nc a\n")
    assert not noted(data, "--format table") and noted(data, "'Friends', became a node")


def test_the_name_decides_where_the_content_cannot():
    content = "1 2 3\n2 3 1\n3 1 2\n4 1 2\n"
    assert read(content, name="x.adjlist").matrix.nnz == 8
    assert not noted(read(content), "adjacency list")
    assert not noted(read(content, name="x.adjlist", layout="edges"), "adjacency list")


@pytest.mark.parametrize(
    "content",
    [
        "a knows b\nb likes c\nc knows a\n",
        "from,to,via\na,b,c\nb,c,a\nc,a,b\n",
        "3 3\n1 2\n2 3\n3 1\n",
        "a pp b 0.5\nb pp c 2\n",
    ],
)
def test_tables_stay_tables(content):
    assert links(read(content, name="x.graph")) == links(read(content, format="table"))


def test_sif():
    content = "a pp b c\nb pd c\nc pp a\na pp b\nalone\n"
    data = read(content)
    assert links(data) == ARCS and data.row_labels == ["a", "b", "c", "alone"]
    assert noted(data, "1 repeated interaction")
    assert links(read("a x b\na y b\n", name="x.sif")) == {("a", "b"): 2}
    assert links(read("1 -1 2\n2 1 3\n", name="x.sif")) == {("1", "2"): 1, ("2", "3"): 1}
    tabs = "Source\tInteraction\tTarget\nNew York\tis near\tNewark\n"
    assert links(read(tabs, name="x.SIF")) == {("New York", "Newark"): 1}
    refusal("a pp b\nb pp\n", "Line 2 has two fields", name="x.sif")


def metis(matrix, code="", before=""):
    lines = [f"% a graph\n{len(matrix)} {np.count_nonzero(matrix) // 2} {code}\n% its vertices"]
    for row in matrix:
        weighted = code.split(" ")[0].endswith("1")
        pairs = [f"{j + 1} {row[j]}" if weighted else f"{j + 1}" for j in np.flatnonzero(row)]
        lines.append(" ".join([before, *pairs]))
    return "\n".join(lines) + "\n"


WEIGHTS = np.array([[0, 3, 0, 5], [3, 0, 0, 2], [0, 0, 0, 0], [5, 2, 0, 0]])


@pytest.mark.parametrize(
    ("code", "before", "names"),
    [
        ("", "", []),
        ("0", "", []),
        ("1", "", []),
        ("001", "", []),
        ("10", "7", ["weight"]),
        ("011 2", "7 8", ["weight 1", "weight 2"]),
        ("111", "7 8", ["size", "weight"]),
    ],
)
def test_metis_with_every_kind_of_weight_and_a_vertex_without_neighbours(code, before, names):
    data = read(metis(WEIGHTS, code, before))
    assert (data.matrix.toarray() == (WEIGHTS if code[:3].endswith("1") else WEIGHTS > 0)).all()
    assert data.row_attributes == {name: [7 + k] * 4 for k, name in enumerate(names)}


def test_a_damaged_metis_graph_is_not_read_as_a_table():
    content = metis(nx.to_numpy_array(nx.karate_club_graph(), weight=None))
    assert np.sum(dense(content)) == 156
    cut = content[: content.rindex("\n", 0, -1)]
    assert refusal(cut, "do not list each other", name="x.graph").remedy == {"directed": True}
    refusal(content + "1 2\n", "Line 38 is one more", name="x.graph")
    refusal(content.replace(" 34\n", " 35\n", 1), "35 is not a vertex", name="x.graph")
    refusal("2 1 1\n2 5\n1\n", "Line 3 lacks a weight", format="metis")


def test_a_regular_graph_in_an_adj_file():
    graph = nx.cycle_graph(6).to_directed()
    assert read("\n".join(nx.generate_adjlist(graph)), name="x.adj").matrix.nnz == 12


def test_ragged_numbers_that_share_no_nodes_name_the_remedy():
    content = "1 5 6\n2 6\n3 5 7 8\n4 8\n"
    refusal(content, "--format adjacency")
    assert read(content, format="adjacency").matrix.nnz == 7
