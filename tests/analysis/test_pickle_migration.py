"""Pickles name public classes only, and those of earlier releases still open."""

import gzip
import io
import pickle
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import balancing
from balancing.analysis import pickle_migration


def round_trip(result):
    """The result after pickling, and the names of our classes that the pickle holds."""
    names = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("balancing"):
                names.add(name)
            return super().find_class(module, name)

    return Recorder(io.BytesIO(pickle.dumps(result))).load(), names


@pytest.mark.parametrize("size", [30, 1300], ids=["exact count", "estimated count"])
def test_a_spectrum_pickles_as_plain_data(size):
    matrix = sp.random_array((size, size), density=8 / size, random_state=0) + sp.eye_array(size)
    found = balancing.spectrum(balancing.balance(matrix, gamma=1e-3), k=3, rtol=0.1)
    again, names = round_trip(found)
    assert names == {"Spectrum"}
    assert again.counts.exact == (size == 30) and repr(again) == repr(found)
    deltas = [0.01, 0.3, 0.8]
    assert np.array_equal(again.count_bounds(deltas), found.count_bounds(deltas))


def communities_of_d3fbbca():
    """Results that the release pickled, with each level's labels, confidence and modularity."""
    stored = Path(__file__).with_name("communities_d3fbbca.pickle.gz").read_bytes()
    return pickle.loads(gzip.decompress(stored))


@pytest.mark.parametrize(
    "kind", ["weighted", "directed", "bipartite", "no structure", "across", "no links"]
)
def test_old_communities_answer_as_they_did_and_then_pickle_as_plain_data(kind):
    old, answers = communities_of_d3fbbca()[kind]
    again, names = round_trip(old)
    assert names == {"Communities"}
    for found in (old, again):
        assert len(found.levels) == len(answers)
        for level, (labels, confidence, modularity) in enumerate(answers):
            other = found.at_level(level)
            assert (other.labels.tolist(), other.confidence.tolist()) == (labels, confidence)
            assert other.modularity == pytest.approx(modularity)
    for k in (2, 3):
        assert set(old.with_k(k).labels) == set(range(k))
        assert np.array_equal(old.with_k(k).labels, again.with_k(k).labels)


def test_a_pickle_from_a_newer_release_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(pickle_migration, "VERSION", pickle_migration.VERSION + 1)
        stored = pickle.dumps(balancing.spectrum(balancing.balance(np.ones((2, 2)))))
    with pytest.raises(balancing.InputError, match="newer release"):
        pickle.loads(stored)
