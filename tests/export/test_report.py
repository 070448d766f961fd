import base64
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.sparse as sp

import balancing
from balancing.analysis.communities.group_details import GroupDetails
from balancing.export.snippets import structure_snippet
from balancing.ui.runtime import matrix_choice
from balancing.ui.runtime.state import CurrentProblem, GivenTotals
from balancing.ui.widgets import reports
from balancing.ui.widgets.result_downloads import origin_of
from tests.ui.harness import open_page

LABELS = ["<script>alert(1)</script>", "<img src=x>", "a & $b$"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + "\n"


def current(matrix, **totals):
    m, n = np.shape(matrix)
    data = balancing.Dataset(sp.csr_array(matrix), LABELS[:m], LABELS[:n], notes=["<i>note</i>"])
    source = matrix_choice.MatrixChoice("</title><b>.csv", dataset=data)
    return CurrentProblem(
        source,
        matrix_choice.PreparedMatrix(data, data, data),
        GivenTotals(**totals),
        1,
        0.0,
        1e-10,
        4,
    )


def report_of(matrix, **totals):
    now = current(matrix, **totals)
    origin = origin_of(now)
    return Page(reports.balancing(now, origin, structure_snippet(origin), [], None, None))


def test_the_report_stands_alone_and_shows_labels_as_text():
    page = report_of(np.triu(np.ones((3, 3))))
    assert not page.tags & {"script", "link", "b", "i"}
    assert len(page.addresses) == 8
    for address in page.addresses:
        svg = base64.b64decode(address.removeprefix("data:image/svg+xml;base64,"), validate=True)
        assert ElementTree.fromstring(svg).tag.endswith("svg")
    for words in (*LABELS, "<i>note</i>", "</title><b>.csv", "only in the limit", "3 blocks"):
        assert words in page.text
    assert "converged" in page.text and "balancing solve" in page.text


@pytest.mark.parametrize(
    ("matrix", "totals", "words"),
    [
        ([[2.0]], {}, "balanced exactly"),
        (np.zeros((2, 3)), {}, "cannot be balanced"),
        (np.ones((2, 2)), {"rows": np.ones(2), "cols": np.full(2, 3.0)}, "row totals add up to 2"),
    ],
)
def test_a_degenerate_problem_still_gets_a_report(matrix, totals, words):
    assert words in report_of(matrix, **totals).text


@pytest.mark.parametrize("matrix", [np.ones((3, 3)), np.zeros((3, 3))])
def test_the_report_of_communities_names_the_members(matrix):
    now = current(matrix)
    origin, groups = origin_of(now), GroupDetails(now.dataset, balancing.communities(now.dataset))
    page = Page(reports.communities(now, origin, origin.snippet([], ["communities"]), groups))
    assert "script" not in page.tags and groups.found.message in page.text
    assert all(label in page.text for label in LABELS)


def test_nothing_is_drawn_or_written_before_the_click(monkeypatch):
    calls = []
    monkeypatch.setattr(
        "balancing.ui.widgets.downloads.to_bytes", lambda content: calls.append(content)
    )
    monkeypatch.setattr("balancing.figures.static.render", lambda *args: calls.append(args))
    app = open_page("spectrum", matrix="karate")
    labels = {button.proto.label for button in app.get("download_button")}
    assert {"PNG", "SVG", "PDF", "Report", "All files, as a zip"} <= labels
    assert not calls
