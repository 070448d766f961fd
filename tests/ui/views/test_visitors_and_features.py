"""Features in combination, and visitors who share a server."""

import random
import threading
from functools import partial

import numpy as np
import pytest
import scipy.sparse as sp

from balancing import Dataset
from balancing.ui.runtime import jobs, reading_process
from tests.ui.harness import figures, open_page, settle, upload, visitor, words

pytestmark = pytest.mark.slow

NAMES = [f"n{k:02}" for k in random.Random(0).sample(range(14), 14)]
GROUP = {name: f"team {k // 7}" for k, name in enumerate(NAMES)}
TOTAL = {name: 1 + int(name[1:]) / 100 for name in NAMES}


def two_teams(name="teams.csv"):
    """Two cliques with leaves, which "part" drops. With ε = 0 it drops other ones."""
    matrix = np.zeros((14, 14))
    for clique in (slice(3, 7), slice(10, 14)):
        matrix[clique, clique] = 1 - np.eye(4)
    for i, j in [(0, 3), (1, 3), (2, 10), (7, 11), (8, 11), (9, 11), (6, 13)]:
        matrix[i, j] = matrix[j, i] = 1
    return Dataset(sp.csr_array(matrix), NAMES, NAMES, name=name)


def lines(values, names=NAMES):
    return "".join(f"{name},{values[name]}\n" for name in sorted(names)).encode()


def add_file(app, kind, name, content):
    app.switch_page("pages/data.py")
    visitor(app).link.values["way"] = "more"
    return upload(settle(app), f"side-{kind}", name, content)


def everything(app):
    now = visitor(app).problem
    return f"{words(app)} {figures(app)} {[x.value for x in app.sidebar.caption]} {now.dataset!r}"


@pytest.mark.parametrize("seed", range(3))
def test_each_label_keeps_its_own_value_on_a_walk_through_the_features(seed):
    rng, app = random.Random(seed), open_page("data", two_teams(), limit=1)
    settings = {"mend": ["", "part", "diagonal"], "eps": [1.0, 0.1, 0.0]}
    visitor(app).link.values["mend"] = settings["mend"][(seed + 1) % 3]
    steps = ["groups", "totals", *rng.choices(["mend", "eps", "page"], k=7)]
    rng.shuffle(steps)
    seen = set()
    for step in steps:
        rows = visitor(settle(app)).problem.dataset.row_labels
        if step == "groups":
            add_file(app, "groups", "known.csv", lines(GROUP))
        elif step == "totals":
            add_file(app, "row", "totals.csv", lines(TOTAL, rows))
            assert visitor(app).problem.totals.given
        elif step == "page":
            page = rng.choice(["overview", "structure", "communities", "solve"])
            app.switch_page(f"pages/{page}.py")
        else:
            visitor(app).link.values[step] = rng.choice(settings[step])
        seen.add(step)
        now = visitor(settle(app)).problem
        labels = now.dataset.row_labels
        if "groups" in seen:
            assert now.dataset.row_attributes["known.csv"] == [GROUP[name] for name in labels]
        if now.totals.given:
            assert now.totals.rows.tolist() == [TOTAL[name] for name in labels]


def test_known_groups_leave_the_example_and_its_settings_as_they_are():
    app = open_page("data", matrix="karate", mend="part", eps=0.1)
    nodes = visitor(app).problem.prepared.original.row_labels
    half = {name: "ab"[int(name) % 2] for name in nodes}
    now = visitor(add_file(app, "groups", "halves.csv", lines(half, nodes))).problem
    assert (now.source.name, now.mend, now.eps) == ("karate", "part", 0.1)
    assert len(now.dataset.row_labels) < len(nodes)
    assert now.dataset.row_attributes["halves.csv"] == [half[x] for x in now.dataset.row_labels]


def test_two_visitors_with_the_same_content_never_see_each_others_names():
    edges = "".join(f"{a},{b}\n" for a in NAMES for b in NAMES if GROUP[a] == GROUP[b]).encode()
    apps = {}
    for who in ("first-visitor", "second-visitor"):
        app = upload(open_page("data"), "file-data-upload-0", f"{who}.csv", b"from,to\n" + edges)
        add_file(app, "groups", f"{who}-groups.csv", lines(GROUP))
        apps[who] = add_file(app, "row", f"{who}-totals.csv", lines(TOTAL))
        assert f"Row totals are from {who}-totals.csv" in words(app)
    for page in ("data", "overview", "communities"):
        for who, other in (apps, reversed(apps)):
            seen = everything(settle(apps[who].switch_page(f"pages/{page}.py"))).replace("\\", "")
            assert who in seen and other not in seen


def test_a_refusal_that_passes_is_not_kept_for_the_next_visitor(monkeypatch):
    for name, value in (("MAX_SECONDS", -1.0), ("MAX_SECONDS", reading_process.MAX_SECONDS)):
        monkeypatch.setattr(reading_process, name, value)
        app = add_file(open_page("data", two_teams()), "row", "totals.csv", lines(TOTAL))
        assert ("was not used" in words(app)) == (value < 0)
        assert visitor(app).problem.totals.given == (value > 0)


def test_full_races_hold_up_neither_the_overview_nor_the_groups():
    gate = threading.Event()
    for k in range(8):
        jobs.RACE_POOL.watch(f"busy {k}", partial(gate.wait, 90), k, gate, cached=False)
    try:
        app = open_page("overview", two_teams("another name.csv"), gamma=1e-4)
        assert len(figures(app)) == 4
        settle(app.switch_page("pages/communities.py"))
        assert visitor(app).jobs["communities"].done
    finally:
        gate.set()
