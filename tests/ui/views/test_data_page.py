"""The Data page has working controls for every kind of file, read or refused."""

import numpy as np
import pytest

from balancing.ui.runtime.upload_draft import Draft
from tests.formats.samples import LABELLED, saved, zipped
from tests.ui.harness import figures, open_page, settle, visitor, words

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def app():
    return open_page("data")


def offer(app, content):
    content = content.encode() if isinstance(content, str) else content
    visitor(app).uploads.pending = Draft("a file", content)
    return settle(app)


def change(app, option, value):
    widgets = [*app.selectbox, *app.checkbox, *app.number_input, *app.multiselect]
    next(w for w in widgets if str(w.key).startswith(f"option-{option}-")).set_value(value)
    return words(settle(app))


@pytest.mark.parametrize(
    ("content", "first", "option", "value", "then"),
    [
        ("0", "1 × 1 · 0 nonzeros", "diagonal", "add", "1 × 1 · 1 nonzero"),
        (LABELLED["gexf"], "GEXF · directed", "directed", False, "GEXF · undirected"),
        (LABELLED["matrix"], "3 × 3", "columns", ["b"], "3 × 1"),
        (LABELLED["edges"], "from 'source' to", "source", "target", "from 'target' to 'source'"),
        (LABELLED["edges"], "3 × 3", "format", "matlab", "The current matrix is unchanged"),
        (",a,b\nx,1\n", "short row", "missing", 2.0, "1 × 2 · 2 nonzeros"),
        (zipped({"a": "1", "b": "2\n3"}), "several members", "member", "b", "2 × 1"),
        (saved(np.savez, a=np.eye(2), b=np.eye(3)), "several", "variable", "b", "3 × 3"),
    ],
    ids=range(8),
)
def test_a_control_reads_the_file_again(app, content, first, option, value, then):
    assert first in words(offer(app, content))
    assert then in change(app, option, value)


FREIGHT = "from,to,coal,steel\na,b,1,30\nb,c,2,50\nc,a,3,70\nb,a,4,90\n"


@pytest.mark.parametrize(
    ("content", "column", "role", "then"),
    [
        (FREIGHT, 3, "weight", "weighted by 'steel'"),
        (FREIGHT, 2, "unused", "unweighted"),
        (FREIGHT, 1, "source", "from 'to' to 'from', weighted by 'coal'"),
        (FREIGHT, 2, "target", "from 'from' to 'coal', unweighted"),
        (LABELLED["matrix"], 2, "unused", "3 × 2"),
        (LABELLED["matrix"], 1, "label", "labels are those of 'Zoë'"),
        ("zone,x,y\n7,1,2\n8,3,4.5\n", 0, "value", "2 × 3"),
    ],
    ids=range(7),
)
def test_a_column_takes_the_role_that_it_is_given(app, content, column, role, then):
    offer(app, content)
    assert then in change(app, f"role-{column}", role)


def test_an_upload_in_doubt_is_reviewed_before_any_result():
    app = offer(open_page("structure", matrix="karate"), FREIGHT)
    assert "read correctly" in app.title[0].value and not figures(app)
    app.button(key="card-1").click()
    assert "weighted by 'steel'" in words(settle(app)) and not figures(app)
    app.button(key="card-0").click()
    assert figures(settle(app)) and visitor(app).uploads.matrix.options == {"weight": "steel"}
    assert not figures(offer(app, FREIGHT))
    assert figures(offer(app, LABELLED["edges"]))
