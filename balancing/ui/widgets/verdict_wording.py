"""The verdict that every page and the report give, as Markdown.

Its first sentence says whether the matrix can be balanced, and depends on no setting but ε. The
second says what γ or soft totals do about it. Together they fit one line above the pictures.
"""

from balancing.analysis.verdict import Verdict
from balancing.core.wording import counted, percent, plural
from balancing.dataset import Dataset
from balancing.figures.text import number
from balancing.formats.options import without_hints
from balancing.result import Result
from balancing.ui import text
from balancing.ui.runtime.remedy_prices import describe_reached_sums
from balancing.ui.runtime.state import CurrentProblem

NOTABLE_SHARE = 0.01  # of the result; above this, γ is no longer a small change
_NEGLIGIBLE_SHARE = 1e-4
_SUBJECTS = {
    "": "This matrix",
    "diagonal": "With its diagonal added, this matrix",
    "part": "The part that was kept",
}


def headline(now: CurrentProblem, found: Verdict, result: Result | None) -> str:
    """Without a ``result``, the remedies in use are named but not priced."""
    said = [f"{_SUBJECTS[now.mend]} {_outcome(now, found)}."]
    if result and not result.converged:
        said.append("**The solver stopped short of τ.**")
    if now.softness and (now.gamma or now.dataset.matrix.nnz):
        said.append(_soft_totals(now, result))
    if now.gamma:
        said.append(gamma_share(result) if result else "A small number γ is added to every entry.")
    return " ".join(said)


def details(now: CurrentProblem, found: Verdict, result: Result | None) -> list[str]:
    """Paragraphs on the cause, and on the remedies in use."""
    said = [now.dataset.notes[-1]] if now.mend else []
    if found.kind == "exact":
        said.append("There are factors for its rows and columns that give every sum its total.")
    else:
        # From there on the message advises callers of the library; the app has its remedies.
        said.append(without_hints(found.message).partition(" Soft totals (")[0])
    if found.shortfall:
        said[-1] += f" In all, {percent(found.shortfall)} of the totals has nowhere to go."
    if now.softness:
        said.append(
            "Soft totals are aims, not demands: the sums come as near to them as the links and "
            f"the softness allow. {result.notes[0] if result else ''}"
        )
    if now.gamma:
        said.append(
            f"γ = {number(now.gamma)} is added to every entry, the zeros too, so that any matrix "
            "has an answer. Its share of that answer does not come from your data."
        )
    if result and not result.converged:
        said.append(result.message)
    return [text.markdown(paragraph) for paragraph in said]


def gamma_share(result: Result) -> str:
    """How much of the result is not the visitor's matrix. Empty with γ = 0."""
    share = result.gamma_share
    if not result.gamma:
        return ""
    amount = percent(round(share, 12))  # all of it must not read "over 99%"
    if share > NOTABLE_SHARE:
        return f"**{amount} of the result is made up** by adding γ to every entry."
    if share < _NEGLIGIBLE_SHARE:
        amount = f"under {percent(_NEGLIGIBLE_SHARE)}"
    return f"Adding γ to every entry makes up {amount} of the result."


def _outcome(now: CurrentProblem, found: Verdict) -> str:
    matrix, vanishing = now.dataset.matrix, found.vanishing[0].size
    if found.kind == "exact":
        return "can be balanced exactly"
    if not matrix.nnz:
        return "**cannot be balanced**, as every entry is zero"
    if found.kind == "impossible":
        return "**cannot be balanced** as it is"
    if _leaves_only_the_diagonal(now.dataset, found):
        return "balances **only in the limit**, where only its diagonal is left"
    entries = f"{counted(vanishing, 'entry')} {plural(vanishing, 'vanishes', 'vanish')}"
    return f"balances **only in the limit**, where {entries}"


def _leaves_only_the_diagonal(data: Dataset, found: Verdict) -> bool:
    (rows, cols), matrix = found.vanishing, data.matrix
    left = matrix.nnz - rows.size
    if matrix.shape != (left, left):
        return False
    return bool(matrix.diagonal().all() and (rows != cols).all())


def _soft_totals(now: CurrentProblem, result: Result | None) -> str:
    if result is None:
        return "**Soft totals** balance it as far as its links allow."
    return f"With **soft totals**, {describe_reached_sums(result, now.totals)}."
