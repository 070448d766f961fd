"""The top of the Overview: the matrix's name, what it is, and where to go from here."""

from importlib.resources import files

import streamlit as st

from balancing.core.links import graph_kind
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.ui import text
from balancing.ui.runtime import url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.state import CurrentProblem

_STYLE = files(__package__).joinpath("introduction.css").read_text(encoding="utf-8")
# A page, and the values that its controls open at.
_DESTINATIONS = {
    "Its groups": ("communities", {"view": "groups", "weights": "original", "backbone": "all"}),
    "Its backbone": ("communities", {"view": "groups", "weights": "balanced", "backbone": "auto"}),
    "What balancing changed": ("solve", {"view": "scalings"}),
}


def show(now: CurrentProblem) -> None:
    entry = now.source.entry
    st.html(f"<style>{_STYLE}</style>")
    with st.container(horizontal=True, vertical_alignment="center", key="title-row"):
        st.title(text.markdown(now.source.title), anchor=False, width="content")
        st.caption("Balancing scales rows and columns to given sums.", width="content")
        st.page_link("pages/learn.py", label="Start with the lessons", icon=":material/school:")
    with st.container(horizontal=True, vertical_alignment="center", key="introduction"):
        said = text.markdown(entry.shows) if entry else memo(describe_graph, now.prepared.original)
        st.markdown(said, width="content")
        # An example that opens with soft totals is there for what they reveal.
        if now.dataset.matrix.nnz and (entry is None or entry.settings.softness):
            _links()


def describe_graph(data: Dataset) -> str:
    """Such as "A directed, weighted graph of 7 nodes and 15 links."."""
    matrix, kind = data.matrix, graph_kind(data)
    (rows, cols), links = matrix.shape, matrix.nnz
    if not links:
        return f"A table of {counted(rows, 'row')} and {counted(cols, 'column')}, with no links."
    nodes = counted(rows, "node")
    if kind == "bipartite":
        nodes = f"{counted(rows, 'row')}, {counted(cols, 'column')}"
    elif kind == "undirected":
        links = (links + int((matrix.diagonal() > 0).sum())) // 2
    weighted = "weighted" if matrix.data.min() < matrix.data.max() else "unweighted"
    article = "An" if kind == "undirected" else "A"
    return f"{article} {kind}, {weighted} graph of {nodes} and {counted(links, 'link')}."


def _links() -> None:
    """These are buttons, as a link's parameters are read only when a visitor arrives."""
    for label, (page, controls) in _DESTINATIONS.items():
        if st.button(label, type="tertiary"):
            for name, value in controls.items():
                url.assign(name, value)
            st.switch_page(f"pages/{page}.py")
