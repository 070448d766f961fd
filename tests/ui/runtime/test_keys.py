import copy
import pickle
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import balancing
from balancing.ui.runtime.keys import fingerprint

EDGES = b"from,to,weight\nAda,Ben,2\nBen,Ada,1\nAda,Ada,1\n"


def test_what_differs_has_another_key():
    data = balancing.load(EDGES)
    parts = [
        ("ab", "c"),
        ("a", "bc"),
        (np.zeros(2),),
        (np.zeros((2, 1)),),
        (None,),
        ("None",),
        (data,),
        (replace(data, name="private.csv"),),
        (replace(data, row_labels=["Cy", "Di"]),),
        (replace(data, row_attributes={"age": [1, 2]}),),
        (replace(data, matrix=2 * data.matrix),),
        (partial(balancing.dmperm, data),),
        (partial(balancing.verdict, data),),
        (partial(balancing.verdict, data, row_sums=np.ones(2)),),
    ]
    assert len({fingerprint(*part) for part in parts}) == len(parts)


def test_equal_content_has_one_key_whatever_it_was_used_for():
    first = balancing.load(EDGES)
    second = copy.deepcopy(first)
    assert second.matrix.has_canonical_format and balancing.balance(second, gamma=0.1).converged
    word = "name"
    assert fingerprint(first, word, word) == fingerprint(second, word, "".join(list(word)))


def test_a_function_that_could_capture_more_than_its_arguments_is_refused():
    with pytest.raises((pickle.PicklingError, AttributeError)):
        fingerprint(partial(lambda: EDGES))


def test_the_key_of_a_dead_object_is_not_given_to_the_next_at_its_address():
    data = balancing.load(EDGES)
    assert len({fingerprint(replace(data, name=str(k))) for k in range(200)}) == 200
