"""The balanced spectrum, beside the groups that were found."""

import streamlit as st

from balancing.analysis.communities import Communities
from balancing.figures import communities, theme
from balancing.figures.captions import colored, with_detail
from balancing.ui.runtime import url
from balancing.ui.views.communities import drawing, group_selection, group_tables
from balancing.ui.views.communities.group_search import HEIGHT, DisplayedGroups
from balancing.ui.widgets import charts

_HEIGHT = charts.filling(26.5, least=280)


def show(shown: DisplayedGroups) -> None:
    groups, found = shown.details, shown.details.found
    last = len(found.values)
    if last < 2:
        st.info("With a single row or column there is only the trivial singular value, 1.")
        return
    if click := charts.take_pick("gap"):
        url.assign("across", round(click["x"]))
    if (drawn := drawing.overview(shown, _HEIGHT)) is None:
        return
    across = url.bounded("across", 2, last, 2)
    left, right = st.columns(2)
    with left:
        figure = communities.gap(found, selected=across, height=HEIGHT)
        sentence = with_detail(
            _gap_sentence(shown),
            "The dashed line is the level that a value reaches in a network without groups.",
            "Click a value to see its vector.",
        )
        title = _gap_title(found)
        charts.chart(figure, sentence, key="gap", title=title, height=_HEIGHT, pick=True)
    with right:
        picture = st.container()
        with st.container(horizontal=True):
            url.number(st.number_input, "Vector across", "across", 2, last, 2)
            up = url.number(st.number_input, "Vector up", "up", 2, last, min(3, last))
    with picture:
        colors, marked = drawn.colors[found.level], group_selection.marked_nodes(shown)
        figure = communities.embedding(groups, across, up, colors, marked, height=HEIGHT)
        sentence = with_detail(
            "Each point is a node, and the nodes of a group lie along one ray from the origin.",
            f"Groups that overlap here may part in other vectors.{_sample_note(found)}",
            "Click a node to select it.",
        )
        charts.chart(
            figure,
            sentence,
            key="embedding",
            title="The nodes in two vectors",
            height=_HEIGHT,
            on_pick=lambda click: group_selection.select_node(shown, click["customdata"]),
        )
    group_tables.node_card(shown)
    contribution = with_detail(
        "The balanced spectrum finds groups that link across. On real graphs it adds nothing "
        "measurable to the others, which are found from the links.",
        "Lower ε in the sidebar to weaken the links between groups. The values before the gap then "
        "rise here, they gather at 1 on the Spectrum page, and Sinkhorn-Knopp slows down.",
    )
    charts.show_caption(contribution, key="contribution")


def _gap_title(found: Communities) -> str:
    return "Singular values of P" if found.bipartite else "Eigenvalues of (P + Pᵀ)/2"


def _gap_sentence(shown: DisplayedGroups) -> str:
    found = shown.details.found
    if found.values[1] <= found.noise:
        words = "After the first, which is always 1, no value rises above the level of chance."
        return words + " The groups show in the links alone." * found.has_structure
    if not found.has_structure:
        return "A value rises above the level of chance, but no groups explain the links better."
    before = colored(f"{found.gap} values before the gap", theme.VERMILION)
    words = f"The {before} suggest {found.gap} groups."
    if found.gap == len(found.values):
        words = f"All {found.gap} values that were computed stand above chance."
    if shown.request.k is not None:
        return f"{words} You asked for {found.k}."
    if (~shown.details.tiny).sum() != found.gap:
        groups = int((~shown.details.tiny).sum())
        return f"{words} The search, which works on the links, gives {groups:,}."
    return words


def _sample_note(found: Communities) -> str:
    return (
        " A sample of the nodes is drawn."
        if (~found.isolated).sum() > communities.MOST_POINTS
        else ""
    )
