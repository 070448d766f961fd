import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from balancing import Dataset, InputError, gallery
from balancing.figures.static.spec import array as decoded
from balancing.ui.views.solve import totals_editor
from tests.ui.harness import figures, open_page, settle, slide, visitor, words

pytestmark = pytest.mark.slow

PAGES = {"overview": 4, "solve": 4, "structure": 3, "spectrum": 3}  # and their charts
ODD = {
    "1x1": [[3.0]],
    "zero": np.zeros((3, 3)),
    "wide": np.arange(1.0, 10).reshape(1, 9),
    "rectangular": [[1, 2, 0], [0, 3, 4]],
    "disconnected": np.kron(np.eye(3), [[1, 2], [3, 4]]),
    "huge and tiny": [[1e280, 1], [1, 1e-280]],
}


def dataset(matrix, name="test"):
    matrix = sp.csr_array(np.array(matrix, dtype=float))
    rows, cols = ([str(i) for i in range(n)] for n in matrix.shape)
    return Dataset(matrix, rows, cols, name=name)


def click(app, label):
    next(button for button in app.button if button.label == label).click()
    return settle(app)


def current(app):
    return visitor(app).problem


def link(app):
    return {name: "".join(value) for name, value in app.query_params.items()}


def race(app):
    return {lane.method: lane for lane in visitor(app).jobs["race"].value}


@pytest.mark.parametrize("name", ODD)
def test_odd_matrices_fill_every_page(name):
    app = open_page(
        "overview", dataset(ODD[name]), gamma=1e-6 if name == "zero" else 0, view="scalings"
    )
    for page, charts in PAGES.items():
        assert len(figures(settle(app.switch_page(f"pages/{page}.py")))) == charts, page


@pytest.mark.parametrize(
    "query",
    [
        {"eps": 0, "gamma": 0, "tol": 1e-16, "m": 1, "values": 5, "ell": 1, "stop": "step"},
        {"eps": 1, "gamma": 1, "tol": 1e-2, "m": 128, "values": 320, "ell": 16, "logx": 0},
    ],
)
def test_the_extremes_of_the_controls(query):
    app = open_page("solve", matrix="nearly-decomposable", limit=1, methods="skk-l,newton", **query)
    assert "is not valid" not in words(app)
    assert all(lane.result.residual <= max(query["tol"], 1e-7) for lane in race(app).values())
    assert len(figures(settle(app.switch_page("pages/spectrum.py")))) == 3


@pytest.mark.parametrize("page", PAGES)
def test_an_impossible_matrix_has_a_way_out(page):
    app = open_page(page, dataset([[1, 1], [0, 0]]), gamma=0, view="scalings")
    assert "cannot be balanced" in words(app)
    click(app, "Add γ = 10⁻⁸ everywhere")
    assert current(app).gamma == 1e-8
    assert page == "structure" or "50% of the result is made up" in words(app)
    assert len(figures(app)) == PAGES[page]


@pytest.mark.parametrize(
    ("label", "way", "shape"),
    [("Add the diagonal", "diagonal", (5, 5)), ("Keep the part that balances", "part", (2, 2))],
)
def test_a_remedy_has_a_price_and_travels_in_the_link_and_the_code(label, way, shape):
    star = dataset(nx.to_numpy_array(nx.star_graph(4)), "star.csv")
    app = open_page("overview", star, gamma=0)
    # With loops each leaf keeps p and gives the hub 1 − p, so (1 − p)² = p(4p − 3).
    leaf = (1 + 13**0.5) / 6
    assert f"The added ones make up {(4 * leaf + 4 * leaf - 3) / 5:.0%} of the" in words(app)
    assert "it makes up 60% of the" in words(app)
    assert "drops 3 rows, 3 columns and 75% of the nonzeros" in words(app)

    click(app, label)
    assert current(app).dataset.matrix.shape == shape and len(figures(app)) == 4
    assert (link(app)["mend"], link(app)["gamma"]) == (way, "0")
    command, python = (block.value for block in app.code)
    assert f"--mend {way}" in command and f"balancing.mend(data, '{way}')" in python

    settle(app.sidebar.button[0].click().run())
    assert "mend" not in app.query_params and "cannot be balanced" in words(app)


def test_a_link_with_a_remedy_that_does_not_apply_can_be_undone():
    app = open_page("overview", dataset([[1, 2, 3]]), mend="diagonal")
    assert "no diagonal to add" in words(app)
    assert len(figures(click(app, "Undo the added diagonal"))) == 4


@pytest.mark.parametrize(
    ("typed", "gamma"), [("3e-9", 3e-9), ("2×10^-5", 2e-5), ("10^-3", 1e-3), ("0,5", 0.5)]
)
def test_a_setting_can_be_typed(typed, gamma):
    app = open_page("learn", gamma=0)
    assert current(settle(slide(app, "gamma", typed))).gamma == gamma


@pytest.mark.parametrize(("box", "typed"), [("gamma", "nan"), ("m", "2.5")])
def test_a_typed_setting_out_of_range_is_refused(box, typed):
    app = slide(open_page("data", gamma=0), box, typed)
    assert "is not a" in app.sidebar.error[0].value
    assert (current(app).gamma, current(app).block_size) == (0, 8)


