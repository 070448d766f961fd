import pytest

import balancing
from tests.ui.harness import figures, open_page, settle, visitor, words

pytestmark = pytest.mark.slow


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def curves(app):
    return [trace["name"] for trace in figures(app)["The whole spectrum"]["data"]]


def test_the_ladder_is_on_where_there_are_blocks_and_can_be_switched_off():
    app = open_page("spectrum", matrix="hidden-blocks")
    assert (metrics(app)["Cluster at 1"], metrics(app)["Blocks"]) == ("6", "6")
    assert "one for each block" in words(app)
    assert sum(name.startswith("γ = ") for name in curves(app)) == 7
    app.toggle(key="ladder").set_value(False)
    assert sum(name.startswith("γ = ") for name in curves(settle(app))) == 1


def test_an_estimate_is_marked_as_one():
    app = open_page("spectrum", matrix="hubs-and-leaves", ladder=0, values=5)
    assert metrics(app)["Cluster at 1"].startswith("≈ 60")
    assert "55% of the result is made up" in words(app)
    assert "error band" in curves(app) and "The first 5 values of the cluster" in figures(app)


def test_without_a_plateau_the_page_says_what_a_smaller_gamma_would_do():
    app = open_page("spectrum", matrix="karate", gamma=0.1, ladder=0)
    assert metrics(app)["Cluster at 1"] == "no plateau" and "A smaller γ" in words(app)


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_a_selected_node_is_marked_until_a_vector_is_chosen(side):
    app = open_page("spectrum", matrix="karate", node=11, side=side, ladder=0)
    (vector,) = (figure for title, figure in figures(app).items() if "vector" in title)
    assert vector["data"][1]["hovertext"] == ["11"] and "selected node 11 holds" in words(app)
    app.number_input(key="vector").set_value(4)
    assert visitor(settle(app)).scoped["selection"][1][1].title == "singular vector 4"


def test_no_cluster_is_promised_for_two_unmatched_parts_alone():
    star = balancing.load(b"source,target\na,b\nb,a\na,c\nc,a\na,d\nd,a\n")
    said = words(open_page("spectrum", star, gamma="1e-7"))
    assert "γ joins the two unmatched parts" in said and "A smaller γ" not in said
