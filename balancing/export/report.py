"""One HTML file with an analysis. It has no scripts and fetches nothing."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

import plotly.graph_objects as go

from balancing import plot
from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.dmperm import Blocks
from balancing.analysis.spectrum.leading_values import Spectrum
from balancing.core.soft_totals import soft_rate
from balancing.core.wording import counted, percent
from balancing.dataset import Dataset
from balancing.export.record import versions
from balancing.export.snippets import Snippet
from balancing.figures import communities
from balancing.figures.singular_values import singular_values
from balancing.figures.text import duration, number
from balancing.result import Result
from balancing.solvers import METHODS

_PIXELS = 380
_MOST_SCALINGS = 20
_MOST_GROUPS = 50
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto;
  padding: 0 1rem; color: #222; background: #fff; overflow-wrap: anywhere; }}
h2 {{ border-bottom: 1px solid #ccc; margin-top: 2rem; }}
table {{ border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums; }}
th, td {{ padding: .2rem 1.5rem .2rem 0; text-align: left; border-bottom: 1px solid #e4e4e4; }}
th, td:nth-child(n + 3) {{ overflow-wrap: normal; }}
.pair {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(20rem, 1fr));
  gap: 0 2rem; align-items: start; }}
figure {{ margin: 1rem 0; break-inside: avoid; }}
img {{ width: 100%; }}
figcaption, footer {{ color: #555; font-size: .9rem; }}
pre {{ background: #f4f5f7; padding: .8rem; white-space: pre-wrap; }}
</style>
</head>
<body>
<h1>{title}</h1>
{body}
</body>
</html>
"""


def html_report(
    dataset: Dataset,
    *,
    title: str,
    remarks: Sequence[str],
    sections: Sequence[str],
    snippet: Snippet,
    inputs: Iterable[str],
) -> str:
    """The page around ``sections``, which come from the functions below.

    ``inputs`` names the files that the snippet reads and that only the app can supply.
    """
    (m, n), nonzeros = dataset.matrix.shape, counted(dataset.matrix.nnz, "nonzero")
    made_with = ", ".join(f"{name} {version}" for name, version in versions().items())
    parts = [
        _paragraphs([f"{m:,} × {n:,}, {nonzeros}.", *remarks, *dataset.notes]),
        *sections,
        f"<h2>Reproduce this</h2><pre>{escape(snippet.python)}</pre>",
        f"<pre>{escape(snippet.command)}</pre>",
        _paragraphs(f"Save {name} from the app's “Reproduce this” menu first." for name in inputs),
        f"<footer>Made with {escape(made_with)}.</footer>",
    ]
    return _PAGE.format(title=escape(f"Balancing report: {title}"), body="\n".join(parts))


def structure_section(dataset: Dataset, blocks: Blocks, verdict: Iterable[str]) -> str:
    as_given = plot.pattern(dataset, pixels=_PIXELS)
    permuted = plot.blocks(dataset, blocks, pixels=_PIXELS)
    found = f"{counted(blocks.n_blocks, 'block')}; structural rank {blocks.structural_rank:,}"
    if blocks.structural_rank < max(dataset.matrix.shape):
        found += (
            ". Orange is the under-determined part, green the square and pink the over-determined"
        )
    pictures = _pair(
        _figure(as_given, "The nonzeros, in the order given."),
        _figure(permuted, f"The Dulmage-Mendelsohn form: {found}."),
    )
    return f"<h2>Structure</h2>{_paragraphs(verdict)}{pictures}"


def solves_section(results: Sequence[Result]) -> str:
    """A table and curves of several solves of one problem, and the first one's balanced matrix."""
    first = results[0]
    table = _table(
        ("Method", "Outcome", "Residual", "Iterations", "Products", "Time"),
        [
            (
                METHODS[x.method].title,
                "converged" if x.converged else x.message,
                number(x.residual),
                f"{x.iterations:,}",
                f"{x.products:,}",
                duration(x.seconds),
            )
            for x in results
        ],
    )
    errors, balanced = plot.convergence(results), plot.balanced(first, pixels=_PIXELS)
    rest = f", of which γ makes up {percent(first.gamma_share)}" if first.gamma else ""
    of = "in the equations of the soft totals" if first.softness else "of a row or column sum"
    pictures = _pair(
        _figure(errors, f"The largest relative error {of}. The grey line is τ."),
        _figure(balanced, f"The balanced matrix P from {METHODS[first.method].title}{rest}."),
    )
    return f"<h2>Balancing</h2>{table}{_paragraphs(first.notes)}{pictures}"


