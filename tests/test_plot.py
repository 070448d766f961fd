import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from balancing import Dataset, InputError, balance, dmperm, gallery, plot
from balancing.figures import theme
from balancing.figures.blocks import block_of, sizes
from balancing.figures.marks import Marked
from balancing.figures.static import render


def violet(figure):
    red_green_blue = theme.translucent(theme.VIOLET, 1).removesuffix("1)")
    lines = [trace for trace in figure.data[1:] if trace.line.color]
    return [x for x in lines if x.line.color == theme.VIOLET or red_green_blue in x.line.color]


def test_a_large_pattern_has_a_cell_for_each_pixel_and_loses_no_entry():
    matrix = sp.random_array((6000, 3000), density=1e-3, rng=0)
    cells = plot.pattern(matrix, pixels=600).data[0].z
    assert cells.shape == (600, 300) and np.nansum(cells) == matrix.nnz
    logs = plot.pattern(matrix, magnitudes=True, pixels=(50, 60)).data[0].z
    assert logs.shape == (50, 60) and np.nansum(10**logs) == pytest.approx(matrix.sum(), rel=0.01)


def test_the_pointer_shows_the_caller_s_own_labels():
    table = pd.DataFrame([[1, 2], [3, 4]], index=["a", "<b>"], columns=[2023, 2024])
    assert plot.pattern(table).data[0].hovertext[1][0] == "row &lt;b&gt;<br>column 2023"


def test_the_balanced_picture_holds_the_gamma_term_and_names_its_share():
    result = balance(nx.star_graph(9), gamma=1e-6)
    figure = plot.balanced(result)
    assert np.nan_to_num(10 ** figure.data[0].z) == pytest.approx(
        result.to_dense(), rel=0.02, abs=1e-6
    )
    assert "80% of P" in figure.layout.xaxis.title.text  # 8 of the 10 rows are unmatched


def test_tiny_blocks_are_one_labelled_band_under_the_entries():
    matrix = sp.block_diag([np.ones((100, 100)), sp.eye_array(900)], format="csr")
    figure = plot.blocks(matrix)
    (_, box), (band,) = figure.data, figure.layout.shapes
    assert np.ptp(box.x[:-1]) == 100 and band.x1 - band.x0 == 900 and band.layer == "below"
    assert [note.text for note in figure.layout.annotations] == ["900 small blocks"]
    zoomed = plot.blocks(matrix, window=(500, 520, 500, 520))
    assert not zoomed.layout.annotations and np.isnan(zoomed.data[1].x).sum() >= 21


def test_a_chart_stays_small_with_many_blocks_and_long_labels():
    labels = ["<é>" * 100] * 100_000
    figure = plot.blocks(Dataset(sp.eye_array(100_000, format="csr"), labels, labels), pixels=200)
    assert len(figure.to_json()) < 1_000_000


def test_a_selection_is_marked_where_it_lies_in_each_order():
    data = gallery.ENTRIES["hidden-blocks"].build()
    found = dmperm(data)
    node = Marked("node", 7, "node 7", np.array([7]), np.array([7]))
    across, down = violet(plot.blocks(data, marked=node))
    assert found.row_order[int(across.y[0])] == found.col_order[int(down.x[0])] == 7
    assert 7 in found.members(block_of(found, node))[0]

    block = Marked("block", 1, "block 2", *found.members(1))
    (box,) = violet(plot.blocks(data, marked=block))
    assert [np.nanmin(box.y), np.nanmax(box.y)] == list(found.row_bounds[1:3] - 0.5)
    ticks, _ = violet(plot.pattern(data, marked=block))
    assert set(ticks.y[::3]) == set(block.rows)


def test_runs_of_one_method_keep_a_curve_each():
    runs = [balance([[1, 0], [1, 1]], "newton", gamma=gamma) for gamma in (1e-3, 1e-6)]
    names = [curve.name for curve in plot.convergence(runs).data]
    assert names == ["Newton, γ = 10⁻³", "Newton, γ = 10⁻⁶"]
    assert len({curve.name for curve in plot.convergence(runs[0], runs[0]).data}) == 2


def test_sums_and_factors_name_the_hub():
    graph = nx.relabel_nodes(nx.barabasi_albert_graph(900, 2, seed=0), "n{}".format)
    hub, degree = max(graph.degree, key=lambda pair: pair[1])
    result = balance(graph, gamma=1e-4)
    curves = {curve.name: curve for curve in plot.sums(result).data}
    assert (curves["nodes, before"].y[0], curves["nodes, before"].hovertext[0]) == (
        degree,
        f"node {hub}",
    )
    assert curves["nodes, after"].y == pytest.approx(1)
    figure = plot.scalings(result)
    extremes = {f"node {result.row_labels[pick(result.r)]}" for pick in (np.argmin, np.argmax)}
    assert extremes <= {note.text for note in figure.layout.annotations}
    assert len(figure.data[0].x) < 900 and figure.data[0].y.max() == pytest.approx(result.r.max())


@pytest.mark.parametrize("matrix", [np.zeros((2, 2)), [[1e280, 1], [1, 1e-280]], "karate"])
def test_every_picture_can_be_saved(matrix):
    data = gallery.ENTRIES[matrix].build() if isinstance(matrix, str) else matrix
    result, found = balance(data, gamma=1e-3), dmperm(data)
    marked = Marked("block", 0, "block 1", *found.members(0))
    for figure, words in (
        (plot.blocks(data, marked=marked), "permuted"),
        (plot.balanced(result), "γ term"),
        (plot.convergence(result), "residual"),
        (plot.sums(result, marked=marked), "s, after"),
        (plot.scalings(result, marked=marked), "degree"),
        (sizes(found, 0), "largest first"),
    ):
        assert words.encode() in render(figure, "svg")


@pytest.mark.parametrize("draw", [plot.balanced, plot.convergence, plot.sums, plot.scalings])
def test_a_matrix_in_place_of_a_result_is_explained(draw):
    with pytest.raises(InputError, match="result of balance"):
        draw(np.eye(2))


def test_every_picture_names_the_nodes_of_an_array_from_0():
    star = nx.to_numpy_array(nx.star_graph(5))
    named = [note.text for note in plot.network(star).layout.annotations]
    assert named[0] == "0" and "6" not in named
    assert plot.sums(balance(star, gamma=0.1)).layout.annotations[0].text == "node 0"


def test_no_public_picture_loses_a_property_when_saved(tmp_path):
    """A loss would be a warning, which the tests take for an error."""
    data = gallery.ENTRIES["florentine-families"].build()
    result = balance(data, gamma=1e-3)
    of_matrix = [draw(data) for draw in (plot.pattern, plot.blocks, plot.network)]
    draws = plot.balanced, plot.convergence, plot.scalings, plot.spectrum, plot.sums
    for figure in *of_matrix, *(draw(result) for draw in draws):
        plot.save(figure, tmp_path / "figure.svg")
        assert (tmp_path / "figure.svg").stat().st_size > 1000
