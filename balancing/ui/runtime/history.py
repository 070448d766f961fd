"""Back and Forward. If they lead to another matrix, their address is opened as a link is."""

import streamlit as st

from balancing.ui.runtime import selection, url
from balancing.ui.runtime.visitor import Scoped, visitor

_OF_THE_MATRIX = ("matrix", "mend", "data", "kept")  # as in history.js
_OF_THE_VISITOR = {"present"}  # no step changes these
_LAST_STEP = Scoped[str]("last step in the history")


def step() -> dict[str, str] | None:
    """The parameters of the address, if Back or Forward has just led to it."""
    parameters = st.query_params.to_dict()
    mark = parameters.pop(url.HISTORY_STEP, None)
    if mark is None or mark == _LAST_STEP.get():
        return None
    _LAST_STEP.set(mark)
    return parameters if "matrix" in parameters else None


def names_another_matrix(parameters: dict[str, str]) -> bool:
    """Another than in the address that the last run of the app wrote."""
    address = visitor().link.address
    return any(parameters.get(name) != address.get(name) for name in _OF_THE_MATRIX)


def open_link(parameters: dict[str, str]) -> None:
    """Have the controls read these parameters. Those of other pages stay as they are."""
    link = visitor().link
    for name in {*link.address, *parameters, *_OF_THE_MATRIX} - _OF_THE_VISITOR:
        link.values.pop(name, None)
        link.defaults.pop(name, None)
    link.unread, link.notices = dict(parameters), []
    selection.clear()
