"""One verdict on every page, and soft totals as the first remedy."""

import html
import shlex

import networkx as nx
import numpy as np
import pytest

from balancing import balance, cli, spectrum
from balancing.export.snippets import structure_snippet
from balancing.figures.static.spec import array as decoded
from balancing.ui import text
from balancing.ui.widgets import reports
from balancing.ui.widgets.result_downloads import origin_of
from tests.ui.harness import figures, open_page, settle, slide, visitor, words
from tests.ui.views.test_main_pages import click, current, dataset, link, race

pytestmark = pytest.mark.slow

STAR = nx.to_numpy_array(nx.star_graph(4))
LIMIT = [[1, 2, 1], [3, 4, 0], [0, 0, 5]]
ZERO = np.zeros((2, 2))
CANNOT = "This matrix cannot be balanced as it is."
IN_THE_LIMIT = "This matrix balances only in the limit, where 1 entry vanishes."
NOTHING = "This matrix cannot be balanced, as every entry is zero."
CASES = [
    ([[1, 2], [3, 4]], {}, "This matrix can be balanced exactly.", ""),
    (LIMIT, {}, IN_THE_LIMIT, ""),
    (LIMIT, {"gamma": 1e-12}, IN_THE_LIMIT, "makes up under 0.01% of the result"),
    (
        [[1, 1], [0, 1]],
        {},
        IN_THE_LIMIT.replace("1 entry vanishes", "only its diagonal is left"),
        "",
    ),
    (STAR, {}, CANNOT, ""),
    (STAR, {"gamma": 1e-8}, CANNOT, "60% of the result is made up"),
    # By symmetry the hub has half of the total of 5, and each of the four leaves an eighth.
    (STAR, {"softness": 0.1}, CANNOT, "the sums come to 0.62 to 2.5 times their totals"),
    (
        STAR,
        {"mend": "diagonal"},
        "With its diagonal added, this matrix can be balanced exactly.",
        "",
    ),
    (STAR, {"mend": "part"}, "The part that was kept can be balanced exactly.", ""),
    (ZERO, {"gamma": 1e-8}, NOTHING, "100% of the result is made up"),
    (ZERO, {"softness": 0.1}, NOTHING, ""),
]


def line(app):
    (shown,) = (x.value for x in app.main.markdown if x.value.startswith((":gr", ":blue", ":or")))
    return text.plain(shown.partition("] ")[2])


@pytest.mark.parametrize(("matrix", "settings", "outcome", "price"), CASES)
def test_the_pages_agree(matrix, settings, outcome, price):
    query = {"gamma": 0, "view": "race", "methods": "newton", "values": 5} | settings
    app = open_page("solve", dataset(matrix), **query)
    said = line(app)
    assert said.startswith(outcome) and price in said and (price or said == outcome)
    for page in ("overview", "spectrum"):
        assert line(settle(app.switch_page(f"pages/{page}.py"))) == said, page
    assert line(settle(app.switch_page("pages/structure.py"))).startswith(outcome)


@pytest.mark.parametrize(("matrix", "settings", "outcome", "price"), [CASES[6], CASES[9]])
def test_the_report_and_the_playback_agree_too(matrix, settings, outcome, price):
    app = open_page("solve", dataset(matrix), **{"gamma": 0, "view": "playback"} | settings)
    now = current(app)
    origin = origin_of(now)
    report = reports.balancing(now, origin, structure_snippet(origin), (), None, None)
    assert line(app).startswith(outcome) and line(app) in html.unescape(report)
    assert ("softness=0.1" in report) == ("softness" in settings)


def test_soft_totals_come_first_with_a_price_a_slider_a_link_and_code(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    np.savetxt("star.csv", STAR, delimiter=",")
    app = open_page("solve", dataset(STAR, "star.csv"), gamma=0, view="scalings")
    assert app.main.button[0].label == "Soften the totals"
    assert "drops nothing, but the sums come to 0.62 to 2.5 times their totals" in words(app)

    settle(slide(click(app, "Soften the totals"), "softness", 0.3))
    assert (link(app)["softness"], link(app)["gamma"]) == ("0.3", "0")
    assert "only part of the way" in words(app) and "Every sum meets" not in words(app)
    command, python = (block.value for block in app.code)
    names = {}
    exec(python, names)
    shown = visitor(app).jobs["balanced"].value
    assert names["result"].to_dense() == pytest.approx(shown.to_dense())
    capsys.readouterr()
    assert cli.main(shlex.split(command)[1:]) == 0
    assert "softness 0.3" in capsys.readouterr().out

    click(app, "Undo the soft totals")
    assert "softness" not in link(app) and not figures(app)


def test_an_example_s_softness_can_be_undone_in_the_link_too():
    app = open_page("structure", matrix="air-routes")
    assert current(app).softness == 0.1
    assert not current(open_page("structure", **link(click(app, "Undo the soft totals")))).softness


def test_the_predicted_slope_is_that_of_the_soft_iteration():
    app = open_page("solve", matrix="air-routes", softness=0.2, methods="sinkhorn")
    (band,) = (
        x for x in figures(app)["How the error falls"]["data"] if "slope" in x.get("name", "")
    )
    history = race(app)["sinkhorn"].history
    observed = history[-3].residual / history[-4].residual
    before, last = decoded(band["y"])[-2:]
    assert last / before == pytest.approx(observed, rel=0.03)
    assert spectrum(balance(current(app).dataset, softness=0.2), 2).rate > 1.3 * observed


def test_a_sweep_and_its_code_keep_the_softness(capsys):
    query = {
        "sweep": "tol",
        "from": "0.0001",
        "to": "1e-5",
        "compare": "sinkhorn",
        "measure": "products",
    }
    app = open_page("experiments", matrix="air-routes", **query)
    assert "softness = 0.1" in words(app)
    products = balance(current(app).dataset, "sinkhorn", softness=0.1, tol=1e-5).products
    (swept,) = next(job.value for job in visitor(app).jobs.values() if job.label == "Sweeping")
    assert swept.points[-1].products == products
    command, python = (block.value for block in app.code)
    exec(python, {})
    assert f"converged {products} " in capsys.readouterr().out
    assert cli.main(shlex.split(command)[1:]) == 0


def test_soft_totals_need_not_have_equal_sums():
    app = open_page("solve", dataset([[1, 2], [3, 4]]), methods="newton", softness=0.1)
    app.text_input[0].set_value("10 20")
    app.text_input[1].set_value("1 2")
    assert line(click(app, "Use these totals")).startswith(CANNOT)
    assert race(app)["newton"].result.converged
