"""How weak regularisation turns the leading vectors from groups to Dulmage-Mendelsohn blocks."""

import threading
from functools import partial

import numpy as np
import streamlit as st

from balancing.analysis.communities.drift import DriftPoint, drift, node_weights, small_blocks
from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.communities.network import Network
from balancing.core.wording import counted
from balancing.figures import communities, theme
from balancing.figures.captions import colored, with_detail
from balancing.figures.network.colors import Coloring
from balancing.figures.network.scene import MOST_NODES
from balancing.ui.runtime import jobs
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.workers import Task
from balancing.ui.views.communities import drawing
from balancing.ui.views.communities.group_search import HEIGHT, DisplayedGroups, SearchSettings
from balancing.ui.widgets import charts, progress

_GAMMA_FACTORS = (100, 10, 1, 0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12)
_VECTORS = 5  # the trivial one and the next four
_HEAVIEST = 2000  # nodes drawn of a network that is too large
_HEIGHT = charts.filling(21, least=320)


def show(shown: DisplayedGroups) -> None:
    if len(shown.details.found.values) < 2:
        st.info("With a single row or column there is no vector to regularise.")
        return
    left, right = st.columns(2)
    with left:
        _carriers(shown)
    with right:
        _drift_chart(shown)


def _carriers(shown: DisplayedGroups) -> None:
    job = jobs.start(
        "carriers", partial(_draw_carriers, shown.details, shown.request), label="Drawing"
    )
    if picture := progress.result(job, _HEIGHT):
        title, mark = "Where the leading vectors lie", drawing.selected(shown, picture[0])
        drawing.show(shown, *picture, title=title, height=_HEIGHT, mark=mark)


def _draw_carriers(
    details: GroupDetails, request: SearchSettings, cancel: threading.Event
) -> tuple[drawing.Drawing, Coloring, str]:
    found, (small, blocks) = details.found, memo(small_blocks, details.network)
    weights, nodes = node_weights(found.vectors, _VECTORS), None
    words = f"Size is a node's weight in vectors 2 to {min(_VECTORS, len(found.values))}. "
    if blocks == 1:
        words += "The links form one Dulmage-Mendelsohn block, so there is none to drift to."
    else:
        words += (
            f"Of {counted(blocks, 'Dulmage-Mendelsohn block')}, all but the largest take in "
            f"{small[~found.isolated].mean():.0%} of the nodes and "
            f"{weights[small].sum():.0%} of that weight."
        )
    if len(weights) > MOST_NODES:
        nodes = np.argsort(-weights)[:_HEAVIEST]
        words += f" The {_HEAVIEST:,} heaviest nodes are drawn."
    drawn = drawing.draw_nodes(details, request, nodes, cancel)
    shades = np.where(found.isolated, 2, small)
    colors = (theme.BLUE, theme.VERMILION, theme.GREY)
    coloring = Coloring("Block", shades, colors, ("the largest", "another", "none"), areas=weights)
    return drawn, coloring, words


def _drift_chart(shown: DisplayedGroups) -> None:
    def draw() -> None:
        figure = communities.drift_curves(job.latest or (), shown.request.factor, height=HEIGHT)
        on_blocks = colored("move onto small blocks", theme.VERMILION)
        on_groups = colored("follow the groups", theme.BLUE)
        sentence = with_detail(
            f"With less regularisation, the vectors may {on_blocks} and no longer {on_groups}.",
            "Balancing then cuts each block loose, however small, and its value nears 1.",
            "Move the slider above to see it in the network.",
        )
        title = "The same vectors as the regularisation changes"
        charts.chart(figure, sentence, key="drift", title=title, height=_HEIGHT, live=job.running)
        progress.status(job)

    work = partial(_lower_gamma, shown.details.network)
    job = jobs.start("drift", work, label="Lowering the regularisation", keep=True)
    job.wait()
    jobs.live(job, draw)


def _lower_gamma(links: Network, task: Task) -> tuple[DriftPoint, ...]:
    stages: tuple[DriftPoint, ...] = ()
    small, _ = memo(small_blocks, links)
    for stage in drift(links, small, _VECTORS, _GAMMA_FACTORS, task.cancel):
        stages += (stage,)
        task.report(stages, fraction=len(stages) / len(_GAMMA_FACTORS))
    return stages
