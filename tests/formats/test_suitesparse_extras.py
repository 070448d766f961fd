import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from tests.formats.samples import NUMBERED, VALUES, market, noted, read, saved, tarred

MEMBERS = market("coordinate pattern general", "3 2 3\n1 2\n2 1\n3 2\n")


def archive(**extras):
    files = {f"x/x_{name.replace('__', '.')}": text for name, text in extras.items()}
    files["x/x.mtx"] = NUMBERED["market"]
    return tarred({name: text.encode() for name, text in files.items()})


@pytest.mark.parametrize(
    "content",
    [
        archive(Communities_all__mtx=MEMBERS, nodename__txt="Ash  \nNew Elm\n007\n"),
        saved(
            scipy.io.savemat,
            {
                "Problem": {
                    "A": sp.csc_array(VALUES),
                    "aux": {
                        "Communities_all": sp.csc_array([[0, 1.0], [1, 0], [0, 1]]),
                        "nodename": np.array(["Ash", "New Elm", "007"]),
                    },
                }
            },
        ),
    ],
    ids=["archive", "matlab"],
)
def test_names_and_groups_come_with_the_matrix(content):
    data = read(content)
    assert data.matrix.toarray().tolist() == VALUES
    assert data.row_labels == data.col_labels == ["Ash", "New Elm", "007"]
    assert data.row_attributes[data.group_attribute] == [2, 1, 2]


def test_numbers_as_names_and_as_groups():
    ids, sides = (market("array real general", "3 1\n" + v) for v in ("7\n70\n9\n", "0\n1\n0\n"))
    data = read(archive(nodename__mtx=ids, nodevalue__mtx=sides))
    assert data.row_labels == ["7", "70", "9"]
    assert data.row_attributes[data.group_attribute] == [0, 1, 0]


def test_what_does_not_fit_is_left_out_with_a_note():
    overlapping = MEMBERS.replace("3 2\n", "1 1\n")
    data = read(archive(Communities_all__mtx=overlapping, nodename__txt="a\nb\n"))
    assert data.row_labels == ["1", "2", "3"] and data.group_attribute is None
    assert noted(data, "groups overlap") and noted(data, "2 rows, which does not fit")
