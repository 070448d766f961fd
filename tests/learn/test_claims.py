"""What each lesson says, checked on the points of its pictures over the control's whole range."""

import itertools
import re
from functools import cache

import numpy as np
import pytest

import balancing
from balancing.figures.static import render
from balancing.figures.text import number
from balancing.gallery import generators
from balancing.learn import LESSONS, by_hand, support
from tests.figures.playback.films import scenes_of


@cache
def pictures(key, value):
    return LESSONS[key].draw(value)


def trace(picture, name):
    (found,) = picture.figure.select_traces({"name": name})
    return np.array(found.x, dtype=float), np.array(found.y, dtype=float)


def factor(x, y):
    """The factor for each unit of x, fitted to the second half of a curve."""
    late = x >= x[-1] / 2
    return np.exp(np.polyfit(x[late], np.log(y[late]), 1)[0])


def shown_matrix(step, matrix):
    return np.array(by_hand.draw(step, np.array(matrix))[0].figure.data[0].z)


def test_1_rows_and_columns_take_turns_and_approach_the_librarys_answer():
    for step in LESSONS["by-hand"].stops[1:]:
        table, progress = by_hand.draw(step, np.array(by_hand.MATRIX))
        P = np.array(table.figure.data[0].z)
        assert P.sum(axis=step % 2) == pytest.approx(1)
        sums = [note.text for note in table.figure.layout.annotations[:6]]
        assert sums == [f"{total:.3f}" for total in (*P.sum(1), *P.sum(0))]
    assert (np.diff(trace(progress, "error")[1]) < 0).all()
    assert pytest.approx(balancing.balance(by_hand.MATRIX).to_dense(), abs=1e-3) == P


def test_1_scaling_a_row_changes_nothing_and_a_column_only_the_way_there():
    A, tenfold = np.array(by_hand.MATRIX), np.array([10, 1, 1])
    assert shown_matrix(16, A * tenfold[:, None]) == pytest.approx(shown_matrix(16, A))
    assert shown_matrix(2, A * tenfold) != pytest.approx(shown_matrix(2, A), abs=0.02)
    assert shown_matrix(16, A * tenfold) == pytest.approx(shown_matrix(16, A), abs=2e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (np.zeros((3, 3)), "never"),
        (np.triu(np.ones((3, 3))), "creeps"),
        (np.diag([5e-324, 1, 1000]), "off by 0"),
    ],
)
def test_1_any_edit_gives_a_picture_and_the_truth(matrix, words):
    assert words in by_hand.draw(16, matrix)[1].caption


