from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from balancing import Dataset, balance, hic_filters, mend

MATRIX, LABELS = sp.csr_array(np.arange(1.0, 10).reshape(3, 3)), list("abc")
STAR = [[0, 1, 1], [1, 0, 0], [1, 0, 0]]


@pytest.mark.parametrize("field", ["row_labels", "col_labels", "row_attributes", "col_attributes"])
def test_too_few_or_too_many_labels_or_values_are_warned_of(field):
    def with_values(values):
        values = {"group": values} if field.endswith("attributes") else values
        return replace(Dataset(MATRIX, LABELS, LABELS), **{field: values})

    with pytest.warns(UserWarning, match=r"3 (rows|columns) but 2 (labels|values of 'group')"):
        with_values(list("xy"))
    with pytest.warns(UserWarning, match="but 4"):
        assert balance(with_values(list("wxyz"))).converged


@pytest.mark.parametrize("labels", [None, []])
def test_a_dataset_without_labels_still_balances(labels):
    assert balance(Dataset(MATRIX, labels, labels)).to_frame().shape == (3, 3)


@pytest.mark.parametrize("way", ["diagonal", "part"])
@pytest.mark.parametrize(
    "index",
    [
        pd.Index([2020, 2021, 2022], name="year"),
        pd.date_range("2020", periods=3),
        pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)]),
    ],
)
def test_mending_keeps_the_index_of_a_frame(index, way):
    mended = mend(pd.DataFrame(STAR, index, index), way)
    result = balance(mended)
    for found in (mended.to_frame().index, result.to_frame().columns, result.scalings()[0].index):
        assert found.isin(index).all() and (found.dtype, found.names) == (index.dtype, index.names)


def test_mending_keeps_the_nodes_of_a_graph_until_they_are_renamed():
    mended = mend(nx.star_graph([7, (1, 2), "leaf"]), "diagonal")
    assert list(balance(mended).scalings()[0].index) == [7, (1, 2), "leaf"]
    assert list(balance(replace(mended, row_labels=LABELS)).to_frame().index) == LABELS


def test_a_filtered_contact_map_keeps_the_index_of_its_frame():
    contacts, bins = 1 - np.diag([0.0, 1, 1, 1, 1]), 1000 * np.arange(5)
    contacts[0] = contacts[:, 0] = 0
    data = hic_filters(pd.DataFrame(contacts, bins, bins), ignore_diags=1, min_nnz=1, mad_max=0)
    r = balance(data).scalings()[0]
    assert list(r.index) == list(bins) and list(r.dropna().index) == list(data.to_frame().index)
