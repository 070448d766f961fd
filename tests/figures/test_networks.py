from types import SimpleNamespace
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

import balancing
from balancing.analysis.communities.comparison import Partition
from balancing.analysis.communities.group_details import GroupDetails
from balancing.figures import communities
from balancing.figures.network import backbone
from balancing.figures.network import colors as network_colors
from balancing.figures.network import scene as network_scene
from balancing.figures.network.image_file import image_file
from balancing.figures.network.names import place_names
from balancing.figures.network.picture import NetworkPicture, default_picture
from balancing.figures.network.plotly_figure import network
from balancing.figures.static import render
from benchmarks import community_graphs as graphs


def details_of(matrix, *levels, **attributes):
    """The details of a matrix with these groups, the last level on show."""
    matrix = sp.csr_array(matrix, dtype=float)
    names = ([f"n{i}" for i in range(n)] for n in matrix.shape)
    found = balancing.communities(matrix)
    if levels:
        cut = {"labels": levels[-1], "k": levels[-1].max() + 1, "level": len(levels) - 1}
        found = SimpleNamespace(**vars(found) | cut, levels=levels, confidence=found.confidence)
    return GroupDetails(balancing.Dataset(matrix, *names, row_attributes=attributes), found)


@pytest.fixture(scope="module")
def ring():
    matrix, cliques = graphs.ring_of_cliques(30, 5)
    ages = [None, *range(149)]
    return details_of(matrix, cliques // 3, cliques, age=ages, team=[*"aab"] * 49 + [None] * 3)


def test_linked_groups_differ_in_colour_and_one_part_keeps_that_of_the_whole(ring):
    coarse, fine = network_colors.level_colors(ring, network_scene.lay_out(ring))
    for colors in (coarse, fine):
        assert all(colors[g] != colors[g - 1] for g in range(len(colors)))
    assert all(coarse[g] in fine[3 * g : 3 * g + 3] for g in range(10))


def test_attributes_are_scales_or_categories_and_gaps_are_grey(ring):
    layout = network_scene.lay_out(ring)
    age, team = (network_colors.by_attribute(ring, name, layout) for name in ("age", "team"))
    assert age.ends == ("0", "148") and (np.diff(age.shades[1:]) >= 0).all()
    assert [team.names[shade] for shade in team.shades[-6:]] == [*"aab", *["none"] * 3]
    assert age.colors[age.shades[0]] == team.colors[team.shades[-1]] == network_colors.theme.GREY


def test_the_best_match_leaves_out_nodes_without_a_known_group(ring):
    known = Partition.from_values([*"aab", None, None, *"bbbbc"] + [None] * 140)
    names, shares = ring.best_matches(known)
    assert names[:3] == ["a", "b", ""]
    assert np.allclose(shares[:3], [2 / 3, 4 / 5, np.nan], equal_nan=True)


def test_each_group_is_drawn_under_the_one_that_it_is_part_of(ring):
    figure = communities.levels(ring, network_colors.level_colors(ring, None), height=300)
    coarse, fine = figure.data
    above = np.repeat(coarse.base, 3)
    assert (fine.base >= above).all() and (fine.base + fine.x <= above + 15).all()
    assert sorted(fine.base) == list(range(0, 150, 5))


def weighted(kind):
    rng = np.random.default_rng(1)
    shape = (12, 17) if kind == "bipartite" else (20, 20)
    matrix = rng.lognormal(size=shape) * (rng.random(shape) < 0.4)
    return matrix + matrix.T if kind == "undirected" else matrix


def with_weightings(details):
    picture = default_picture(details)
    backbones = backbone.backbones_of(details.dataset, details.found.bipartite)
    scene = backbone.with_backbone_links(picture.scene, details, backbones)
    return scene, backbones, backbone.weightings(scene, details, backbones)


def arcs_on_show(scene, weighting, kept):
    a, b = (scene.layout.nodes[ends] for ends in scene.layout.links.coords)
    forward, backward = weighting.forward < kept, weighting.backward < kept
    return {*zip(a[forward], b[forward], strict=True), *zip(b[backward], a[backward], strict=True)}


@pytest.mark.parametrize("kind", ["undirected", "directed", "bipartite"])
@pytest.mark.parametrize(("weights", "softness"), [("original", 1), ("balanced", 0.1)])
def test_a_thinned_scene_shows_the_librarys_backbone(kind, weights, softness):
    matrix = weighted(kind)
    scene, _, weightings = with_weightings(details_of(matrix))

    def among_nodes(A):
        if kind == "bipartite":
            return np.block([[np.zeros((12, 12)), A], [A.T, np.zeros((17, 17))]])
        return A - np.diag(A.diagonal())

    for kept in (28, 45, matrix.size):
        expected = among_nodes(balancing.backbone(matrix, kept, softness).matrix.toarray())
        assert arcs_on_show(scene, weightings[weights], kept) == {
            *map(tuple, np.argwhere(expected))
        }
    P = among_nodes(balancing.balance(matrix, softness=softness).balanced())
    a, b = (scene.layout.nodes[ends] for ends in scene.layout.links.coords)
    ratios = weightings[weights].weights / (P + P.T)[a, b]
    assert ratios == pytest.approx(ratios[0], rel=1e-5)


def test_of_too_many_links_those_of_both_backbones_are_drawn(monkeypatch):
    monkeypatch.setattr(network_scene, "MOST_LINKS", 50)
    matrix = weighted("undirected")
    scene, _, weightings = with_weightings(details_of(matrix))
    assert scene.layout.links.nnz == 50 < scene.layout.all_links
    for weights, softness in (("original", 1), ("balanced", 0.1)):
        expected = np.argwhere(balancing.backbone(matrix, 25, softness).matrix.toarray())
        assert arcs_on_show(scene, weightings[weights], 25) == {*map(tuple, expected)}


def test_the_sliders_captions_give_what_is_kept():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 90), (0, 2, 80), (0, 3, 70), (1, 2, 30), (2, 3, 30)])
    backbones = backbone.backbones_of(details_of(nx.to_numpy_array(graph)).dataset, False)
    stops = backbone.slider_stops(backbones.orders["original"], 4)
    forest, one_more, whole = backbone.captions(backbones, "original", stops)
    assert forest.startswith("Spanning forest: 3 of 5 links (60%), with 80% of the weight.")
    assert "100% touch the largest hub, against 67% by balanced weight" in forest
    assert one_more.startswith("4 of 5 links (80%), with 90%") and whole.startswith("All 5 links")


