"""The groups beside Louvain's and beside known ones."""

from functools import partial

import streamlit as st

from balancing.analysis.communities.comparison import UNKNOWN, Partition, louvain
from balancing.analysis.communities.measures import tiny_groups
from balancing.analysis.communities.network import Network
from balancing.core.wording import counted
from balancing.figures import communities
from balancing.figures.captions import with_detail
from balancing.ui.runtime import jobs, url
from balancing.ui.runtime.keys import fingerprint
from balancing.ui.runtime.visitor import Scoped, changed
from balancing.ui.views.communities.group_search import DisplayedGroups
from balancing.ui.widgets import charts, progress, second_file, tables

# NetworkX holds each link as Python objects, and heeds Stop only between its levels.
_LOUVAIN_UNASKED, _LOUVAIN_AT_MOST = 70_000, 1_500_000
_MOST_ROWS, _MOST_COLUMNS = 60, 250  # of the confusion matrix; further groups are pooled
_NARROW = 14  # columns that fit beside the scores
_OURS, _LOUVAIN, _KNOWN = "Found here", "Louvain", "Known"


def show(shown: DisplayedGroups) -> None:
    above = st.container()
    left, right = st.columns(2)
    with left:
        scores = st.container(key="scores")
        partitions = {_OURS: Partition.numbered(shown.details.found.labels)}
        if rival := _louvain(shown):
            partitions[_LOUVAIN] = rival
        attribute = _attribute(shown)
        if attribute is not None:
            partitions[_KNOWN] = shown.details.known_groups[attribute]
        second_file.panel("groups", shown.now)
        st.caption("A file of known groups has a node's name and its group on each row.")
    with scores:
        _scores(shown, partitions)
    if len(partitions) > 1:
        pooled = {
            name: groups.pooled(
                _MOST_ROWS if name == _OURS else _MOST_COLUMNS,
                None if name == _KNOWN else tiny_groups(shown.details.network, groups.labels),
            )
            for name, groups in partitions.items()
        }
        widest = max(len(groups.names) for name, groups in pooled.items() if name != _OURS)
        with right if widest <= _NARROW else above:
            _confusion(pooled, attribute)


def _louvain(shown: DisplayedGroups) -> Partition | None:
    network = shown.details.network
    asked, links = Scoped[bool]("Louvain asked for", fingerprint(network)), network.links.nnz // 2
    if links > _LOUVAIN_AT_MOST:
        st.caption(f"Louvain runs on up to {_LOUVAIN_AT_MOST:,} links; this has {links:,}.")
        return None
    if links > _LOUVAIN_UNASKED and not asked.get():
        label = f"Run Louvain on {links:,} links"
        hint = "This can take a minute or more."
        st.button(label, help=hint, on_click=asked.set, args=(True,))
        return None
    job = jobs.start("louvain", partial(louvain, network), label="Louvain", keep=True)
    return progress.result(job)


def known_attribute(shown: DisplayedGroups) -> str | None:
    """The attribute that holds known groups. With new ones to choose from, it is the first."""
    names = list(shown.details.known_groups)
    if not names:
        return None
    chosen = url.value("known", names[0], {name: name for name in names}.__getitem__)
    if changed("attributes with groups", names):
        url.assign("known", chosen := names[0])
    return chosen


def _attribute(shown: DisplayedGroups) -> str | None:
    if known_attribute(shown) is None:
        return None
    names = list(shown.details.known_groups)
    return url.choice(st.selectbox, "Known groups from the attribute", "known", names, names[0])


def _scores(shown: DisplayedGroups, partitions: dict[str, Partition]) -> None:
    yardstick = _KNOWN if _KNOWN in partitions else _OURS
    work = partial(_score_rows, shown.details.network, partitions, yardstick)
    if rows := progress.result(jobs.start("group-scores", work, label="Scoring")):
        tables.table(("", "Groups", "Modularity", "Conductance", "AMI"), rows)
        against = "the known groups" if yardstick == _KNOWN else "the groups found here"
        note = (
            "Modularity, which Louvain maximises, is better high; mean conductance is better low. "
            f"AMI is the agreement with {against}: 1 if the same, 0 by chance."
        )
        if unknown := int((partitions[yardstick].labels == UNKNOWN).sum()):
            note += f" It leaves out {counted(unknown, 'node')} with no known group."
        st.caption(note)


def _score_rows(
    network: Network, partitions: dict[str, Partition], yardstick: str
) -> list[tuple[str, ...]]:
    rows = []
    for name, groups in partitions.items():
        scores = *groups.quality(network), groups.agreement(partitions[yardstick])
        cells = ("–" if score != score else f"{score:z.3f}" for score in scores)
        tiny = 0 if name == _KNOWN else int(tiny_groups(network, groups.labels).sum())
        number = f"{len(groups.names) - tiny:,}" + f" + {tiny:,} tiny" * bool(tiny)
        rows.append((name, number, *cells))
    return rows


def _confusion(partitions: dict[str, Partition], attribute: str | None) -> None:
    rivals = [name.lower() for name in reversed(partitions) if name != _OURS]
    picture, against = st.container(), rivals[0]
    if len(rivals) > 1:
        against = url.choice(
            st.segmented_control, "Compare with", "against", rivals, against, format_func=str.title
        )
    ours, theirs = partitions[_OURS], partitions[against.title()]
    title = f"known group: {attribute}" if against == "known" else "Louvain's group"
    figure = communities.confusion(ours, theirs, title)
    sentence = with_detail(
        "Each cell counts the nodes that two groups share, and dark cells mark groups that match.",
        "A cell is darkest if it holds all of the smaller group. The columns follow their matches.",
        "Tiny components, and the smallest of very many groups, are pooled as “the rest”."
        * (ours.has_pool or theirs.has_pool),
    )
    with picture:
        charts.chart(figure, sentence, key="confusion", title="Confusion matrix")