@pytest.mark.parametrize("erased", LESSONS["support"].stops)
def test_2_the_marks_and_the_curve_agree_with_all_matchings(erased):
    A = support.pattern(erased)
    matchings = [p for p in itertools.permutations(range(6)) if A[range(6), p].all()]
    unused = set(zip(*A.nonzero(), strict=True)) - {e for p in matchings for e in enumerate(p)}
    entries, progress = pictures("support", erased)
    steps, errors = trace(progress, "error")
    if not matchings:
        assert "No support" in entries.caption and A[4:].nonzero()[1].tolist() == [5, 5]
        assert errors.min() >= 0.5 - 1e-12
    elif unused:
        cols, rows = trace(entries, "must vanish")
        assert "Support only" in entries.caption and (1, 2) in unused
        assert set(zip(rows - 1, cols - 1, strict=True)) == unused and (rows < cols).all()
        assert errors[-1] / errors[len(steps) // 2 - 1] == pytest.approx(0.5, rel=0.05)
    else:
        assert "Total support" in entries.caption and errors[-1] < 1e-14


def test_3_the_slope_is_sigma_2_squared_and_halving_epsilon_nearly_doubles_the_iterations():
    iterations = {}
    for eps in LESSONS["rate"].stops:
        played = pictures("rate", eps)
        (panel,) = scenes_of(played.film)[0]["panels"]
        P = balancing.balance(generators.nearly_decomposable(eps)).to_dense()
        sigma = np.linalg.svd(P, compute_uv=False)
        assert panel["gaps"] == pytest.approx(np.log10(1 - sigma[1:]), abs=1e-3)
        assert sigma[3] > 0.85 and sigma[4] < 0.5
        products, digits = np.array(panel["track"]["curve"]).T
        assert 1 - factor(products / 2, 10**digits) == pytest.approx(1 - sigma[1] ** 2, rel=0.03)
        stated = np.array(re.findall(r"0\.\d{4}", played.caption), dtype=float)
        assert stated == pytest.approx([sigma[1] ** 2] * 2, abs=1e-4)
        iterations[eps] = products[-1] / 2
    assert all(1.8 < iterations[eps / 2] / iterations[eps] < 2 for eps in (0.1, 0.2))


@pytest.mark.parametrize("ell", LESSONS["eigenvalue"].stops)
def test_4_ell_saves_iterations_but_only_arnoldi_saves_work(ell):
    names = ("Sinkhorn-Knopp", "SKK-ℓ", "Power", "Arnoldi")
    steps, work = ([trace(p, name)[0][-1] for name in names] for p in pictures("eigenvalue", ell))
    assert steps[1] * ell == pytest.approx(steps[0], rel=0.2)
    assert max(steps[2:]) < 15
    assert min(work[1:3]) > 0.8 * work[0] and work[3] < work[0] / 3


def test_5_a_smaller_gamma_is_slower_and_truer_by_its_fifth_root():
    gammas = LESSONS["gamma"].stops
    iterations, misplaced = np.array([trace(pictures("gamma", g)[2], "here") for g in gammas]).T[0]
    assert (np.diff(iterations) < 0).all() and (np.diff(misplaced) > 0).all()
    assert misplaced[gammas.index(1e-5)] / misplaced[0] == pytest.approx(10, rel=0.15)
    groups = np.array(generators.block_triangular(1).row_attributes["group"])
    leaks = [
        (10 ** pictures("gamma", g)[0].figure.data[0].z)[groups[:, None] != groups].sum()
        for g in gammas
    ]
    plateaus = [trace(pictures("gamma", g)[1], f"γ = {number(g)}") for g in (1e-4, 1e-10)]
    wide, wider = (
        np.log(deltas[counts > 5][0] / deltas[counts == 5][0]) for deltas, counts in plateaus
    )
    assert wider > wide + 2
    assert (np.diff(leaks) > 0).all() and leaks[0] < 0.01 * groups.size


def test_6_the_error_falls_only_once_the_block_covers_the_cluster():
    P = balancing.balance(generators.hidden_blocks(0.1), gamma=1e-7).to_dense()
    sigma, cost = np.linalg.svd(P, compute_uv=False), {}
    for m in LESSONS["block-size"].stops:
        steps, errors = trace(pictures("block-size", m)[1], f"block of {m}")
        end = np.argmax(errors < 1e-10) or len(steps)
        assert factor(steps[:end], errors[:end]) == pytest.approx(sigma[m] ** 2, abs=0.05)
        assert errors[-1] > 0.01 if m < 6 else errors[-1] < 1e-10
        cost[m] = m * end if m >= 6 else np.inf
    assert min(cost, key=cost.get) == 6


@pytest.mark.parametrize("eps", LESSONS["small-step"].stops)
def test_7_the_step_rule_stops_further_from_the_truth_as_epsilon_falls(eps):
    curves, entry = pictures("small-step", eps)
    step, residual = trace(curves, "step")[1][-1], trace(curves, "residual")[1][-1]
    by_step, by_residual = entry.figure.data[0].y
    assert step <= 1e-8 and by_residual == pytest.approx(100, abs=0.1)
    assert residual / step > 0.05 / np.sqrt(eps)
    if eps == 1e-10:
        assert 100 / by_step == pytest.approx(6, abs=0.1)


def test_7_the_formula_predicts_the_error():
    eps = 1e-4
    result = balancing.balance(generators.slow_pair(eps), "sinkhorn", stop="step", tol=1e-8)
    exact = np.array([np.sqrt(eps), 1]) / (1 + np.sqrt(eps))
    error = np.linalg.norm(result.c / result.c.sum() - exact)
    assert error == pytest.approx(result.history[-1].step / (4 * np.sqrt(eps)), rel=0.05)


def test_8_the_groups_show_for_as_long_as_there_is_a_gap():
    gaps, spreads = [], []
    for eps in LESSONS["communities"].stops:
        values, nodes = pictures("communities", eps)
        gaps.append(trace(values, "the first five")[1][-1] - trace(values, "the rest")[1][0])
        clumps = [np.array(trace(nodes, f"group {g}")) for g in range(1, 6)]
        spreads.append(sum(clump.var(axis=1).sum() * clump.shape[1] for clump in clumps) / 2)
        if eps <= 1:
            assert "5 groups, with 180 of 180" in nodes.caption
            assert gaps[-1] > 0.2 and spreads[-1] < 0.1
    assert (np.diff(gaps) < 0).all() and gaps[-1] < 0.02
    assert (np.diff(spreads) > 0).all() and spreads[-1] > 0.2


def test_9_balancing_meets_the_totals_and_keeps_the_cross_ratio():
    before, after = (x.figure.data[0].customdata for x in pictures("uses", "trade table"))
    assert after.sum(axis=1) == pytest.approx(generators.SHIPPED)
    assert np.array_equal(before > 0, after > 0)
    for (a, b), (c, d) in before[:2, :2], after[:2, :2]:
        assert f"{a * d / (b * c):.2f} before" in LESSONS["uses"].answer


def test_9_the_plan_splits_the_heap_and_the_map_loses_its_stripes():
    plan = np.nan_to_num(10.0 ** pictures("uses", "transport plan")[1].figure.data[0].z)
    sent, received = plan.sum(axis=1), plan.sum(axis=0)
    assert sent.argmax() in (49, 50) and received[48] < min(received[[27, 70]]) / 4
    maps = (np.nansum(10.0 ** x.figure.data[0].z, axis=0) for x in pictures("uses", "contact map"))
    before, after = (sums.max() / sums.min() for sums in maps)
    assert before > 5 and after == pytest.approx(1, abs=0.02)  # the colours are rounded


@pytest.mark.parametrize("key", [key for key in LESSONS if key != "rate"])
def test_every_picture_can_be_saved(key):
    lesson = LESSONS[key]
    edited = [np.array(lesson.matrix)] if lesson.matrix else []
    for picture in lesson.draw(lesson.stops[2], *edited):
        assert picture.figure.layout.xaxis.title.text.split()[0].encode() in render(
            picture.figure, "svg"
        )
