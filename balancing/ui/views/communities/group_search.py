"""The controls of the search for groups, its result, and the files made from it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from balancing.analysis.communities import communities
from balancing.analysis.communities.detect import default_gamma
from balancing.analysis.communities.group_details import GroupDetails
from balancing.core.links import is_bipartite
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.export.files import to_bytes
from balancing.export.groups import GRAPH_FORMATS, PicturedGraph, groups_csv, with_default_picture
from balancing.ui import text
from balancing.ui.runtime import jobs, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import changed
from balancing.ui.widgets import progress
from balancing.ui.widgets.downloads import file_download
from balancing.ui.widgets.result_downloads import communities_takeaway

HEIGHT = 330
AUTOMATIC = 0
FACTORS = url.powers(-12, 2)
_COUNTS = [*range(31), 35, 40, 50, 60, 80, 100, 150, 200]
_GRAPH_FILES = {
    "graphml": ("GraphML", "With groups, places, colours and sizes, for Gephi"),
    "gexf": ("GEXF", "The same, in Gephi's own format"),
}


@dataclass(frozen=True)
class SearchSettings:
    k: int | None
    factor: float  # the regularisation: the search's γ as a multiple of the mean entry
    refine: bool
    bipartite: bool | None


@dataclass(frozen=True, eq=False)
class DisplayedGroups:
    """The groups on the page: one level of what the ``request`` gave."""

    now: CurrentProblem
    request: SearchSettings
    details: GroupDetails
    best: GroupDetails  # at the level that was found

    @property
    def key(self) -> tuple[object, ...]:
        """Names these groups, for what is remembered about them."""
        return self.now.matrix_key, self.request, self.details.found.level


class ControlSlots(NamedTuple):
    """Where on the page each control goes."""

    level: DeltaGenerator
    k: DeltaGenerator
    regularisation: DeltaGenerator
    refine: DeltaGenerator


def under_controls(show: Callable[[DisplayedGroups], None]) -> Callable[[CurrentProblem], None]:
    """A view with the controls in a row above it, and the files below."""

    def view(now: CurrentProblem) -> None:
        places = ControlSlots(*st.columns([3, 3, 3, 2], gap="medium", vertical_alignment="center"))
        if shown := groups_from_controls(now, places):
            headline, rest = summary(shown)
            st.markdown(f"**{text.markdown(headline)}.** {rest}")
            show(shown)
            files(shown)

    return view


def groups_from_controls(now: CurrentProblem, places: ControlSlots) -> DisplayedGroups | None:
    """Draw the controls and give their groups; or None, with the reason on the page."""
    request = _controls(now, places)
    automatic = replace(request, k=None)
    work = partial(search_groups, now.dataset, automatic)
    job = jobs.start("communities", work, label="Finding groups", keep=True)
    if (details := progress.result(job)) is None:
        return None
    if details.found.isolated.all():
        st.info("Groups are made of links, and in this matrix no node is linked to another.")
        return None
    if request.k is not None and (details := _with_k(details, request.k)) is None:
        return None
    with places.level:
        level = _level(details, (now.matrix_key, request))
    at_level = details if level == details.found.level else memo(_at_level, details, level)
    return DisplayedGroups(now, request, at_level, details)


def search_groups(data: Dataset, request: SearchSettings, cancel: threading.Event) -> GroupDetails:
    """The one search that serves every level and every k."""
    gamma = None
    if request.factor != 1:
        gamma = request.factor * default_gamma(data, request.bipartite) or None
    options: dict[str, Any] = {"bipartite": request.bipartite, "refine": request.refine}
    return GroupDetails(data, communities(data, gamma=gamma, cancel=cancel, **options)).prepared()


def summary(shown: DisplayedGroups) -> tuple[str, str]:
    """What was found: its first sentence as plain text, and the rest as Markdown."""
    found = shown.details.found
    first, _, rest = found.message.partition(". ")
    rest = f"{text.markdown(rest)} Modularity {found.modularity:z.2f}."
    if shown.request.factor < 0.01 and shown.request.refine:
        rest += " Regularisation acts on the vectors. Switch Refine off to see their own groups."
    return first.removesuffix("."), rest.lstrip()


def _controls(now: CurrentProblem, places: ControlSlots) -> SearchSettings:
    data, bipartite = now.dataset, now.source.options.get("bipartite") or None
    rows, cols = data.matrix.shape
    nodes = rows + cols if is_bipartite(data, bipartite) else rows
    counts = sorted({min(k, nodes) for k in _COUNTS})
    with places.k:
        url.bounded("k", 0, counts[-1], AUTOMATIC)
        k = url.scale(
            "Number of groups, k",
            "k",
            counts,
            AUTOMATIC,
            format_func=lambda k: str(k or "automatic"),
            help="Ask for exactly k groups. They are made from those already found.",
        )
    with places.regularisation:
        factor = url.scale(
            "Regularisation",
            "group-gamma",
            FACTORS,
            1.0,
            help="So many times the mean entry is added to every entry before the vectors are "
            "computed. It keeps them off weakly attached nodes. It also sets the scalings and "
            "balanced weights in this page's tables.",
        )
    with places.refine:
        refine = url.flag(
            st.toggle,
            "Refine",
            "refine",
            True,
            help="On, groups that link inwards are found from the links themselves. Off, you see "
            "the clusters of the balanced matrix's leading vectors alone.",
        )
    return SearchSettings(k or None, factor, refine, bipartite)


def _with_k(details: GroupDetails, k: int) -> GroupDetails | None:
    label = f"Making {counted(k, 'group')}"
    return progress.result(jobs.start("regrouped", partial(_regroup, details, k), label=label))


def _regroup(details: GroupDetails, k: int, cancel: threading.Event) -> GroupDetails:
    return details.regrouped(details.found.with_k(k, cancel=cancel)).prepared()


def _at_level(details: GroupDetails, level: int) -> GroupDetails:
    return details.regrouped(details.found.at_level(level))


def _level(details: GroupDetails, source: object) -> int:
    """The chosen level, from 0. With another ``source`` it returns to the one that was found."""
    best, counts = details.found.level + 1, details.level_counts
    if changed("source of the levels", source):
        url.assign("level", best)
    if len(counts) == 1:
        st.caption("These groups have no coarser or finer level.")
        return 0
    level = url.choice(
        st.select_slider,
        "Level, coarse to fine",
        "level",
        list(range(1, len(counts) + 1)),
        best,
        format_func=lambda level: counted(counts[level - 1], "group") + " ★" * (level == best),
        help="Each level splits the groups of the one before. The star marks the level that the "
        "links support best, or the k that you asked for.",
    )
    return level - 1


def file_stem(shown: DisplayedGroups) -> str:
    return PurePosixPath(shown.now.source.name).stem[:60]


def _graph_file(
    kind: str, details: GroupDetails, graph: PicturedGraph | None, cancel: threading.Event
) -> bytes:
    return to_bytes(
        GRAPH_FORMATS[kind](graph or memo(with_default_picture, details, cancel=cancel))
    )


def files(shown: DisplayedGroups, graph: PicturedGraph | None = None) -> None:
    """The downloads. Without the ``graph`` on show, a graph file has the default picture."""
    stem = file_stem(shown)
    is_thinned = graph is not None and graph.backbone is not None
    what, name = ("Backbone", "backbone") if is_thinned else ("Graph", "groups")
    with st.container(horizontal=True, vertical_alignment="center"):
        make, purpose = partial(groups_csv, shown.details), "Each node with its group and factors"
        file_download("Groups, CSV", f"{stem}-groups.csv", make, key="groups-csv", help=purpose)
        for kind, (title, purpose) in _GRAPH_FILES.items():
            work = jobs.on_a_worker(partial(_graph_file, kind, shown.details, graph))
            label, file = f"{what}, {title}", f"{stem}-{name}.{kind}"
            file_download(label, file, work, key=f"groups-{kind}", help=purpose)
        request, found = shown.request, shown.details.found
        communities_takeaway(
            shown.now,
            shown.details,
            k=request.k,
            gamma=None if request.factor == 1 else found.gamma,
            refine=request.refine,
            bipartite=request.bipartite,
            level=None if found.level == shown.best.found.level else found.level,
        )
