"""What a visitor takes away from a result: its files, a report, and the code that repeats it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath
from typing import Any

import streamlit as st

from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.export import bundle, snippets, tables
from balancing.export.files import Content, to_zip
from balancing.result import Result
from balancing.solvers import METHODS
from balancing.ui import text
from balancing.ui.runtime import jobs
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import reports
from balancing.ui.widgets.downloads import file_download


def takeaway(
    now: CurrentProblem,
    results: Sequence[Result] = (),
    *,
    blocks: Blocks | None = None,
    spectrum: Spectrum | None = None,
) -> None:
    """One row of buttons for what a page shows: finished ``results``, ``blocks``, a ``spectrum``.

    With several results the visitor picks one, starting from the cheapest that converged.
    """
    origin = origin_of(now)
    results = sorted(results, key=lambda x: (max(x.residual, x.tol), x.products))
    with st.container(horizontal=True, vertical_alignment="center", key="takeaway"):
        if results:
            result = _pick(results)
            values = 0 if spectrum is None else spectrum.values.size
            snippet = snippets.solve_snippet(origin, result, blocks=bool(blocks), values=values)
            _result_menu(now, origin, result, blocks, spectrum)
            results = [result, *(other for other in results if other is not result)]
        else:
            snippet = snippets.structure_snippet(origin)
            make = partial(_blocks_file, now, blocks)
            file_download(
                "Permutation and blocks", file_name(now, "blocks.csv"), make, key="blocks-csv"
            )
        _report_button(
            now, partial(reports.balancing, now, origin, snippet, results, blocks, spectrum)
        )
        code_menu(now, origin, snippet)


def communities_takeaway(now: CurrentProblem, groups: GroupDetails, **settings: Any) -> None:
    """The report of ``groups``, and their code. ``settings`` go to ``communities_snippet``."""
    origin = replace(origin_of(now), row_sums=None, col_sums=None)
    snippet = snippets.communities_snippet(origin, **settings)
    _report_button(now, partial(reports.communities, now, origin, snippet, groups))
    code_menu(now, origin, snippet)


def origin_of(now: CurrentProblem) -> snippets.Origin:
    source, totals = now.source, now.totals
    origin = snippets.Origin(
        row_sums=totals.rows, col_sums=totals.cols, rescale_totals=totals.rescale
    )
    if not source.repeatable:
        return replace(origin, file="matrix.mtx", unsaved=now.dataset.matrix)
    return replace(
        origin,
        entry=source.entry,
        file="" if source.entry else source.name,
        options=source.options,
        eps=now.eps,
        detect=now.prepared.groups == "detected",
        mend=now.mend,
    )


def _pick(results: Sequence[Result]) -> Result:
    if len(results) == 1:
        return results[0]
    by_method = {result.method: result for result in results}
    method = st.selectbox(
        "Method whose result to take",
        list(by_method),
        format_func=lambda name: f"Result of {METHODS[name].title}",
        label_visibility="collapsed",
        key="takeaway-method",
        width=250,
    )
    return by_method[method]


def _result_menu(
    now: CurrentProblem,
    origin: snippets.Origin,
    result: Result,
    blocks: Blocks | None,
    spectrum: Spectrum | None,
) -> None:
    known = spectrum if result.converged else None
    files = bundle.result_files(
        result, source=origin.name, notes=now.dataset.notes, blocks=blocks, spectrum=known
    )
    with st.popover("Result files", icon=":material/folder_zip:"):
        if not result.converged:
            st.warning(text.markdown(result.message))
        make = partial(to_zip, files)
        file_download("All files, as a zip", file_name(now, "results.zip"), make, key="results-zip")
        with st.container(horizontal=True, gap="xsmall", width=520):
            for name in files:
                make_one = partial(files.__getitem__, name)
                key = f"result-{name.replace('.', '-')}"
                file_download(text.markdown(name), name, make_one, key=key, help=bundle.FILES[name])
        if result.gamma:
            whole = "balanced.csv holds all of P. " if "balanced.csv" in files else ""
            sparse = "balanced.mtx holds" if whole else "The matrix files hold"
            st.caption(f"{whole}{sparse} diag(r) A diag(c): add γ r[i] c[j] everywhere to get P.")


def code_menu(now: CurrentProblem, origin: snippets.Origin, snippet: snippets.Snippet) -> None:
    """The snippet, with downloads of any inputs that it reads."""
    needed = origin.files()
    with (
        st.popover("Reproduce this", icon=":material/code:"),
        st.container(width=680, gap="xsmall"),
    ):
        if needed:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown("First save what the code reads:", width="content")
                for name in needed:
                    make, key = partial(needed.__getitem__, name), f"input-{name.replace('.', '-')}"
                    file_download(text.markdown(name), name, make, key=key)
        st.markdown("**In a terminal**")
        st.code(snippet.command, language="bash", wrap_lines=True)
        if snippet.windows_command:
            st.caption("In cmd.exe:")
            st.code(snippet.windows_command, language="batch", wrap_lines=True)
        st.markdown("**In Python**")
        st.code(snippet.python, language="python")
        if origin.entry is None:
            where = "the data folder" if now.source.path else f"the folder of {origin.file}"
            st.caption(f"Run either in {text.markdown(where)}.")
        elif origin.entry.collection:
            st.caption("The matrix comes from BALANCING_DATA_DIR, or from the app's downloads.")


def _report_button(now: CurrentProblem, work: "partial[str]") -> None:
    purpose = "This analysis as one HTML file, which opens offline"
    make = jobs.on_a_worker(work)
    file_download("Report", file_name(now, "report.html"), make, key="report", help=purpose)


def file_name(now: CurrentProblem, ending: str) -> str:
    return f"{PurePosixPath(now.source.name).stem[:60]}-{ending}"


def _blocks_file(now: CurrentProblem, blocks: Blocks | None) -> Content:
    data = now.dataset
    return tables.blocks_table(blocks or dmperm(data), data.row_labels, data.col_labels)
