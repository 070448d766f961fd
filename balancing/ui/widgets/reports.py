"""The HTML reports of the current matrix. They are made on the click, by a worker."""

import threading
from collections.abc import Sequence
from contextlib import suppress

from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.analysis.verdict import Verdict
from balancing.errors import InputError, NotBalanceableError, check_cancel
from balancing.export import report
from balancing.export.bundle import leading_values
from balancing.export.snippets import Origin, Snippet, solve_snippet
from balancing.figures.text import number
from balancing.result import Result
from balancing.solvers.balance import balance
from balancing.ui import text
from balancing.ui.runtime import analyses
from balancing.ui.runtime.state import CurrentProblem
from balancing.ui.widgets import verdict_wording

_SOLVE_SECONDS = 60.0


def balancing(
    now: CurrentProblem,
    origin: Origin,
    snippet: Snippet,
    results: Sequence[Result],
    blocks: Blocks | None,
    spectrum: Spectrum | None,
    cancel: threading.Event | None = None,
) -> str:
    """Structure, solves and spectrum. Whatever the page has not worked out is worked out here."""
    data, blocks = now.dataset, blocks or dmperm(now.dataset, cancel=cancel)
    try:
        found = analyses.verdict_call(now)(cancel=cancel)
    except InputError as error:
        found = Verdict("impossible", str(error))
    if not results:
        with suppress(InputError, NotBalanceableError):  # the verdict says why
            results = [balance(data, time_limit=_SOLVE_SECONDS, cancel=cancel, **now.options())]
            snippet = solve_snippet(origin, results[0], blocks=True)
    check_cancel(cancel)
    best = min(results, key=lambda result: result.residual, default=None)
    words = verdict_wording.headline(now, found, best), *verdict_wording.details(now, found, best)
    sections = [report.structure_section(data, blocks, map(text.plain, words))]
    if best:
        sections += [report.solves_section(results), report.scalings_section(data, results[0])]
        spectrum = spectrum or leading_values(best)
    if spectrum is not None:
        sections.append(report.spectrum_section(spectrum, blocks, now.softness))
    settings = f", γ = {number(now.gamma, 15)}, τ = {number(now.tol, 15)}, m = {now.block_size}"
    settings += f", softness {number(now.softness, 15)}" if now.softness else ""
    settings += ", with prescribed totals" if now.totals.given else ""
    return _page(now, origin, snippet, settings, sections)


def communities(now: CurrentProblem, origin: Origin, snippet: Snippet, groups: GroupDetails) -> str:
    return _page(now, origin, snippet, "", [report.communities_section(groups)])


def _page(
    now: CurrentProblem, origin: Origin, snippet: Snippet, settings: str, sections: list[str]
) -> str:
    entry = now.source.entry
    remarks = [entry.shows, f"Source: {entry.credit}."] if entry else []
    return report.html_report(
        now.dataset,
        title=now.source.title,
        remarks=[*remarks, f"Settings: ε = {number(now.eps, 15)}{settings}."],
        sections=sections,
        snippet=snippet,
        inputs=origin.files(),
    )
