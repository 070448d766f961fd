"""Moving a setting: the ghost, the pin, still axes, and a page that stays whole meanwhile."""

import re
import threading
import time
from functools import partial

import pytest

import balancing
from balancing.experiments.race import Lane
from balancing.figures.captions import uncolored
from balancing.figures.static.spec import array
from balancing.gallery import ENTRIES
from balancing.ui.runtime import analyses, cache, jobs, lookahead
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.settings import SETTINGS
from balancing.ui.widgets.race_chart import Standings, describe_change
from tests.ui.harness import figures, open_page, settle, slide, visitor, words

pytestmark = pytest.mark.slow

ERRORS, COUNTS = "How the error falls", "The whole spectrum"


def products(method, **settings):
    data = ENTRIES["hidden-blocks"].build(0.1)
    return balancing.balance(data, method, tol=1e-10, **settings).products


def faint(app, chart):
    return {x["name"]: x for x in figures(app)[chart]["data"] if x.get("opacity", 1) < 1}


def ranges(app):
    layouts = [figures(app)[chart]["layout"] for chart in (ERRORS, COUNTS)]
    return [layout[axis]["range"] for layout in layouts for axis in ("xaxis", "yaxis")]


def test_a_move_leaves_a_ghost_between_the_same_axes_and_the_sentence_compares():
    app = open_page("overview", gamma=1e-2)
    before = ranges(app)
    assert not faint(app, ERRORS)
    settle(slide(app, "gamma", 1e-4))
    assert ranges(app) == before
    assert list(faint(app, COUNTS)) == ["γ = 0.01"]
    ghost = faint(app, ERRORS)["Sinkhorn-Knopp, γ = 0.01"]
    assert array(ghost["x"])[-1] == pytest.approx(products("sinkhorn", gamma=1e-2), abs=2)
    said = re.search(r"γ from 0.01 to 10⁻⁴:\*\* Sinkhorn-Knopp needs (\S+) times", words(app))
    ratio = products("sinkhorn", gamma=1e-4) / products("sinkhorn", gamma=1e-2)
    assert float(said[1]) == pytest.approx(ratio, rel=0.05)


def test_a_pin_outlasts_further_moves_and_travels_in_the_link():
    app = settle(slide(open_page("overview", gamma=1e-2), "gamma", 1e-3))
    settle(app.button("pin").click().run())
    settle(slide(app, "gamma", 1e-4))
    assert "γ from 0.01 to 10⁻⁴" in words(app)
    link = {name: "".join(value) for name, value in app.query_params.items()}
    assert link["pin"] == "1_0.1_0.01_1e-10_8_0"
    other = open_page("spectrum", **link)
    assert list(faint(other, "The leading values")) == ["σ, γ = 0.01"]
    settle(other.selectbox("matrix").set_value("karate").run())
    assert "pin" not in other.query_params and not faint(other, COUNTS)


@pytest.mark.parametrize("pin", ["2_0.1_0.01_1e-10_8_0", "1_0.1", "1_0.1_nan_1e-10_8_0"])
def test_a_pin_that_cannot_be_read_is_named_and_left_out(pin):
    app = open_page("structure", pin=pin)
    assert "is not valid" in words(app) and "pin" not in app.query_params


def test_the_last_answer_stays_whole_and_marked_until_the_next_is_ready(monkeypatch):
    app, gate = open_page("overview", matrix="karate", gamma=3e-3), threading.Event()
    before, solve, deadline = figures(app), analyses.balance, time.monotonic() + 60

    def slow(*arguments, **options):
        while not (gate.wait(0.01) or options["cancel"].is_set()):
            assert time.monotonic() < deadline
        return solve(*arguments, **options)

    monkeypatch.setattr(analyses, "balance", slow)
    overtaken = visitor(slide(app, "gamma", 3e-4)).jobs["next"]
    slide(app, "gamma", 3e-5)
    assert overtaken.abandoned and figures(app) == before
    said = words(app)
    gate.set()
    assert "still shows γ = 3×10⁻³. Computing γ = 3×10⁻⁵" in said, said
    assert visitor(settle(app)).problem.gamma == 3e-5 and "still shows" not in words(app)


def test_the_neighbouring_stops_are_computed_ahead(monkeypatch):
    monkeypatch.delenv("BALANCING_COMPUTE_AHEAD")
    monkeypatch.setattr(jobs, "idle_for", lambda seconds: True)  # other tests leave jobs behind
    app = open_page("solve", matrix="trade-table", tol=1e-7, methods="newton")
    now = visitor(app).problem
    for tol, is_known in ((1e-6, True), (1e-8, True), (1e-4, False)):
        call = partial(analyses._balance, now.dataset, now.options() | {"tol": tol})
        assert (cache.SHARED.get(fingerprint(call)) is not cache.MISSING) == is_known


def test_work_ahead_stands_still_until_the_server_is_idle(monkeypatch):
    idle, went_on = threading.Event(), threading.Event()
    monkeypatch.setattr(jobs, "idle_for", lambda seconds: idle.is_set())

    def work():
        if not lookahead._GivingWay(threading.Event()).is_set():
            went_on.set()

    threading.Thread(target=work, daemon=True).start()
    assert not went_on.wait(0.1)
    idle.set()
    assert went_on.wait(30)


def test_a_value_between_two_stops_has_them_as_neighbours():
    assert SETTINGS["m"].neighbours(5, 1) == [4, 8]
    assert SETTINGS["m"].neighbours(2, 2) == [8]


def test_a_smaller_gamma_is_offered_where_it_would_show_the_cluster():
    app = open_page("overview", gamma=0.1)
    assert "A smaller γ" in words(app)
    settle(app.button("smaller-gamma").click().run())
    assert visitor(app).problem.gamma == 1e-12 and "appears, of 6 singular values" in words(app)


def test_the_estimate_for_a_run_that_timed_out_is_near_its_true_cost():
    data = ENTRIES["hidden-blocks"].build(0.1)

    def standings(gamma, **limit):
        result = balancing.balance(data, "sinkhorn", gamma=gamma, tol=1e-10, **limit)
        if not result.converged:
            object.__setattr__(result, "status", "time_limit")
        rate = balancing.spectrum(balancing.balance(data, gamma=gamma), 2).rate
        return Standings([Lane("sinkhorn", tuple(result.history), result=result)], rate)

    before, cut = standings(1e-4), standings(1e-8, max_iter=3000)
    true = products("sinkhorn", gamma=1e-8) / products("sinkhorn", gamma=1e-4)
    said = uncolored(describe_change(before, cut, ["sinkhorn"]))
    assert float(re.search(r"an estimated (\S+) times", said)[1]) == pytest.approx(true, rel=0.15)
    said = uncolored(describe_change(before, cut._replace(rate=None), ["sinkhorn"]))
    assert 1 < float(re.search(r"over (\S+) times", said)[1]) < true
