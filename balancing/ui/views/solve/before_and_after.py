"""What balancing did: its findings, then the matrix, the sums and the factors in pictures."""

import math
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from balancing import plot
from balancing.core.wording import counted
from balancing.figures.captions import colored, with_detail
from balancing.figures.marks import Marked
from balancing.figures.scalings import SumsAndFactors, sides
from balancing.figures.text import number
from balancing.result import Result
from balancing.ui.runtime import analyses, jobs, lookahead, selection
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.runtime.workers import Task
from balancing.ui.views.solve import finding_tables
from balancing.ui.views.solve.findings import Findings, findings
from balancing.ui.widgets import charts, four_charts, matrix_pictures, progress, remedies
from balancing.ui.widgets.result_downloads import takeaway
from balancing.ui.widgets.sentences import extent
from balancing.ui.widgets.verdict_wording import NOTABLE_SHARE

_STYLE = files(__package__).joinpath("findings.css").read_text(encoding="utf-8")
_LISTED_UNASKED = 3_000_000  # nonzeros; sorting more takes seconds, so it waits for a click


def show(now: CurrentProblem, solving: jobs.Job[Result]) -> None:
    st.html(f"<style>{_STYLE}</style>")
    with st.container(gap="xsmall"):
        _findings(now, solving)
    places = four_charts.places((2, 3), around=17, if_presenting=12)
    (before, after), (sums, factors), matrix_height, height = places
    with before:
        matrix_pictures.before(now, matrix_height)
    with after:
        if not (result := progress.result(solving, matrix_height)):
            return
        matrix_pictures.after(now, result, matrix_height)
    job = jobs.start("scalings", partial(_pictures, result, selection.current()), label="Drawing")
    look: dict[str, Any] = {"height": height, "on_pick": _pick}
    with sums:
        if pictures := progress.result(job, height):
            charts.chart(*pictures[0], key="sums", title="The sums, before and after", **look)
    if pictures:
        with factors:
            charts.chart(*pictures[1], key="factors", title="The factors against degree", **look)
    takeaway(now, [result])


def _findings(now: CurrentProblem, solving: jobs.Job[Result]) -> None:
    asked = Scoped[bool]("findings asked for", now.source.key)
    if now.dataset.matrix.nnz > _LISTED_UNASKED and not asked.get():
        st.button("Find the links that rose and fell", on_click=asked.set, args=(True,))
        return
    lookahead.expect(_findings_of)
    room = f"{finding_tables.HEIGHT + 120}px"
    if not (result := solving.wait()):
        progress.box(room).markdown("The links that rose and fell follow the balancing.")
        return
    job = jobs.start("findings", _findings_call(now, result), label="Comparing the links")
    if not (found := progress.result(job, room)):
        return
    with st.container(horizontal=True, vertical_alignment="center", key="striking"):
        st.markdown(found.striking_link)
        if result.gamma_share > NOTABLE_SHARE and not (now.softness or found.links.empty):
            remedies.first_remedy_button()
    if not found.links.empty and not found.nodes.empty:
        links, nodes = st.columns([3, 2])
        with links, st.container(key="table-links", gap="xsmall"):
            finding_tables.links(now, found)
        with nodes, st.container(key="table-nodes", gap="xsmall"):
            finding_tables.nodes(now, found)


def _findings_of(now: CurrentProblem, task: Task) -> Findings:
    return task.memo(_findings_call(now, analyses.solve(now, task)))


def _findings_call(now: CurrentProblem, result: Result) -> "partial[Findings]":
    return partial(findings, result, with_loops=now.mend != "diagonal")


def _pictures(result: Result, marked: Marked | None) -> list[tuple[go.Figure, str]]:
    rows, cols = sides(result)
    return [
        (plot.sums(result, marked=marked), _sums(rows, cols)),
        (plot.scalings(result, marked=marked), _factors(rows)),
    ]


def _sums(rows: SumsAndFactors, cols: SumsAndFactors) -> str:
    sums = colored("row sums", rows.color)
    lead = (
        f"Before balancing, the {sums} {extent(rows.before)}; afterwards they {extent(rows.after)}."
    )
    empty = [np.count_nonzero(side.before == 0) for side in (rows, cols)]
    left_out = f"{counted(empty[0], 'empty row')} and {counted(empty[1], 'empty column')}"
    return with_detail(
        lead,
        "The solid curves show the sums before, and the dotted ones after, largest first.",
        f"The solid curves leave out {left_out}." if any(empty) else "",
    )


def _factors(rows: SumsAndFactors) -> str:
    logs = rows.log_factors[np.isfinite(rows.log_factors)]
    decades = np.ptp(logs) / math.log(10)
    if decades < 1e-3:
        return "Every row has the same factor."
    span = f"differ by up to {number(10**decades)} times"
    if decades >= 3:
        span = f"span {decades:.0f} powers of ten"
    lead = f"The {colored('row factors', rows.color)} {span}."
    return with_detail(lead, "The largest and the smallest are named. Click a point to select it.")


def _pick(click: charts.Click) -> None:
    if click["customdata"]:
        side, index = click["customdata"]
        selection.select_node(int(index), side)