def test_the_captions_say_when_there_are_no_weights_and_nothing_to_thin(ring):
    backbones = backbone.backbones_of(ring.dataset, False)
    stops = backbone.slider_stops(backbones.orders["original"], 201)
    assert (stops[0], stops[-1]) == (149, 330) and {201, 300} <= set(stops)
    assert all("no weights" in x for x in backbone.captions(backbones, "original", stops))
    path = backbone.backbones_of(details_of(nx.to_numpy_array(nx.path_graph(4))).dataset, False)
    assert backbone.slider_stops(path.orders["balanced"], 3) == [3]
    assert "none can be spared" in backbone.captions(path, "balanced", [3])[0]


def test_names_cover_neither_a_node_nor_each_other():
    rng = np.random.default_rng(0)
    places, radii = rng.normal([300, 200], 45, (400, 2)), rng.uniform(1, 7, 400)
    halves = rng.uniform([10, 6], [60, 14], (400, 2))
    placed = place_names(places, radii, enumerate(2 * halves), (600, 400), major=20, most=50)
    assert {name.disc for name in placed} >= set(range(20))
    centres, halves = np.array([x.centre for x in placed]), halves[[x.disc for x in placed]]
    assert (centres >= halves).all() and (centres + halves <= [600, 400]).all()
    gaps = np.maximum(abs(centres[:, None] - places) - halves[:, None], 0)
    assert (radii <= np.hypot(*gaps.T).T).all()
    meet = (abs(centres[:, None] - centres) < halves[:, None] + halves).all(axis=2)
    assert meet.sum() == len(placed)


def test_a_saved_picture_has_long_names_whole_and_the_legend():
    long = "The $Royal$ Society for the Encouragement of <Arts> & Commerce"
    details = details_of(weighted("directed"))
    details.names[int(details.members(0)[0])] = long
    scene, _, weightings = with_weightings(details)
    picture = NetworkPicture(scene, default_picture(details).coloring, weightings["balanced"], 30)
    svg = ElementTree.fromstring(image_file(picture, "svg", note="Thinned.").content)
    written = " ".join(text.text for text in svg.iter("{http://www.w3.org/2000/svg}text"))
    assert written.count(long) == 2 and details.group_names[0] in written
    assert written.endswith("Thinned.")
    assert image_file(picture, "pdf", (0, 0, 30, 20), [0, 1]).content.startswith(b"%PDF")


@pytest.mark.parametrize("levels", ["groups", "one group"])
def test_nodes_without_a_disc_get_a_place_of_their_own(ring, monkeypatch, levels):
    monkeypatch.setattr(network_scene, "MOST_NODES", 100)
    details = ring if levels == "groups" else details_of(ring.dataset.matrix, np.zeros(150, int))
    places, radii = default_picture(details).discs_for_all_nodes(details)
    apart = np.hypot(*(places[:, None] - places).T) + 9 * np.eye(150)
    assert (apart > 0.6 * (radii + radii[:, None])).all()
    if levels == "groups":
        assert (details.found.labels[apart.argmin(axis=1)] == details.found.labels).all()


def test_too_many_links_are_thinned_without_cutting_the_network(ring, monkeypatch):
    monkeypatch.setattr(network_scene, "MOST_LINKS", 160)
    layout = network_scene.lay_out(ring)
    assert (layout.links.nnz, layout.all_links) == (160, 330)
    assert connected_components(layout.links, directed=False)[0] == 1


def test_the_figure_has_every_node_and_link_and_takes_names_as_text():
    graph = nx.relabel_nodes(nx.les_miserables_graph(), {"Valjean": "<b>24601</b>"})
    figure = network(graph)
    links, *marks = figure.data
    assert len(links.x) == 3 * 254 and sum(len(trace.x) for trace in marks) == 77
    assert "&lt;b&gt;24601&lt;/b&gt;" in [name.text for name in figure.layout.annotations]
    assert b"Myriel" in render(figure, "svg")


@pytest.mark.parametrize("matrix", [[[1]], np.zeros((2, 3)), [[1, 1e308, 0, 1e-300]]])
def test_the_figure_copes_with_odd_input(matrix):
    places = np.concatenate([trace.x for trace in network(matrix).data[1:]])
    assert np.isfinite(places).all() and len(places) in (len(matrix), sum(np.shape(matrix)))


def test_a_figure_of_too_many_nodes_shows_groups_and_says_so(ring, monkeypatch):
    monkeypatch.setattr(network_scene, "MOST_NODES", 100)
    figure = network(ring.dataset, ring.found)
    assert sum(len(trace.x) for trace in figure.data[1:]) == 30
    assert figure.layout.title.text == "150 nodes: each disc is a group"
    with pytest.raises(balancing.InputError, match="groups are of a 150 × 150 matrix"):
        network(np.ones((3, 3)), ring.found)
