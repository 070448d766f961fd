"""What each lesson says, checked on the points of its pictures over the control's whole range."""

import itertools
import re
from functools import cache

import numpy as np
import pytest

import balancing
from balancing.analysis.playback.recording import record
from balancing.figures import theme
from balancing.figures.captions import color_runs, colored, lead_and_detail, uncolored
from balancing.figures.static import render
from balancing.figures.text import number
from balancing.gallery import EXAMPLES, generators
from balancing.learn import LESSONS, by_hand, eigenvalue, support
from tests.figures.playback.films import frames, scenes_of


@cache
def pictures(key, value):
    lesson = LESSONS[key]
    return lesson.draw(value, *([np.array(lesson.matrix)] if lesson.matrix else []))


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
        components, matrix = scenes_of(played.film)
        (panel,) = components["panels"]
        P = balancing.balance(generators.nearly_decomposable(eps)).to_dense()
        sigma = np.linalg.svd(P, compute_uv=False)
        assert panel["gaps"] == pytest.approx(np.log10(1 - sigma[1:]), abs=1e-3)
        assert sigma[3] > 0.85 and sigma[4] < 0.5
        products, digits = np.array(matrix["panels"][0]["track"]["curve"]).T
        assert 1 - factor(products / 2, 10**digits) == pytest.approx(1 - sigma[1] ** 2, rel=0.03)
        soon = frames(panel, "sizes")[np.searchsorted(panel["track"]["products"], 16)]
        assert panel["cluster"] == 3 and soon[:3].min() > 150 and soon[3:].max() < 30
        per_digit = int(re.search(r"(\d+) iterations", played.caption)[1])
        assert per_digit == pytest.approx(1.15 / (1 - sigma[1]), abs=1.5)
        stated = np.array(re.findall(r"0\.\d{4}", played.caption), dtype=float)
        assert stated == pytest.approx([sigma[1] ** 2] * 2, abs=1e-4)
        iterations[eps] = products[-1] / 2
    assert all(1.8 < iterations[eps / 2] / iterations[eps] < 2 for eps in (0.1, 0.2))


@pytest.mark.parametrize("ell", LESSONS["eigenvalue"].stops)
def test_4_ell_saves_iterations_but_only_arnoldi_and_newton_save_work(ell):
    names = ("Sinkhorn-Knopp", "SKK-ℓ", "Power", "Arnoldi", "Newton")
    steps, work = ([trace(p, name)[0][-1] for name in names] for p in pictures("eigenvalue", ell))
    assert steps[1] * ell == pytest.approx(steps[0], rel=0.2)
    assert max(steps[2:]) < 15
    assert min(work[1:3]) > 0.8 * work[0] and max(work[3:]) < work[0] / 3


def test_4_near_the_solution_the_apps_arnoldi_and_newton_steps_are_those_of_the_formulas():
    A = generators.nearly_decomposable(eigenvalue.EPS).matrix.toarray()
    for method in "arnoldi", "newton":
        snapshots = record(A, method).snapshots
        k = next(k for k, snapshot in enumerate(snapshots) if snapshot.residual < 1e-4)
        x, taken = (np.exp(snapshot.log_c) for snapshot in snapshots[k : k + 2])
        Sx = 1 / (A @ x)
        Tx = 1 / (Sx @ A)
        J = Tx[:, None] ** 2 * A.T @ (Sx[:, None] ** 2 * A)
        if method == "arnoldi":
            values, vectors = np.linalg.eig(J)
            stated = np.abs(vectors[:, values.real.argmax()])
        else:  # x and 2x give the same P, so one singular value of I − J is all but 0
            stated = x + np.linalg.lstsq(np.eye(x.size) - J, Tx - x, rcond=1e-4)[0]
        assert np.ptp(np.log(taken / stated)) < 0.05 * np.ptp(np.log(taken / x))


def test_5_a_smaller_gamma_is_slower_and_truer_by_its_fifth_root():
    gammas = LESSONS["gamma"].stops
    iterations, misplaced = np.array([trace(pictures("gamma", g)[2], "current") for g in gammas]).T[
        0
    ]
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


