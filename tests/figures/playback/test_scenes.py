"""What the player is given to draw."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import balancing
from balancing.analysis.playback import recording
from balancing.dataset import Dataset
from balancing.figures.playback import film, matrix_scene, page, ritz_scene
from balancing.gallery import generators
from balancing.solvers import METHODS
from tests.figures.playback.films import caption_of, film_of, frames, scenes_of

BLOCKS = generators.hidden_blocks(0.1)


def dataset_of(values):
    matrix = sp.csr_array(np.array(values, dtype=float))
    return Dataset(matrix, *([str(i) for i in range(side)] for side in matrix.shape))


@pytest.fixture(scope="module")
def scenes():
    return scenes_of(film_of(BLOCKS, gamma=1e-7, block_size=8))


def test_the_last_frame_is_the_balanced_matrix_in_block_order(scenes):
    panel, blocks = scenes[0]["panels"][1], balancing.dmperm(BLOCKS)
    P = balancing.balance(BLOCKS, gamma=1e-7).to_dense()[np.ix_(blocks.row_order, blocks.col_order)]
    block = np.repeat(range(6), np.diff(blocks.row_bounds))
    kinds = panel["kinds"].reshape(80, 80)
    A = BLOCKS.matrix.toarray()[np.ix_(blocks.row_order, blocks.col_order)]
    assert np.array_equal(kinds, (A > 0) * np.where(block[:, None] == block, 1, 2))
    shown = frames(panel, "cells")[-1].reshape(80, 80)
    for kind in 1, 2:
        on_scale = (kinds == kind) & (shown > 1) & (shown < 255)
        assert np.corrcoef(shown[on_scale], np.log(P[on_scale]))[0, 1] > 0.9999
    between = float(panel["legend"][1]["shares"][-1].rstrip("%")) / 100
    assert between == pytest.approx(P[kinds == 2].sum() / 80, rel=0.05)
    assert panel["rows"]["cuts"] == blocks.row_bounds[1:-1].tolist()


def test_sums_settle_inside_the_blocks_long_before_the_weight_between_them_drains(scenes):
    panel = scenes[0]["panels"][0]
    bars = frames(panel, "bars")
    signs = np.sign(bars[:, :80] - bars[:, 80:160])
    changes = (np.diff(signs) != 0).sum(axis=1)
    between = [float(share.rstrip("%")) for share in panel["legend"][1]["shares"]]
    early = np.searchsorted(panel["track"]["products"], 30)
    assert changes[0] > 15 and changes[early] <= 5
    assert between[early] > between[0] / 2 and between[-1] < between[0] / 10
    assert bars[-1].max() <= 1


def test_the_pins_start_level_and_follow_their_rings_so_the_quick_ones_go_at_once(scenes):
    panel = scenes[1]["panels"][0]
    sizes, rings = frames(panel, "sizes"), frames(panel, "predicted")
    assert np.ptp(sizes[0]) == 0 and np.abs(sizes - rings.clip(1)).max() <= 3  # of 255
    then = sizes[np.searchsorted(panel["track"]["products"], 30)]
    assert then[:5].min() > 0.95 * sizes[0, 0] and then[5:].max() == 1
    assert all(frames(x, "sizes")[-1].max() < 20 for x in scenes[1]["panels"])


def test_the_ritz_panels_share_their_axes_and_have_dots_from_the_beginning(scenes):
    arnoldi, block = scenes[2]["panels"]
    assert all(arnoldi[name] == block[name] for name in ("gapScale", "longest", "logarithmic"))
    costs = [x["products"][-1] - x["began"] for x in arnoldi["steps"] + block["steps"]]
    assert arnoldi["longest"] == max(costs)
    assert all(x["steps"][0]["products"][0] <= scenes[2]["begins"] for x in (arnoldi, block))


@pytest.mark.parametrize(("m", "covered"), [(2, False), (8, True)])
def test_only_a_block_as_wide_as_the_cluster_holds_it_from_the_start_of_a_step(m, covered):
    arnoldi, block = scenes_of(film_of(BLOCKS, gamma=1e-7, block_size=m))[2]["panels"]
    assert block["size"] == "6" and (block["steps"][-1]["inCluster"][0] == 6) == covered
    assert arnoldi["steps"][-1]["inCluster"][0] == 1 and arnoldi["steps"][-1]["inCluster"][-1] == 6


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("dataset", "options", "refusals"),
    [
        (generators.block_triangular(1.0), {"tol": 1e-3}, ("only in the limit", None)),
        (generators.symmetric_pair(0.01), {}, (None, "needs no iteration")),
        (dataset_of([[1, 2, 3]]), {}, ("only one singular value", None)),
        (dataset_of([[5]]), {}, ("only one singular value", "needs no iteration")),
        (dataset_of(np.diag([1, 2, 3])), {}, ("unconnected parts", "needs no iteration")),
        (dataset_of(np.zeros((2, 2))), {"gamma": 1e-3}, (None, "needs no iteration")),
        (dataset_of([[1e308, 1e308], [1e-300, 1e300]]), {"tol": 1e-3}, None),
        (
            generators.trade_table(1.0),
            {"row_sums": [0, 2, 2, 1], "col_sums": [1, 1, 1, 1, 0, 1]},
            (None, None),
        ),
    ],
)
def test_odd_problems_are_played_or_plainly_refused(dataset, options, refusals):
    matrix, *why = scenes_of(film_of(dataset, ("newton", "sinkhorn"), seconds=0.2, **options))
    assert matrix["panels"][0]["track"]["states"][-1].startswith("converged")
    for scene, refusal in zip(why, refusals or (), strict=False):
        assert bool(scene["panels"]) == (refusal is None)
        assert (refusal or "") in caption_of(scene)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_can_be_played_against_given_totals(method):
    totals = {"row_sums": generators.SHIPPED, "col_sums": generators.RECEIVED}
    table = generators.trade_table(1.0)
    matrix, cold, _ = scenes_of(film_of(table, [method], cold=True, **totals))
    near = scenes_of(film_of(table, [method], **totals))[1]
    bars = frames(matrix["panels"][0], "bars")
    assert bars[0].max() > 200 and bars[-1].max() <= 1
    for scene in cold, near:
        sizes = frames(scene["panels"][0], "sizes")
        assert sizes[0].max() > 200 and sizes[-1].max() < 10


def test_even_frames_that_cannot_be_compressed_stay_under_3_mb():
    rng = np.random.default_rng(0)
    most, run = recording.MOST_SNAPSHOTS, recording.record(BLOCKS, "sinkhorn", gamma=1e-7)
    ritz = ritz_scene.MOST_STEPS * ritz_scene.MOST_MOMENTS * recording.MOST_RITZ_VALUES
    count = most * (matrix_scene.BINS * (matrix_scene.BINS + 4) + 2 * 200) + ritz
    panels = [
        film.Panel("matrix", run, {"all": rng.integers(256, size=count, dtype=np.uint8)})
        for _ in "ab"
    ]
    assert len(page.standalone_page("", film.pack([film.Scene("", "", "", panels)]))) < 2_950_000


def test_oregon_is_binned_and_shows_what_gamma_carries(paper_matrix):
    A = paper_matrix("oregon")
    names = [str(i) for i in range(A.shape[0])]
    dataset = Dataset(A, names, names)
    runs = [recording.record(dataset, x, gamma=1e-12, max_iter=40) for x in ("sinkhorn", "newton")]
    parts = matrix_scene.block_order(dataset, balancing.dmperm(A))
    packed = film.pack([matrix_scene.matrix_scene(dataset, parts, runs)])
    (scene,) = scenes_of(packed)
    slow, quick = scene["panels"]
    assert "1,306 blocks" in caption_of(scene) and len(packed) < 3e6
    assert slow["track"]["states"][-1].startswith("recording stopped")
    assert quick["legend"][2]["shares"][-1] == "71%"


def test_names_never_reach_a_saved_page_as_markup():
    name = "</script><img src=x>"
    dataset = replace(generators.trade_table(1.0), row_labels=[name, *"abc"])
    packed = film_of(dataset)
    assert name in scenes_of(packed)[0]["panels"][0]["rows"]["names"]
    assert "<img" not in page.standalone_page(name, packed, name)
