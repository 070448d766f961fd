"""Work that travels in a link. The browser's store is tested in a real browser."""

import pytest

from balancing.ui.runtime import file_transfer, url
from tests.ui.harness import open_page, settle, upload, visitor, words

pytestmark = pytest.mark.slow

# A file read with absolute=True, a file of row totals, and typed column totals that are rescaled.
VERSION_1 = (
    "1.eNpdj8sKg0AMRffzFZJ1Kjp1IfMr4iLqtAijI_OwFvHfm7FCoZuEPO65yQ4TBTduoCAuxtIACM6-QO3QWxOnGdQc"
    "jUF4jEaDatLQ571fAev2QAg2kPHXOuemyguUedEyRvuekii4qE-q_8JYdnmxjJ5O6-HfhU9aLpuyZpZdwmjn04c6z4"
    "eFi8ssG0NvJ65BZjKrsiq9oBdNgTrzW1u188wAVR4CN3wLwhJvUnR4x4qjTA3xASDEVuk"
)


def problem(app):
    return visitor(app).problem


def shared(app, page="data"):
    """Another visitor, who has opened this one's link."""
    return open_page(page, **app.query_params)


def go_back(app, address):
    app.query_params.clear()
    app.query_params.update({**address, url.HISTORY_STEP: "1"})
    return settle(app)


def test_a_link_of_version_1_opens_whole_and_with_its_settings():
    asked = {"matrix": "upload", "gamma": "0.01", "mend": "diagonal", "node": "b"}
    app = open_page("structure", data=VERSION_1, **asked)
    now = problem(app)
    assert now.prepared.original.matrix.toarray().tolist() == [[1, 2], [3, 4]]
    assert (now.totals.rows.tolist(), now.totals.cols.tolist()) == ([1, 2], [4, 2])
    assert now.totals.rescale and now.source.name == "trips.csv"
    assert {name: app.query_params[name] for name in asked} == asked
    assert not visitor(app).link.notices


def test_a_typed_matrix_travels_in_the_link_and_fills_the_grid():
    app = open_page("data", way="grid")
    app.number_input("grid-rows-0").set_value(2)
    next(button for button in settle(app).button if button.label == "Use this matrix").click()
    other = shared(settle(app))
    assert problem(other).dataset.matrix.toarray().tolist() == [[4, 1, 0], [1, 3, 2]]
    assert other.number_input("grid-rows-0").value == 2


def test_the_totals_and_groups_of_an_example_travel_too():
    app = open_page("data", matrix="karate", way="more")
    labels = problem(app).dataset.row_labels
    upload(app, "side-groups", "odd.csv", "\n".join(f"{x},g{int(x) % 2}" for x in labels).encode())
    upload(app, "side-row", "rows.csv", b"2\n" * 34)
    now = problem(shared(app))
    assert now.dataset.group_attribute == "odd.csv" and now.totals.rows.tolist() == [2] * 34
    app.button("forget").click()
    assert "data" not in settle(app).query_params and not problem(app).totals.given


def test_a_reading_that_was_not_agreed_to_is_asked_about_again():
    table = b"from,to,coal,steel\na,b,1,30\nb,c,2,50\nc,a,3,70\nb,a,4,90\n"
    app = upload(open_page("data"), "file-data-upload-0", "freight.csv", table)
    assert "more than one way" in words(shared(app))
    app.button("card-0").click()
    assert "more than one way" not in words(shared(settle(app)))


@pytest.mark.parametrize(
    ("link", "reason"),
    [
        ({"matrix": "upload"}, "Upload it again"),
        ({"matrix": "upload", "data": VERSION_1[:-9]}, "damaged or was cut short"),
        ({"matrix": "hidden-blocks", "data": VERSION_1}, "belong to another matrix"),
    ],
    ids=range(3),
)
def test_a_link_without_its_matrix_says_so(link, reason):
    app = open_page("data", **link)
    assert reason in words(app) and problem(app).source.name == "hidden-blocks"


def test_a_file_that_is_too_large_to_keep_says_so_and_is_there_after_back(monkeypatch):
    monkeypatch.setattr(file_transfer, "LARGEST_IN_BROWSER", 10**6)
    app = upload(open_page("data"), "file-data-upload-0", "wide.txt", b"1 2\n3 4.5" + b"\n" * 10**6)
    assert any("Too large to keep** (over 1 MB)" in line.value for line in app.sidebar.caption)
    address = dict(app.query_params)
    settle(app.selectbox("matrix").set_value("karate").run())
    assert problem(go_back(app, address)).source.name == "wide.txt"


def test_back_undoes_totals():
    app = open_page("data", matrix="trade-table", way="more")
    address, usual = dict(app.query_params), problem(app).totals.rows.tolist()
    upload(app, "side-row", "rows.csv", b"2\n" * len(usual))
    assert problem(app).totals.rows.tolist() != usual
    assert problem(go_back(app, address)).totals.rows.tolist() == usual
    assert dict(app.query_params) == address
