"""Lesson 9: three jobs that balancing does, each before and after."""

import numpy as np

from balancing import plot
from balancing.figures.captions import with_detail
from balancing.formats.hic import hic_filters
from balancing.gallery import generators, lookalikes, transport
from balancing.learn.lesson import HEIGHT, Lesson, Picture
from balancing.solvers.balance import balance

_REGULARISATION = 3e-3
_FAINT = 1e-3  # the share of the largest entry below which a transport picture is left blank


def _trade_table() -> list[Picture]:
    table = generators.trade_table(1.0)
    result = balance(table, row_sums=generators.SHIPPED, col_sums=generators.RECEIVED)
    before, after = (_listed(P.sum(axis=1)) for P in (table.matrix, result.balanced()))
    return [
        Picture(
            "Before: last year's shipments",
            plot.pattern(table, magnitudes=True),
            with_detail(
                f"Last year, four mills shipped {before} to six markets.",
                "The figures are made up. Of this year we know only each mill's total and each "
                "market's.",
            ),
        ),
        Picture(
            "After: an estimate for this year",
            plot.balanced(result),
            with_detail(
                f"Balanced to this year's totals, they ship {after}.",
                "The markets get their totals too, and unused routes stay unused. Economists call "
                "this method RAS.",
            ),
        ),
    ]


def _transport_plan() -> list[Picture]:
    kernel = np.exp(-transport.COSTS / _REGULARISATION)
    plan = balance(kernel, row_sums=transport.SUPPLY, col_sums=transport.DEMAND).to_dense()
    before, after = (
        plot.pattern(P * (_FAINT * P.max() <= P), magnitudes=True) for P in (kernel, plan)
    )
    return [
        Picture(
            "Before: short moves are favoured",
            before,
            with_detail(
                "Sand is to move along a road, from a row's place to a column's. Short moves are "
                "cheap, so the weight lies near the diagonal.",
                "The entries are exp(−cost/ε).",
            ),
        ),
        Picture(
            "After: the transport plan",
            after,
            with_detail(
                "The plan splits one heap in the middle into two, and says how much goes where.",
                "The rows are scaled to the supply, which is one heap, and the columns to the "
                "demand, which is two.",
            ),
        ),
    ]


def _contact_map() -> list[Picture]:
    genome = lookalikes.contact_map(1.0)
    first = np.flatnonzero(np.array(genome.row_attributes["chrom"]) == "chr1")
    counts = hic_filters(genome.matrix[np.ix_(first, first)])
    sums = counts.matrix.sum(axis=1)
    return [
        Picture(
            "Before: counted contacts",
            plot.pattern(counts, magnitudes=True),
            with_detail(
                "This map of how often two pieces of DNA touch is striped, because one piece is "
                f"seen {sums.max() / sums.min():.0f} times as often as another.",
                "It is generated to look like a Hi-C map.",
            ),
        ),
        Picture(
            "After: every piece equally visible",
            plot.balanced(balance(counts)),
            with_detail(
                "The stripes are gone, and the chromosome's domains stand out as squares.",
                "As usual, the diagonal and nearly empty pieces are left out.",
            ),
        ),
    ]


_USES = {
    "trade table": _trade_table,
    "transport plan": _transport_plan,
    "contact map": _contact_map,
}


def draw(use: str) -> list[Picture]:
    pictures = _USES[use]()
    for picture in pictures:
        picture.figure.update_layout(height=HEIGHT)
    return pictures


def _listed(sums: np.ndarray) -> str:
    return f"{', '.join(f'{x:.0f}' for x in sums[:-1])} and {sums[-1]:.0f}"


LESSON = Lesson(
    key="uses",
    title="What balancing is for",
    short_title="What it is for",
    text=with_detail(
        "See a table keep its pattern while it takes on new totals. Often we trust the pattern "
        "but not the totals: they are out of date, or reflect how the data were gathered. "
        "Balancing puts in the totals that we want, p for the rows and q for the columns.",
        "Of all tables with those totals, it gives the one that is nearest to the original in "
        "relative entropy.",
    ),
    formula=r"\textstyle\sum_j r_i\,a_{ij}\,c_j = p_i \quad \sum_i r_i\,a_{ij}\,c_j = q_j",
    control="Example",
    stops=tuple(_USES),
    start="trade table",
    draw=draw,
    question="Take the four top left entries of the trade table. What has balancing kept?",
    answer=(
        "Their cross ratio: (52 × 21) / (30 × 33) = 1.10 before, and the same after. Each row's "
        "factor and each column's appears once above and once below, and cancels. These ratios "
        "say which mill prefers which market, whatever their sizes, and they are the pattern that "
        "balancing keeps."
    ),
    page="solve",
    view={"view": "scalings"},
)