@pytest.mark.slow
def test_6_a_wider_block_takes_fewer_steps_and_pays_on_one_matrix_only():
    sizes = LESSONS["block-size"].stops
    *costs, steps = pictures("block-size", 32)
    graded, hidden = (dict(zip(sizes, x.figure.data[0].y, strict=True)) for x in costs)
    assert min(graded, key=graded.get) == 32 and graded[1] > 2.5 * graded[32]
    assert min(hidden, key=hidden.get) == 1 and hidden[8] > 1.3 * hidden[1]
    assert f"only {graded[32] / graded[1]:.0%}" in costs[0].caption
    assert f"{number(hidden[32] / hidden[1])} times" in costs[1].caption
    for key, picture, products in zip(
        ("graded-links", "hidden-blocks"), costs, (graded, hidden), strict=True
    ):
        entry = EXAMPLES[key]
        settings = {"gamma": entry.settings.gamma, "tol": entry.settings.tol}
        result = balancing.balance(entry.build(), "block-arnoldi", block_size=32, **settings)
        assert result.products == products[32]
        assert picture.figure.layout.annotations[0].text.endswith(
            f" {np.sum(np.linalg.svdvals(result.to_dense()) > 0.9)}"
        )
        taken = dict(zip(sizes, trace(steps, entry.title)[1], strict=True))
        assert taken[1] > taken[16] >= taken[32] >= taken[64]
        assert all(products[m] / taken[m] == pytest.approx(2 * m, rel=0.2) for m in (1, 32))
    plain = (
        balancing.balance(generators.graded_links(0.01, seed), "arnoldi") for seed in (5, 0, 1)
    )
    assert any(result.products < 1.3 * graded[32] for result in plain)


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


@pytest.mark.slow
@pytest.mark.parametrize("key", [key for key in LESSONS if key not in ("rate", "uses")])
def test_the_axes_hold_still_and_hold_the_points(key):
    for same in zip(*(pictures(key, value) for value in LESSONS[key].stops), strict=True):
        for name in "xy":
            (ends,) = {picture.figure.layout[f"{name}axis"].range for picture in same}
            is_log = same[0].figure.layout[f"{name}axis"].type == "log"
            assert ends or same[0].figure.data[0].type == "bar"
            for picture in same:
                for dots in picture.figure.select_traces({"mode": "markers"}):
                    at = np.array([x for x in dots[name] if x is not None], dtype=float)
                    at = np.log10(at) if is_log else at
                    assert ((min(ends) <= at) & (at <= max(ends))).all()


def test_the_axes_of_the_playback_hold_still():
    seen = set()
    for eps in LESSONS["rate"].stops:
        for scene in scenes_of(pictures("rate", eps).film):
            (panel,), (most, least) = scene["panels"], scene["curveLimits"]
            products, digits = np.array(panel["track"]["curve"]).T
            assert products.max() <= most and digits.min() >= np.log10(least)
            seen.add(repr((np.ceil(digits.max()), panel.get("scale"), panel.get("gapScale"))))
    assert len(seen) == 2


@pytest.mark.slow
@pytest.mark.parametrize("key", [key for key in LESSONS if key != "rate"])
def test_a_coloured_word_names_a_mark_of_its_picture_and_the_picture_can_be_saved(key):
    for picture in pictures(key, LESSONS[key].stops[2]):
        drawn, axis = picture.figure.to_json(), picture.figure.layout.xaxis.title.text
        marks = [x for x in theme.PALETTE if x in drawn or theme.translucent(x, 0)[:-2] in drawn]
        lead, _ = lead_and_detail(picture.caption)
        shades = {color_runs(colored("a", color))[0][1] for color in marks}
        assert {color for _, color in color_runs(lead)} <= {"", *shades}
        assert len(uncolored(lead).split()) <= 30
        assert axis.split()[0].encode() in render(picture.figure, "svg")