def scalings_section(dataset: Dataset, result: Result) -> str:
    sides = (
        ("Row", "r", dataset.row_labels, result.r, result.log_r),
        ("Column", "c", dataset.col_labels, result.c, result.log_c),
    )
    tables, half = [], _MOST_SCALINGS // 2
    for side, letter, labels, factors, logs in sides:
        order = (-logs).argsort(kind="stable")
        shown = order if order.size <= _MOST_SCALINGS else [*order[:half], *order[-half:]]
        rows = [(labels[i], number(factors[i], 6), number(logs[i], 6)) for i in shown]
        if order.size > _MOST_SCALINGS:
            rows.insert(half, (f"… {order.size - _MOST_SCALINGS:,} more", "", ""))
        tables.append(_table((side, letter, f"log {letter}"), rows))
    pictures = _pair(
        _figure(plot.sums(result), "The sums of the rows and columns, before and after."),
        _figure(plot.scalings(result), "Each factor against the sum of its row or column in A."),
    )
    return f"<h2>Scalings, largest first</h2>{pictures}{_pair(*tables)}"


def spectrum_section(spectrum: Spectrum, blocks: Blocks, softness: float) -> str:
    values, size = spectrum.values, spectrum.cluster_size
    counts = plot.spectrum(spectrum, blocks=blocks)
    pictures = [_figure(counts, "How many singular values of P lie within each distance of 1.")]
    if values.size > 1:
        gaps = singular_values(values, size, gaps=True, blocks=blocks.n_blocks)
        share = f"1 − σ₂² = {number(1 - spectrum.rate)}"
        caption = f"The leading ones. A Sinkhorn-Knopp step removes {share} of the error."
        if softness:
            share = number(1 - soft_rate(spectrum.rate, softness))
            caption = f"The leading ones. With soft totals, a step removes {share} of the error."
        pictures.append(_figure(gaps, caption))
    return f"<h2>Spectrum</h2>{_paragraphs([spectrum.message])}{_pair(*pictures)}"


def communities_section(details: GroupDetails) -> str:
    found = details.found
    rows = [
        (
            str(group + 1),
            f"{size:,}",
            number(details.conductance[group]),
            ", ".join(details.names[node] for node in details.members(group)[:6]),
        )
        for group, size in enumerate(details.sizes[:_MOST_GROUPS])
    ]
    words = [found.message, f"Modularity {found.modularity:z.3f}."]
    if found.k > _MOST_GROUPS:
        words.append(f"The table has the {_MOST_GROUPS} largest groups.")
    pictures = ""
    if not found.isolated.all():
        by_group = communities.reordered(details, None, selected=0, height=450)
        gap = communities.gap(found, selected=found.gap, height=450)
        network = plot.network(details.dataset, found)
        pictures = _pair(
            _figure(network, "The network, coloured by group."),
            _figure(by_group, "The matrix ordered by group, with the largest outlined in violet."),
            _figure(gap, "The leading spectrum. The ring marks the last value before the gap."),
        )
    table = _table(("Group", "Nodes", "Conductance", "Most linked members"), rows)
    return f"<h2>Communities</h2>{_paragraphs(words)}{pictures}{table}"


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def _pair(*parts: str) -> str:
    return f'<div class="pair">{"".join(parts)}</div>'


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    return f"<table>{line('th', header)}{''.join(line('td', row) for row in rows)}</table>"


def _figure(figure: go.Figure, caption: str) -> str:
    from balancing.figures.static import render  # Matplotlib is slow to load

    svg = base64.b64encode(render(figure.update_layout(width=520), "svg")).decode("ascii")
    image = f'<img alt="{escape(caption)}" src="data:image/svg+xml;base64,{svg}">'
    return f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>"
