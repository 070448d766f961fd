"""Cache keys, derived from a function and its arguments so that they cannot leave anything out.

A key is a hash of the pickled call. Pickle names a function by its module and name, and refuses
a lambda or a nested function, which could read values that are not among its arguments.
"""

import dataclasses
import hashlib
import pickle
import weakref
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import scipy.sparse as sp

_known: dict[int, str] = {}  # by the id of a living object


def fingerprint(*parts: Any) -> str:
    """A short name for the content of ``parts``: equal names mean equal content.

    A frozen dataclass is hashed once in its life, without the fields that have ``compare=False``.
    """
    hasher = hashlib.sha256()
    pickler = _ContentPickler(SimpleNamespace(write=hasher.update), protocol=5)
    pickler.fast = True  # otherwise the bytes would depend on which equal objects are identical
    pickler.dump(parts)
    return hasher.hexdigest()[:32]


def remember(value: object, key: str) -> None:
    """Let ``key``, the call that made ``value``, stand for its content from now on."""
    if id(value) not in _known:
        with suppress(TypeError):  # numbers, text and tuples have no weak references
            weakref.finalize(value, _known.pop, id(value), None)
            _known[id(value)] = key


class _ContentPickler(pickle.Pickler):
    """Leaves out what objects cache about themselves, which comes and goes."""

    def reducer_override(self, value: Any) -> Any:
        if id(value) not in _known and _is_frozen(value):
            fields = [getattr(value, x.name) for x in dataclasses.fields(value) if x.compare]
            key = fingerprint(type(value), *fields)
            remember(value, key)
            return str, (key,)
        if id(value) in _known:
            return str, (_known[id(value)],)
        if isinstance(value, sp.csr_array):
            return tuple, ((value.shape, value.indptr, value.indices, value.data),)
        return NotImplemented


def _is_frozen(value: object) -> bool:
    parameters = getattr(type(value), "__dataclass_params__", None)
    return parameters is not None and parameters.frozen
