import json
import threading

import pytest

from balancing.gallery import EXAMPLES
from balancing.ui.views import playback
from tests.figures.playback.films import caption_of, scenes_of
from tests.ui.harness import open_page, settle, slide, visitor, words

pytestmark = pytest.mark.slow


def player(app):
    given = [json.loads(x.proto.json or x.proto.mixed.json) for x in app.get("bidi_component")]
    return next(data for data in given if "film" in data)


def scenes(app):
    return scenes_of(player(app)["film"])


def titles(scene):
    return [panel["track"]["title"] for panel in scene["panels"]]


def test_the_link_picks_the_methods_and_nothing_is_recorded_beside_the_race():
    link = {"matrix": "trade-table", "left": "newton", "right": "anderson"}
    app = open_page("solve", view="playback", **link)
    matrix, components, ritz = scenes(app)
    assert titles(matrix) == titles(components) == ["Newton", "Anderson"]
    assert titles(ritz) == ["Arnoldi", "Block Arnoldi, m = 2"]
    assert matrix["panels"][0]["rows"]["names"] == EXAMPLES["trade-table"].generate(1).row_labels
    assert "race" not in visitor(app).jobs

    app.segmented_control(key="view").set_value("race")
    slots = set(visitor(settle(app)).jobs)
    assert "race" in slots and not slots & {"playback", "playback-why"}


def test_each_picture_has_only_the_menus_that_it_obeys():
    def menus(app):
        return [menu.value for menu in app.main.selectbox]

    def first_state(app):
        return scenes(app)[1]["panels"][0]["track"]["states"][0]

    assert menus(open_page("solve", view="playback", matrix="trade-table", scene="ritz")) == []
    app = open_page("solve", view="playback", matrix="trade-table", scene="components")
    assert menus(app) == ["sinkhorn", "arnoldi", "near"] and "near the solution" in first_state(app)
    app.selectbox(key="start").set_value("cold")
    assert "as given" in first_state(settle(app))


def test_the_last_film_stays_under_its_own_title_until_the_next_is_ready(monkeypatch):
    app = open_page("solve", view="playback", matrix="trade-table", scene="ritz", tol=1e-7)
    release, make = threading.Event(), playback.ritz_scene.ritz_scene
    monkeypatch.setattr(playback.ritz_scene, "ritz_scene", lambda *x: release.wait(60) and make(*x))
    slide(app, "gamma", 0.01)
    assert player(app)["updating"] and "γ = 0**" in words(app) and scenes(app)[2]["panels"]
    release.set()
    assert "γ = 0.01**" in words(settle(app)) and not player(app)["updating"]


def test_a_very_large_matrix_is_played_but_not_explained(monkeypatch):
    monkeypatch.setattr(playback, "_LONGEST_EXPLAINED", 5)
    matrix, *why = scenes(open_page("solve", view="playback", matrix="trade-table", tol=1e-3))
    assert len(matrix["panels"]) == 2
    assert all("too much memory" in caption_of(scene) and not scene["panels"] for scene in why)
