"""The details of groups, their files and the command that writes them."""

import csv
import io
import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import balancing
from balancing import gallery
from balancing.analysis.communities.group_details import GroupDetails
from balancing.cli import main
from balancing.export.files import to_bytes
from balancing.export.groups import GRAPH_FORMATS, groups_csv, with_default_picture
from benchmarks import community_graphs as graphs

NAMES = ["=SUM(A1)", '<b a="1">&', "Zoë", "two\r\nlines", "twin", "twin", "bell\x07", "007"]
READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}


def graph_file(kind, details, **changes):
    return to_bytes(GRAPH_FORMATS[kind](with_default_picture(details)._replace(**changes)))


def barbell(directed=False):
    matrix = nx.to_numpy_array(nx.barbell_graph(4, 0)) / 3
    matrix[0, 0], matrix[4, 3] = 9, 0 if directed else matrix[4, 3]
    attributes = {"group": [*"aaaabbb", None], "age": list(range(8))}
    data = balancing.Dataset(sp.csr_array(matrix), NAMES, NAMES, row_attributes=attributes)
    return GroupDetails(data, balancing.communities(data, 2))


def test_the_nodes_between_groups_are_the_ends_of_the_bridge():
    details = barbell()
    assert details.outside == pytest.approx([0, 0, 0, 0.25, 0.25, 0, 0, 0])
    assert [details.brokers(group).tolist() for group in (0, 1)] == [[3], [4]]
    assert [details.second_group(node) for node in (0, 3, 4)] == [None, 1, 0]
    assert details.members(1)[0] == 4


def test_the_strongest_links_are_those_of_the_balanced_matrix():
    data = gallery.ENTRIES["les-miserables"].build()
    details = GroupDetails(data, balancing.communities(data))
    P = balancing.balance(data, gamma=details.found.gamma).balanced().toarray()
    node = details.search(" valjean")[0]
    assert details.names[node] == "Valjean"
    strongest = details.edges[3][details.strongest_links(np.array([node]), 3)]
    assert strongest == pytest.approx(np.sort(P[node])[::-1][:3], rel=1e-4)


@pytest.mark.parametrize("kind", READERS)
@pytest.mark.parametrize("directed", [False, True])
def test_networkx_reads_the_graph_back_exactly(kind, directed):
    details = barbell(directed)
    graph = READERS[kind](io.BytesIO(graph_file(kind, details)))
    nodes, found, matrix = list(graph.nodes.values()), details.found, details.dataset.matrix
    assert graph.is_directed() == directed
    assert [node["label"] for node in nodes] == [name.replace("\x07", "\ufffd") for name in NAMES]
    assert [node["group"] for node in nodes] == [0] * 4 + [1] * 4
    assert [node.get("original_group") for node in nodes] == [*"aaaabbb", None]
    assert [node["age"] for node in nodes] == list(range(8))
    assert (nx.to_numpy_array(graph) == matrix.toarray()).all()
    assert graph["n3"]["n4"]["balanced_weight"] == found.r[3] * matrix[3, 4] * found.c[4]
    assert "balanced_weight" not in graph["n0"]["n0"]


@pytest.mark.parametrize("kind", READERS)
def test_a_bipartite_graph_links_rows_to_columns(kind):
    data = gallery.ENTRIES["southern-women"].build()
    data = replace(data, row_attributes={"rank": list(range(18))}, col_attributes={})
    content = graph_file(kind, GroupDetails(data, balancing.communities(data)))
    graph = READERS[kind](io.BytesIO(content))
    assert [side for _, side in graph.nodes(data="side")] == ["row"] * 18 + ["column"] * 14
    assert [rank for _, rank in graph.nodes(data="rank")] == [*range(18), *[None] * 14]
    assert (nx.to_numpy_array(graph)[:18, 18:] == data.matrix.toarray()).all()


def test_both_graph_files_hold_the_picture_and_the_legends_names():
    data = gallery.ENTRIES["les-miserables"].build()
    details = GroupDetails(data, balancing.communities(data))
    figure = balancing.plot.network(data, details.found)
    drawn = {
        hover.partition("<br>")[0]: (x, y, size, trace.marker.color)
        for trace in figure.data[1:]
        for hover, x, y, size in zip(
            trace.hovertext, trace.x, trace.y, trace.marker.size, strict=True
        )
    }
    gexf, graphml = (READERS[x](io.BytesIO(graph_file(x, details))) for x in ("gexf", "graphml"))
    for name, node in graphml.nodes.items():
        viz = gexf.nodes[name]["viz"]
        look = viz["position"] | viz["color"] | {"size": viz["size"]}
        assert all(look[key] == node[key] for key in ("x", "y", "size", *"rgb"))
        assert f"#{bytes(node[key] for key in 'rgb').hex()}" == drawn[node["label"]][3]
    nodes = list(graphml.nodes.values())
    for k, (key, sign) in enumerate((("x", 1), ("y", -1), ("size", 1))):  # Gephi's y grows upwards
        pairs = np.array([(node[key], drawn[node["label"]][k]) for node in nodes])
        assert sign * np.corrcoef(pairs.T)[0, 1] > 0.999
    valjean = next(node for node in nodes if node["label"] == "Valjean")
    assert valjean["group_name"].startswith(f"{valjean['group'] + 1}: Valjean, ")


