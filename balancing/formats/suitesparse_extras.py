"""The names and groups that the SuiteSparse collection keeps beside a matrix.

They are the fields of ``Problem.aux`` in a MATLAB file, and files NAME_FIELD in an archive.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import distinct
from balancing.formats.reading_record import Reading

_NAMES = {"nodename": (0, 1), "rowname": (0,), "colname": (1,)}
_ATTRIBUTES = {"Communities_all": "community", "nodevalue": "value", "cluster": "cluster"}
_ATTRIBUTES["nodeid"] = "id"
FIELDS = (*_NAMES, *_ATTRIBUTES)


def with_extras(
    data: Dataset, fields: Mapping[str, Callable[[], Any]], reading: Reading
) -> Dataset:
    """The dataset with the labels and attributes that these fields give.

    Each field is a function that loads a list of texts, or an array with a row for each node.
    """
    shape = data.matrix.shape
    labels, attributes = [data.row_labels, data.col_labels], {}
    for name in (name for name in FIELDS if name in fields):
        sides = _NAMES.get(name, (0, 1))
        try:
            reading.limits.charge(name, 200 * max(shape))
            values = _values(fields[name](), {shape[side] for side in sides}, name)
        except InputError as error:
            reading.note(f"Left out the collection's {name}. {error}")
            continue
        if name in _NAMES:
            names = distinct([str(value) for value in values], "node", reading)
            labels = [names if side in sides else labels[side] for side in (0, 1)]
        else:
            attributes[_ATTRIBUTES[name]] = values
    return replace(
        data,
        row_labels=labels[0],
        col_labels=labels[1],
        row_attributes=attributes,
        col_attributes=attributes,
        group_attribute="community" if "community" in attributes else None,
    )


def misfit(rows: int) -> InputError:
    """The reason for leaving out a field of this length."""
    return InputError(f"It has {counted(rows, 'row')}, which does not fit the matrix.")


def _values(found: Any, sizes: set[int], name: str) -> list[object]:
    count = len(found) if isinstance(found, list) else found.shape[0]
    if sizes != {count}:
        raise misfit(count)
    if isinstance(found, list):
        return found
    if name == "Communities_all":
        return _communities(sp.csr_array(found))
    if found.shape[1] != 1:
        raise InputError("It has more than one value for each node.")
    numbers = (found.toarray() if sp.issparse(found) else found).ravel().tolist()
    return [int(number) if number % 1 == 0 else number for number in numbers]


def _communities(members: sp.csr_array) -> list[object]:
    """The column, from 1, that marks each node."""
    members.eliminate_zeros()
    counts = np.diff(members.indptr)
    if (counts > 1).any():
        raise InputError("Its groups overlap, and a node can have only one known group.")
    groups = np.full(len(counts), None)
    groups[counts == 1] = (members.indices + 1).tolist()
    return groups.tolist()
