"""MATLAB and NumPy files."""

import pickle

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

from tests.formats.samples import (
    VALUES,
    dense,
    links,
    matlab73,
    matlab73_array,
    noted,
    read,
    refusal,
    saved,
)

A = np.array(VALUES)[:2]
VERSIONS = [{"format": "4"}, {"format": "5"}, {"do_compression": True}]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("store", [np.array, sp.csc_array])
@pytest.mark.parametrize("values", [A, A.astype(np.uint8), A.astype(np.float32), A * 1j, A > 0])
def test_whatever_scipy_saves_for_matlab(version, store, values):
    content = saved(scipy.io.savemat, {"n": 3, "title": "text", "M": store(values)}, **version)
    assert dense(content, absolute=True) == abs(values).tolist()


def test_the_collection_s_struct_and_its_node_names():
    problem = {
        "A": sp.csc_array(VALUES),
        "b": np.ones((3, 2)),
        "aux": {"nodename": ["Zoë", "b", "c"]},
    }
    content = saved(scipy.io.savemat, {"Problem": problem})
    assert links(read(content))["c", "Zoë"] == 1250.25
    assert dense(content, variable="Problem.b") == [[1, 1]] * 3


def test_version_7_3():
    def fill(file):
        matlab73_array(file.create_group("s"), "M", A)
        matlab73_array(file, "n", [[3]])

    assert dense(matlab73(fill)) == A.tolist()


def test_version_7_3_reads_no_other_file(tmp_path):
    import h5py

    secret = tmp_path / "other"
    secret.write_bytes(np.ones(4).tobytes())
    with h5py.File(tmp_path / "other.h5", "w") as other:
        other["M"] = np.ones((2, 2))
    outside = [(str(secret), 0, 32)]
    refusal(
        matlab73(lambda f: f.create_dataset("M", (2, 2), "f8", external=outside)), "another file"
    )
    link = h5py.ExternalLink(str(tmp_path / "other.h5"), "M")
    refusal(matlab73(lambda f: f.update(M=link)), "no numeric array")


@pytest.mark.parametrize(
    "values", [A, np.asfortranarray(A), A.astype(">f4"), A.astype("f2"), A > 0]
)
@pytest.mark.parametrize("save", [np.save, np.savez, np.savez_compressed])
def test_whatever_numpy_saves(save, values):
    assert dense(saved(save, values)) == values.tolist()


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "bsr", "dia"])
def test_sparse_npz(layout):
    assert dense(saved(sp.save_npz, sp.coo_array(A).asformat(layout))) == A.tolist()


def test_small_integers_do_not_overflow_when_summed():
    repeated = sp.coo_array((np.array([200, 200], np.uint8), ([0, 0], [0, 0])))
    assert dense(saved(sp.save_npz, repeated)) == [[400]]


def test_indices_outside_the_matrix_are_refused():
    parts = {
        "format": "csr",
        "shape": (2, 2),
        "data": [1.0],
        "indices": [10**6],
        "indptr": [0, 1, 1],
    }
    refusal(saved(np.savez, **parts), "damaged")


def test_several_arrays_need_a_choice():
    content = saved(np.savez, first=A, second=A.T)
    refusal(content, "several variables: 'first', 'second'")
    assert dense(content, variable="second") == A.T.tolist()
    refusal(saved(np.save, np.ones((2, 2, 2))), r"shape \(2, 2, 2\)")


def test_an_array_of_edges():
    content = saved(np.save, np.array([(k, (k + 1) % 20, 2) for k in range(20)], ">f8"))
    assert noted(read(content), "could list edges")
    assert dense(content, layout="edges") == (2 * np.roll(np.eye(20), 1, axis=1)).tolist()


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path):
    objects = np.array([[Trap(tmp_path / "ran")]])
    for content in (saved(np.save, objects), saved(np.savez, objects), pickle.dumps(objects)):
        refusal(content, "pickle")
    assert not (tmp_path / "ran").exists()


def test_a_late_item_of_a_long_cell_array_is_found():
    cells = np.empty(1200, object)
    cells[:] = [np.full((2, 2), k) for k in range(1, 1201)]
    assert dense(saved(scipy.io.savemat, {"c": cells}), variable="c{1200}") == [[1200] * 2] * 2
