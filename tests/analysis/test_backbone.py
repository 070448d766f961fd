import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import balancing
from balancing import InputError, backbone, balance, gallery
from balancing.analysis.backbone import backbone_order
from balancing.cli import main
from balancing.dataset import as_dataset

ROUTES = gallery.ENTRIES["air-routes"].build()


def random_graph(kind, seed):
    """A matrix with several components and isolated nodes."""
    rng = np.random.default_rng(seed)
    shape = (30, 22 if kind == "bipartite" else 30)
    i, j = np.indices(shape)
    A = (
        (rng.random(shape) < 0.5)
        * rng.lognormal(0, 2, shape)
        * (i % 2 == j % 2)
        * (i > 1)
        * (j > 1)
    )
    if kind != "bipartite":
        np.fill_diagonal(A, 0)
    return np.triu(A) + np.triu(A).T if kind == "undirected" else A


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", ["undirected", "directed", "bipartite"])
def test_it_is_the_heaviest_forest_of_networkx_and_then_the_heaviest_other_links(kind, seed):
    A = random_graph(kind, seed)
    P, offset = balance(A, softness=0.1).balanced(), 30 * (kind == "bipartite")
    links = list(zip(*np.nonzero(np.triu(A) if kind == "undirected" else A), strict=True))
    graph = nx.MultiGraph([(i, j + offset, {"weight": P[i, j], "at": (i, j)}) for i, j in links])
    forest = [data["at"] for *_, data in nx.maximum_spanning_edges(graph)]
    others = sorted(set(links) - set(forest), key=lambda link: -P[link])
    for count in (len(forest), None, 10**6):
        wanted = np.zeros(A.shape)
        for link in (forest + others)[: count or 2 * (offset + A.shape[1])]:
            wanted[link] = A[link]
        wanted += wanted.T if kind == "undirected" else 0
        assert np.array_equal(backbone(A, count).matrix.toarray(), wanted)


def test_by_raw_weight_the_hubs_keep_everything_and_by_balanced_weight_the_regions_do():
    hub = np.array(ROUTES.row_attributes["kind"]) == "hub"
    region = np.array(ROUTES.row_attributes["region"])
    raw = backbone_order(ROUTES)
    assert (raw.matrix(196) != backbone(ROUTES, softness=1).matrix).nnz == 0
    assert (hub[raw.rows] | hub[raw.cols])[:196].mean() > 0.95
    rows, cols = backbone(ROUTES).matrix.nonzero()
    assert (hub[rows] | hub[cols]).mean() < 0.15 and (region[rows] == region[cols]).mean() > 0.95


def test_it_keeps_the_nodes_and_their_attributes_and_says_what_it_kept():
    thinned = backbone(ROUTES, 120)
    assert (thinned.row_labels, thinned.row_attributes) == (
        ROUTES.row_labels,
        ROUTES.row_attributes,
    )
    share = 100 * thinned.matrix.sum() / ROUTES.matrix.sum()
    (note,) = thinned.notes
    assert f"120 of 736 links (16%), with {share:.2g}% of the weight" in note
    assert "takes 97 links" in backbone(ROUTES, 50).notes[-1]


def test_a_graph_without_weights_is_said_to_have_none():
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: 100 + node)
    thinned = backbone(graph, weight=None)
    assert "no weights" in thinned.notes[-1] and "no weights" not in backbone(graph).notes[-1]
    assert nx.is_connected(nx.from_pandas_adjacency(thinned.to_frame()))
    assert list(thinned.to_frame().index) == list(graph)


def test_self_links_come_last_unless_rows_and_columns_are_different_nodes():
    A = np.ones((3, 3)) + 50 * np.eye(3)
    assert not backbone(A, 3).matrix.diagonal().any()
    assert backbone(A, 3, bipartite=True).matrix.diagonal().all()
    assert backbone_order(as_dataset(np.eye(2))).forest == 0


@pytest.mark.parametrize("links", [-1, 2.5, "all"])
def test_a_bad_number_of_links_is_refused(links):
    with pytest.raises(InputError, match="whole number"):
        backbone(ROUTES, links)


def test_a_graph_without_links_is_refused():
    with pytest.raises(InputError, match="no links"):
        backbone(sp.csr_array((3, 3)))


@pytest.mark.parametrize("key", ["air-routes", "block-triangular", "southern-women"])
def test_the_command_writes_links_that_load_reads_back(key, tmp_path, capsys):
    data, file = gallery.ENTRIES[key].build(), tmp_path / "backbone.csv"
    assert main(["backbone", f"gallery:{key}", "--softness", "0.2", "--out", str(file)]) == 0
    assert "Kept the backbone at softness 0.2" in capsys.readouterr().out
    wanted, read = backbone(data, softness=0.2).to_frame(), balancing.load(file).to_frame()
    assert read.loc[wanted.index, wanted.columns].equals(wanted)
    assert main(["backbone", f"gallery:{key}", "--out", str(file)]) == 2
    assert main(["backbone", f"gallery:{key}", "--links", "5"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 6