def test_the_link_s_selection_is_marked_on_every_page_until_the_matrix_changes():
    app = open_page("structure", block=2, view="scalings")
    assert "**Block 2** is square: 18 × 18" in words(app)
    assert len(app.dataframe[1].value) == 36 and set(app.dataframe[1].value["Block"]) == {2}
    factors = figures(settle(app.switch_page("pages/solve.py")))["The factors against degree"]
    assert link(app)["block"] == "2"
    assert [len(decoded(x["x"])) for x in factors["data"] if x["name"] == "selected"] == [18, 18]
    settle(app.selectbox("matrix").set_value("karate").run())
    assert "block" not in app.query_params


def test_members_are_found_in_any_block():
    app = open_page("structure", matrix="karate")
    found = settle(app.text_input("find-member").set_value("3").run()).dataframe[1].value
    labels = [label for label in current(app).dataset.row_labels if "3" in label]
    assert list(found["Name"]) == labels + labels


def test_a_tolerance_below_rounding_is_explained():
    app = open_page("solve", matrix="hessenberg", gamma=0, tol=1e-16, methods="newton")
    assert "Rounding allows no better" in words(app)


def test_a_wide_disconnected_pattern_is_not_called_unsplittable():
    app = open_page("structure", dataset(np.kron(np.eye(2), [[1, 2]])))
    assert "any column can be the one left over" in words(app)


def test_typed_totals_are_met_after_a_rescale():
    app = open_page("solve", dataset([[1, 2, 3], [4, 5, 6]]), methods="newton")
    app.text_input[0].set_value("10, 20")
    app.text_input[1].set_value("1 2 3")
    assert "add up to 30 but the column totals to 6" in words(click(app, "Use these totals"))
    P = race(click(app, "Rescale the column totals"))["newton"].result.to_dense()
    assert P.sum(axis=1) == pytest.approx([10, 20]) and P.sum(axis=0) == pytest.approx([5, 10, 15])

    settle(app.selectbox("matrix").set_value("karate").run())
    assert not current(app).totals.given


@pytest.mark.parametrize("typed", ["1,5 2", "1 2 3", "1 x"])
def test_doubtful_totals_are_refused(typed):
    with pytest.raises(InputError):
        totals_editor.parse(typed, 2)


def test_an_example_brings_its_settings_and_totals():
    app = open_page("solve", matrix="karate", methods="newton", m=64)
    settle(app.selectbox("matrix").set_value("trade-table").run())
    entry = gallery.ENTRIES["trade-table"]
    assert current(app).block_size == entry.settings.block_size
    assert race(app)["newton"].result.to_dense().sum(axis=1) == pytest.approx(entry.row_sums)


def test_a_late_echo_of_an_old_value_is_not_a_change():
    app = open_page("structure", matrix="karate")
    behind, values = dict(app.query_params), visitor(app).link.values
    values["magnitudes"] = True
    settle(app).query_params = behind
    settle(app.toggle("magnitudes").set_value(False).run())
    assert values["magnitudes"]
    settle(app.toggle("magnitudes").set_value(False).run())
    assert not values["magnitudes"]


def test_epsilon_scales_the_links_between_detected_groups():
    cliques = np.kron(np.eye(2), np.ones((8, 8)))
    cliques[0, 8] = cliques[8, 0] = 1
    app = open_page("structure", dataset(cliques), eps=1e-3)
    cliques[0, 8] = cliques[8, 0] = 1e-3
    assert np.array_equal(current(app).dataset.matrix.toarray(), cliques)
    assert any("2 detected groups" in caption.value for caption in app.sidebar.caption)


def test_a_link_cannot_name_a_file_outside_the_data_folder(tmp_path, monkeypatch):
    (tmp_path / "data").mkdir()
    for name in ("data/inside.csv", "outside.csv"):
        (tmp_path / name).write_text("1,-2\n3,4\n", encoding="utf-8")
    monkeypatch.setenv("BALANCING_DATA_DIR", str(tmp_path / "data"))
    for name in ("../outside.csv", tmp_path / "outside.csv"):
        app = open_page("structure", matrix=f"file:{name}")
        assert current(app).source.name == gallery.DEFAULT_KEY and "is not valid" in words(app)

    app = open_page("structure", matrix="file:inside.csv")
    assert "negative" in words(app)
    assert current(click(app, "Take absolute values")).dataset.matrix.sum() == 10


def test_a_missing_matrix_says_what_to_get(tmp_path, monkeypatch):
    monkeypatch.delenv("BALANCING_DATA_DIR", raising=False)
    monkeypatch.setenv("BALANCING_CACHE_DIR", str(tmp_path))
    monkeypatch.setenv("BALANCING_SUITESPARSE_URL", "off")
    app = open_page("overview", matrix="wiki-topcats")
    assert "wiki-topcats" in words(app) and not figures(app)


def test_a_race_ends_when_its_settings_change_or_its_page_is_left():
    app = open_page("structure", matrix="slow-2x2", eps=0, tol=1e-12, methods="sinkhorn", limit=120)
    first = visitor(app.switch_page("pages/solve.py").run()).jobs["race"]
    second = visitor(slide(app, "tol", 1e-13)).jobs["race"]
    assert first.abandoned and second.running and not second.abandoned
    app.switch_page("pages/structure.py").run()
    assert second.abandoned