def test_the_pictures_keys_leave_the_files_own_alone_and_come_last():
    details = barbell()
    details.attributes["size"] = [*"SSMMLLXX"]
    content = graph_file("graphml", details)
    node = nx.read_graphml(io.BytesIO(content)).nodes["n0"]
    assert node["size"] == "S" and node["picture_size"] > 0
    assert content.index(b">S</data>") < content.index(b'<data key="size">')
    assert b'"d3"' not in content  # Gephi would show that column as the labels


@pytest.mark.parametrize("name", ["les-miserables", "southern-women"])
def test_a_thinned_graph_file_has_the_backbones_links(name):
    data = gallery.ENTRIES[name].build()
    details, thinned = GroupDetails(data, balancing.communities(data)), balancing.backbone(data, 80)
    graph = nx.read_gexf(io.BytesIO(graph_file("gexf", details, backbone=thinned.matrix)))
    rows, cols = data.matrix.shape
    assert (nx.to_numpy_array(graph)[:rows, -cols:] == thinned.matrix.toarray()).all()


def test_the_csv_keeps_names_as_text_and_numbers_exact():
    details = barbell()
    text = to_bytes(groups_csv(details)).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text, newline="")))
    assert [row["node"] for row in rows] == ["'=SUM(A1)", *NAMES[1:]]
    assert [float(row["row_factor"]) for row in rows] == details.found.r.tolist()


def test_graphml_names_its_attributes_with_tokens():
    attributes = {"home town": [*"ab"], "home_town": [*"cd"], "größe (m²)": [1, 2], "": [3, 4]}
    data = balancing.Dataset(
        sp.csr_array(np.ones((2, 2))), [*"xy"], [*"xy"], row_attributes=attributes
    )
    content = graph_file("graphml", GroupDetails(data, balancing.communities(data)))
    node = nx.read_graphml(io.BytesIO(content)).nodes["n0"]
    assert [node[x] for x in ("home_town", "original_home_town", "größe__m__", "_")] == [
        *"ac",
        1,
        3,
    ]


def test_levels_and_confidence_reach_the_command(capsys):
    found = balancing.communities(gallery.ENTRIES["les-miserables"].build())
    last, command = len(found.levels), ["communities", "gallery:les-miserables"]
    assert main([*command, "--level", str(last), "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert record["labels"] == record["levels"][record["level"]] == found.levels[-1].tolist()
    assert record["confidence"] == found.at_level(-1).confidence.tolist()
    assert main(command) == 0
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [int(row["group_level_1"]) for row in rows] == found.levels[0].tolist()
    assert [float(row["group_confidence"]) for row in rows] == found.confidence.tolist()
    assert f"--level {last} has {found.at_level(-1).k} groups" in err
    assert main([*command, "--level", "0"]) == 2
    assert "no level 0" in capsys.readouterr().err


@pytest.fixture
def ring(tmp_path):
    path = tmp_path / "ring.txt"
    edges = zip(*graphs.ring_of_cliques(3, 5)[0].nonzero(), strict=True)
    path.write_text("".join(f"v{i:02} v{j:02}\n" for i, j in edges), encoding="utf-8")
    return str(path)


def test_the_command_prints_csv_and_keeps_its_words_apart(ring, capsys):
    assert main(["communities", ring]) == 0
    out, err = capsys.readouterr()
    rows = list(csv.DictReader(io.StringIO(out)))
    assert len(rows) == 15
    assert len({(int(row["node"][1:]) // 5, row["group"]) for row in rows}) == 3
    assert "k = 3, γ = 0.293" in err


def test_the_command_passes_its_options_on(ring, capsys):
    flags = ["--k", "5", "--gamma", "0.01", "--seed", "3", "--no-refine", "--json"]
    assert main(["communities", ring, *flags]) == 0
    record = json.loads(capsys.readouterr().out)
    expected = balancing.communities(balancing.load(ring), 5, 3, gamma=0.01, refine=False)
    assert record["labels"] == expected.labels.tolist()
    assert (record["format_version"], record["k"], record["gamma"]) == (1, 5, 0.01)


def test_the_command_writes_files_that_load_again(ring, tmp_path):
    folder = tmp_path / "out"
    assert main(["communities", ring, "--out", str(folder)]) == 0
    original = balancing.load(ring)
    for kind in READERS:
        again = balancing.load(folder / f"groups.{kind}")
        assert again.row_labels == original.row_labels
        assert (again.matrix != original.matrix).nnz == 0
    known = balancing.formats.load_groups(folder / "groups.csv", original.row_labels)
    assert known == [str(group) for group in again.row_attributes["group"]]


def test_the_command_overwrites_only_when_asked(ring, tmp_path, capsys):
    target = tmp_path / "mine.CSV"
    target.write_text("precious", encoding="utf-8")
    assert main(["communities", ring, "--out", str(target)]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert target.read_text(encoding="utf-8") == "precious"
    assert main(["communities", ring, "--out", str(target), "--overwrite"]) == 0
    assert target.read_text(encoding="utf-8").startswith("node,group,")


@pytest.mark.parametrize(("flags", "words"), [(["--k", "16"], "15"), (["--out", "a.pdf"], ".gexf")])
def test_the_command_names_bad_input(ring, capsys, flags, words):
    assert main(["communities", ring, *flags]) == 2
    assert words in capsys.readouterr().err
