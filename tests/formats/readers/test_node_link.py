import json

import networkx as nx
import pytest

from tests.formats.samples import links, noted, read, refusal


def graph_of(kind):
    graph = kind()
    graph.add_nodes_from([("Zoë", {"club": "x"}), (7, {"club": "y"}), "alone"])
    graph.add_weighted_edges_from([("Zoë", 7, 1.5), (7, "c", 2), ("c", 7, 4), ("c", "c", 3)])
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "write",
    [
        lambda graph: nx.node_link_data(graph, edges="edges"),
        lambda graph: nx.node_link_data(graph, edges="links"),
        nx.adjacency_data,
        nx.cytoscape_data,
    ],
)
def test_what_networkx_writes(kind, write):
    graph = graph_of(kind)
    data = read(json.dumps(write(graph)))
    assert (data.matrix.toarray() == nx.to_numpy_array(graph)).all()
    assert data.row_labels == ["Zoë", "7", "alone", "c"]
    assert data.row_attributes["club"] == ["x", "y", None, None]


def test_nodes_that_are_tuples_or_differ_only_in_type():
    grid = read(json.dumps(nx.node_link_data(nx.grid_2d_graph(1, 2), edges="links")))
    assert grid.row_labels == ["(0, 0)", "(0, 1)"] and grid.matrix.nnz == 2
    mixed = read(json.dumps(nx.node_link_data(nx.DiGraph([(1, "1")]), edges="links")))
    assert links(mixed) == {("1", '"1"'): 1}


AB = [{"name": "a"}, {"name": "b"}]
LINK = {"source": "a", "target": "b", "weight": 2}


@pytest.mark.parametrize(
    "content",
    [
        {"nodes": AB, "links": [{"source": 0, "target": 1, "value": 2}]},
        {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1, "value": 2}]},
        {"nodes": AB, "links": [LINK]},
        {"nodes": AB, "links": [{"source": AB[0], "target": AB[1], "value": 2}]},
        {"nodes": ["a", "b"], "edges": [["a", "b", 2]]},
        {
            "nodes": [{"id": 5, "label": "a"}, {"id": 9, "label": "b"}],
            "edges": [{"from": 5, "to": 9, "value": 2}],
        },
    ],
)
def test_a_file_that_is_silent_on_direction_is_undirected_and_says_so(content):
    data = read(json.dumps(content))
    assert links(data) == {("a", "b"): 2, ("b", "a"): 2} and noted(data, "--directed")
    assert links(read(json.dumps(content), directed=True)) == {("a", "b"): 2}


@pytest.mark.parametrize(
    "content",
    [
        {"elements": [{"data": {"id": "a"}}, {"group": "edges", "data": LINK}]},
        {"elements": {"nodes": [{"data": {"id": "a"}}], "edges": [{"data": LINK}]}},
        {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}], "edges": [{"data": LINK}]},
        [LINK],
        {"graph": {"nodes": {"a": {}, "b": {}}, "edges": [LINK]}},
        {
            "options": {"type": "directed"},
            "nodes": [{"key": "a"}, {"key": "b"}],
            "edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}],
        },
    ],
)
def test_formats_whose_edges_have_a_direction(content):
    assert links(read(json.dumps(content, indent=1))) == {("a", "b"): 2}


@pytest.mark.parametrize("around", ["// made by hand\nvar graph = {};\n", "```json\n{}\n```\n"])
def test_a_graph_in_a_script_or_a_fence(around):
    assert links(read(around.format(json.dumps([LINK])))) == {("a", "b"): 2}


def test_links_listed_both_ways_are_not_doubled():
    content = {"nodes": AB, "links": [LINK, {"source": "b", "target": "a", "weight": 5}]}
    assert links(read(json.dumps(content))) == {("a", "b"): 2, ("b", "a"): 5}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"a": [1, 2]}', "JSON, but not a graph"),
        ('[{"a": 1}]', "JSON, but not a graph"),
        ('{"nodes": [],\n "links": [{"source": ', "Line 2, column 22 is not valid JSON"),
        ('{"source": 1, "target": 2}\n{"source": 2, "target": 1}', "JSON Lines"),
        ('{"links": [{"source": 1, "target": 2}, {"source": 1}]}', "Item 2: an edge lacks"),
        ('{"links": [{"source": 1, "target": 2, "weight": "x"}]}', "Item 1: 'x' is not a number"),
    ],
)
def test_faults_are_named(content, words):
    refusal(content, words)


def wrapped(wrapper, name, **attributes):
    return [{name: key, wrapper: attributes | {"id": other}} for key, other in ("ab", "ba")]


@pytest.mark.parametrize(
    "content",
    [
        {"nodes": wrapped("attributes", "key"), "edges": [LINK]},
        {"nodes": wrapped("data", "key"), "edges": [LINK]},
        {"nodes": wrapped("metadata", "name"), "edges": [LINK]},
        {"graph": {"nodes": {"a": {"id": "b"}, "b": {"id": "a"}}, "edges": [LINK]}},
        {
            "nodes": AB,
            "edges": [
                {"from": "a", "to": "b", "data": {"source": "b", "target": "a", "weight": 2}}
            ],
        },
        {"nodes": AB, "edges": [{"from": "a", "to": "b", "source": "x", "target": 9, "weight": 2}]},
        {"nodes": AB, "edges": [LINK | {"attributes": {"undirected": True}}]},
    ],
)
def test_an_attribute_never_takes_the_place_of_the_format_s_own_field(content):
    assert links(read(json.dumps({"directed": True} | content))) == {("a", "b"): 2}


@pytest.mark.parametrize("write", [nx.cytoscape_data, nx.adjacency_data])
def test_nor_does_an_attribute_in_networkx(write):
    graph = nx.DiGraph([("a", "b", {"weight": 2, "directed": False})])
    nx.set_node_attributes(graph, {"a": "b", "b": "a"}, "id")
    assert links(read(json.dumps(write(graph)))) == {("a", "b"): 2}


@pytest.mark.parametrize("place", [0, 2])
def test_a_missing_weight_is_asked_about_wherever_it_stands(place):
    values = [3, 3, 3]
    values[place] = "n/a"
    content = json.dumps([{"source": k, "target": 9, "value": v} for k, v in enumerate(values)])
    assert refusal(content, f"Item {place + 1}: the 'value' .* 'n/a'").remedy == {"missing": 0}
    assert read(content, missing=5).matrix.sum() == 11
    assert read(content, weight="none").matrix.sum() == 3
