import math
import threading
from dataclasses import replace

import numpy as np
import pytest

import balancing
from balancing import InputError
from balancing.errors import Interrupted
from balancing.experiments.outcomes import Swept, as_columns, collect_points
from balancing.experiments.sweep import Point, Series, Sweep, ratio, run_sweep
from balancing.figures import static, sweep_tables
from balancing.figures.experiments import charts_of
from balancing.gallery import EXAMPLES, Settings

SINKHORN, NEWTON = Series("sinkhorn"), Series("newton")
BLOCKS = EXAMPLES["block-triangular"]


def run(sweep, entry=BLOCKS, **more):
    return list(run_sweep(sweep, entry.build, **more))


def plain_sinkhorn_steps(B, tol):
    c = np.ones(len(B))
    for steps in range(10_000):
        r = 1 / (B @ c)
        if abs(c * (r @ B) - 1).max() <= tol:
            return steps
        c = 1 / (r @ B)
    raise AssertionError


@pytest.mark.parametrize("parameter", ["eps", "gamma", "tol"])
def test_each_parameter_reaches_the_solver(parameter):
    settings = Settings(eps=0.5, gamma=1e-4, tol=1e-7)
    for point in run(Sweep(parameter, (1e-2, 1e-3), (SINKHORN,), settings)):
        at = replace(settings, **{parameter: point.value})
        B = BLOCKS.build(at.eps).matrix.toarray() + at.gamma
        assert point.iterations == plain_sinkhorn_steps(B, at.tol)
        assert point.status == "converged" and point.residual <= at.tol


@pytest.mark.parametrize(
    ("parameter", "method"), [("ell", "skk-l"), ("block_size", "block-arnoldi")]
)
def test_only_the_method_that_uses_m_or_ell_is_run_again(parameter, method):
    sweep = Sweep(parameter, (1, 32), (SINKHORN, Series(method)), Settings(gamma=1e-4))
    graph = EXAMPLES["planted-communities"]
    first, narrow, again, wide = run(sweep, graph)
    assert again == replace(first, value=32)
    direct = balancing.balance(graph.build(1), method, gamma=1e-4, **{parameter: 32})
    assert wide.products == direct.products != narrow.products


def test_a_warm_ladder_is_a_continuation_and_a_cold_one_is_not():
    sweep = Sweep("gamma", (1e-3, 1e-4, 1e-5), (SINKHORN,), warm=True)
    ladder = balancing.continuation(BLOCKS.build(), sweep.values, "sinkhorn")
    cold = [balancing.balance(BLOCKS.build(), "sinkhorn", gamma=g) for g in sweep.values]
    warm_steps, cold_steps = ([result.iterations for result in x] for x in (ladder, cold))
    assert warm_steps != cold_steps
    assert [point.iterations for point in run(sweep)] == warm_steps
    assert [point.iterations for point in run(replace(sweep, warm=False))] == cold_steps


def test_after_a_capped_run_the_next_starts_from_a_solution():
    sweep = Sweep("eps", (1e-14, 1.00001e-14), (SINKHORN,), Settings(tol=1e-9), True, 1, 0.1)
    capped, following = run(sweep, EXAMPLES["slow-2x2"])
    assert capped.capped and not capped.finished and capped.residual > 1e-9
    assert following.status == "converged" and following.iterations == 0


def test_totals_are_used():
    trade = EXAMPLES["trade-table"]
    totals = {"row_sums": trade.row_sums, "col_sums": (1, 1, 1, 1, 1, 1)}
    (point,) = run(Sweep("tol", (1e-8,), (SINKHORN,)), trade, totals=totals)
    assert point.refused and "500" in point.message


def test_cancel_ends_a_run_under_way():
    cancel = threading.Event()

    def progress(text):
        if "residual" in text:
            cancel.set()

    sweep = Sweep("eps", (1e-14,), (SINKHORN,), time_limit=600)
    with pytest.raises(Interrupted):
        run(sweep, EXAMPLES["slow-2x2"], cancel=cancel, progress=progress)


@pytest.mark.parametrize(
    "bad",
    [
        {"parameter": "seed"},
        {"values": ()},
        {"values": (1.0, 1.0)},
        {"values": (0.0,)},
        {"values": (math.nan,)},
        {"series": (Series("magic"),)},
        {"time_limit": 0},
    ],
)
def test_a_bad_sweep_is_refused(bad):
    with pytest.raises(InputError):
        replace(Sweep("gamma", (1.0,), (SINKHORN,)), **bad)


def point(status, seconds, series=SINKHORN, value=1.0):
    return Point(value, series, status, "why", 1e-3, seconds, 1, 2)


@pytest.mark.parametrize(
    ("top", "bottom", "expected"),
    [
        ("converged", "small_step", (4, "=")),
        ("time_limit", "converged", (4, "≥")),
        ("stalled", "converged", (4, "≥")),
        ("converged", "time_limit", (4, "≤")),
        ("time_limit", "time_limit", None),
        ("refused", "converged", None),
    ],
)
def test_a_ratio_from_an_unfinished_run_is_a_bound(top, bottom, expected):
    assert ratio(point(top, 8), point(bottom, 2)) == expected


def test_a_run_too_quick_for_the_clock_gives_no_ratio():
    assert ratio(point("converged", 1), point("converged", 0)) is None


def test_a_cap_shows_in_the_table_the_csv_and_the_charts():
    sweep = Sweep("gamma", (1.0, 0.1, 0.01), (SINKHORN, NEWTON), time_limit=8)
    points = (
        *(point("converged", 3), point("converged", 1, NEWTON)),
        *(point("time_limit", 8, value=0.1), point("converged", 2, NEWTON, 0.1)),
    )
    swept = Swept("=m", sweep, points, published=((6, 9, 12), (3, 3, 3)))
    table = sweep_tables.table(swept)
    assert table["(1) Sinkhorn-Knopp"] == ["3.0 s", "≥ 8.0 s (capped)", "…"]
    assert table["ratio (1)/(2)"] == ["3", "≥ 4", "…"]
    assert table["paper's ratio"] == ["2", "3", "4"]
    assert "cut off at 8 s" in sweep_tables.footnotes(swept)[0]
    columns = as_columns([swept])
    assert columns["capped"] == [0, 0, 1, 0]
    assert columns["seconds_ratio"] == [None, 3, None, 4]
    assert columns["ratio_is"] == [None, "exact", None, "lower bound"]
    assert columns["published_seconds"] == [6, 3, 9, 3]
    line, bound, paper = charts_of(swept)[1].figure.data
    assert (line.y, bound.y, paper.y) == ((3,), (4,), (2, 3, 4))
    assert bound.marker.symbol == "triangle-up"
    assert static.render(charts_of(swept)[1].figure, "svg").count(b"<svg") == 1


def test_a_matrix_that_cannot_be_balanced_is_explained_once():
    sweep = Sweep("tol", (1e-4, 1e-6), (SINKHORN, NEWTON))
    swept = collect_points(Swept("karate", sweep), EXAMPLES["karate"].build)
    assert sweep_tables.table(swept)["(2) Newton"] == ["not run", "not run"]
    (note,) = sweep_tables.footnotes(swept)
    assert "γ" in note
    assert "could not run" in charts_of(swept)[0].caption
