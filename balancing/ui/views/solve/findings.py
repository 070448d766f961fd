"""What balancing changed about the links and the nodes, as tables and in words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from balancing.analysis.node_factors import node_factors
from balancing.core.links import GraphKind
from balancing.core.wording import counted
from balancing.figures.captions import with_detail
from balancing.figures.text import number
from balancing.result import Result, balanced_kind, links_by_position
from balancing.ui import text

_CANDIDATES = 30  # the most striking case is among so many links that rose most
_CLEAR = 1.5  # a link has overtaken another if it was and is ahead or behind by this factor
_UNCHANGED = 1e-4  # of a link's weight
_VAST = 1e6


@dataclass(frozen=True, eq=False)
class Findings:
    """``links`` is ``links_by_position`` with a ``gain``, the greatest first.

    A link's gain is its balanced weight less its original one, once the original weights are scaled
    to the same sum. ``nodes`` is ``node_factors``. The two sentences are Markdown.
    """

    kind: GraphKind
    weighted: bool
    links: pd.DataFrame
    nodes: pd.DataFrame
    striking_link: str
    striking_node: str


def findings(result: Result, with_loops: bool) -> Findings:
    """A node's link to itself is left out unless ``with_loops``."""
    kind, links, nodes = balanced_kind(result), links_by_position(result), node_factors(result)
    if not with_loops:
        links = links[links.source != links.target]
    shares = links.before / links.before.max()  # their sum might overflow
    links = links.assign(gain=links.after - shares * links.after.sum() / shares.sum())
    links = links.sort_values("gain", ascending=False, kind="stable", ignore_index=True)
    weighted = bool(links.before.min() < links.before.max())
    names = _Names(result, kind)
    return Findings(
        kind, weighted, links, nodes, _striking_link(links, names, weighted), _striking_node(nodes)
    )


@dataclass(frozen=True)
class _Names:
    result: Result
    kind: GraphKind

    def node(self, end: str, position: int) -> str:
        """The name of a "source" or a "target". A bare number could be taken for a weight."""
        is_row = end == "source"
        labels = self.result.row_labels if is_row else self.result.col_labels
        noun = "node" if self.kind != "bipartite" else "row" if is_row else "column"
        return _named(noun, str(position) if labels is None else labels[position])

    def link(self, link: Any) -> str:
        source, target = self.node("source", link.source), self.node("target", link.target)
        if self.kind == "directed":
            return f"the link from {source} to {target}"
        return f"the link between {source} and {target}"


def _named(noun: str, label: str) -> str:
    name = text.markdown(label if len(label) <= 40 else f"{label[:39]}…")
    return f"{noun} {name}" if label.isdigit() else name


def _striking_link(links: pd.DataFrame, names: _Names, weighted: bool) -> str:
    if links.empty:
        return "This matrix has no links, so none could rise or fall."
    if (links.gain.abs() <= _UNCHANGED * links.after).all():
        return "Balancing scales every link alike, so none rises or falls."
    if names.kind != "bipartite" and (links.source != links.target).sum() > 1:
        links = links[links.source != links.target]
    top, bottom = next(links.itertuples()), next(links.tail(1).itertuples())
    if not weighted:
        return (
            f"All links weighed the same, but after balancing **{names.link(top)}** weighs "
            f"{_times(_ratio(top.after, bottom.after))} as much as {names.link(bottom)}."
        )
    if overtakings := list(_overtakings(links, names.kind == "undirected")):
        clearest = max(overtakings, key=lambda case: min(case.behind, case.ahead))
        if min(clearest.behind, clearest.ahead) >= _CLEAR:
            return _describe_overtaking(clearest, names)
    ranks = f", from rank {top.rank_before:,} to rank {top.rank_after:,}"
    return (
        f"Balancing lifts **{names.link(top)}** most{ranks * (top.rank_after < top.rank_before)}."
    )


class _Overtaking(NamedTuple):
    """Two links of one ``node``, which is their "source" or their "target"."""

    end: str
    node: int
    risen: int  # the other end of the link that rose
    rival: int  # the other end of the link that was heaviest
    behind: float  # by this factor the risen link was the lighter
    ahead: float  # and by this one it is now the heavier


def _overtakings(links: pd.DataFrame, undirected: bool) -> Iterator[_Overtaking]:
    """For the links that rose most. A node's only link is bound to rise, so is no surprise."""
    sources, targets = links.source.to_numpy(), links.target.to_numpy()
    before, after = links.before.to_numpy(), links.after.to_numpy()
    for end, near, far in (("source", sources, targets), ("target", targets, sources)):
        degrees = np.bincount(np.r_[near, far] if undirected else far)
        for risen in np.flatnonzero(degrees[far] > 1)[:_CANDIDATES]:
            node = near[risen]
            rivals = np.flatnonzero((near == node) | (far == node) if undirected else near == node)
            rival = rivals[before[rivals].argmax()]
            beyond = far[rival] if near[rival] == node else near[rival]
            ratios = _ratio(before[rival], before[risen]), _ratio(after[risen], after[rival])
            yield _Overtaking(end, node, far[risen], beyond, *ratios)


def _describe_overtaking(case: _Overtaking, names: _Names) -> str:
    other = "target" if case.end == "source" else "source"
    way = "from" if other == "source" and names.kind == "directed" else "to"
    old, new = (f"the link {way} {names.node(other, x)}" for x in (case.rival, case.risen))
    return (
        f"At {names.node(case.end, case.node)}, {old} weighed {_times(case.behind)} as much as "
        f"{new}, but after balancing **{new} is {_times(case.ahead)} heavier**."
    )


def _ratio(heavier: float, lighter: float) -> float:
    """At most ``_VAST``, since a weight may have underflowed to 0."""
    if heavier / _VAST < lighter:
        return float(heavier / lighter)
    return _VAST if heavier else 1.0


def _times(ratio: float) -> str:
    if ratio >= _VAST:
        return "over a million times"
    if ratio < 1.05:
        return f"{ratio:.4f} times"
    return f"{float(f'{ratio:.2g}'):,.0f} times" if ratio >= 10 else f"{number(ratio)} times"


def _striking_node(nodes: pd.DataFrame) -> str:
    unusual = nodes[nodes.unexplained]
    if unusual.empty:
        return "No factor stands out from those of nodes with as many links."
    first = unusual.loc[unusual.log10_surprise.abs().idxmax()]
    count, size = len(unusual), "larger" if first.log10_surprise > 0 else "smaller"
    role = f" as a {first.role}" if first.role in ("sender", "receiver") else ""
    name = _named("node" if role else first.role, first.node)
    factor = _times(10 ** min(abs(first.log10_surprise), 7))
    return with_detail(
        f"★ marks {counted(count, 'factor')} that the number of links does not explain.",
        f"The most unusual is that of {name}{role}, which is {factor} {size} than usual.",
    )
