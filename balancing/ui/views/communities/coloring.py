"""The choice of what the nodes' colours show."""

from functools import partial
from typing import NamedTuple

import numpy as np
import streamlit as st

from balancing.analysis.communities.comparison import Partition
from balancing.analysis.communities.group_details import GroupDetails
from balancing.analysis.dmperm import Blocks, block_numbers
from balancing.errors import NotBalanceableError
from balancing.figures.marks import Marked
from balancing.figures.network import colors as network_colors
from balancing.figures.network.colors import Coloring
from balancing.ui.runtime import analyses, selection, url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.visitor import Scoped
from balancing.ui.views.communities.drawing import Drawing
from balancing.ui.views.communities.group_search import DisplayedGroups
from balancing.ui.views.spectrum import count_chart, leading_chart
from balancing.ui.widgets import progress, remedies, verdict_wording

_ATTRIBUTE = "attribute:"
_PICKED = Scoped[bool]("vector picked for the colours")
_FOLLOWED = Scoped[Marked]("vector followed by the colours")


class ColoringOption(NamedTuple):
    """The call that makes a colouring, and Markdown on what it shows."""

    make: "partial[Coloring]"
    caption: str


def choose(shown: DisplayedGroups, drawn: Drawing) -> tuple[Coloring, str, bool]:
    """Draw the controls. Give the colouring, its caption, and whether it shows the selection."""
    kinds = _kinds(shown)
    _follow_selected_vector()
    kind = url.choice(
        st.selectbox,
        "Colour by",
        "color",
        list(kinds),
        "group",
        format_func=kinds.__getitem__,
        disabled=drawn.scene.of_groups,
        help="Open a group to colour its nodes." if drawn.scene.of_groups else None,
    )
    chosen = None if drawn.scene.of_groups else _choice(kind, shown, drawn)
    make, caption = chosen or _groups(shown, drawn)
    coloring = memo(make.func, *make.args)
    marked, by_vector = selection.current(), kind == "vector" and chosen is not None
    if not (by_vector or drawn.scene.of_groups):
        caption += " Size is the weight of a node's links."
    return coloring, caption, bool(by_vector and marked and marked.kind == "vector")


def _kinds(shown: DisplayedGroups) -> dict[str, str]:
    details = shown.details
    factors = {"r": "Scaling factor"}
    if details.directed:
        factors = {"r": "Row factor r", "c": "Column factor c"}
    attributes = {
        f"{_ATTRIBUTE}{name}": f"Attribute: {name}"
        for name, values in details.attributes.items()
        if any(value is not None and value == value for value in values)
    }
    own = {"group": "Group", "confidence": "How sure the group is"}
    return own | attributes | factors | {"block": "Block", "vector": "Singular vector"}


def _follow_selected_vector() -> None:
    """A vector that was picked on another page becomes the colouring, once."""
    marked = selection.current()
    if marked and marked.kind == "vector" and _FOLLOWED.get() is not marked:
        _FOLLOWED.set(marked)
        url.assign("color", "vector")
        url.assign("vector", marked.index + 1)


def _choice(kind: str, shown: DisplayedGroups, drawn: Drawing) -> ColoringOption | None:
    """None stands for the groups, which are also shown while anything else is being computed."""
    details, layout = shown.details, drawn.scene.layout
    if kind == "confidence":
        return ColoringOption(
            partial(network_colors.by_value, "Confidence", details.found.confidence, (0, 1)),
            "Colour is how well repeated searches agree on a node's group: 1 if they all do.",
        )
    if kind in ("r", "c"):
        r, c = details.factors
        values = {"r": r, "c": c}[kind] if details.directed else np.fmax(r, c)
        return ColoringOption(
            partial(network_colors.by_value, _kinds(shown)[kind], values),
            "Colour is the factor that balancing multiplies a node's links by: small for a hub.",
        )
    if kind == "block" and (blocks := progress.result(analyses.blocks(shown.now))):
        return ColoringOption(
            partial(_by_block, details, blocks, drawn),
            "Colour is the Dulmage-Mendelsohn block"
            + ("." if details.found.bipartite else " of a node's row."),
        )
    if kind.startswith(_ATTRIBUTE):
        return ColoringOption(
            partial(network_colors.by_attribute, details, kind.removeprefix(_ATTRIBUTE), layout),
            "Colour is an attribute that came with the nodes.",
        )
    return _vector(shown) if kind == "vector" else None


def _groups(shown: DisplayedGroups, drawn: Drawing) -> ColoringOption:
    found, caption = shown.details.found, ""
    if not drawn.scene.of_groups:
        caption = "Colour is the group."
        if unsure := int((found.confidence < network_colors.UNSURE).sum()):
            caption += f" Hollow nodes, {unsure:,} in all, change group between repeated searches."
    colors = drawn.colors[found.level]
    return ColoringOption(partial(network_colors.by_group, shown.details, colors), caption)


def _by_block(details: GroupDetails, blocks: Blocks, drawn: Drawing) -> Coloring:
    labels = block_numbers(blocks)[: 1 + details.found.bipartite]
    names = [str(block + 1) for block in range(blocks.n_blocks)]
    partition = Partition(np.concatenate(labels), names)
    return network_colors.by_category("Block", partition, details.network, drawn.scene.layout)


def _vector(shown: DisplayedGroups) -> ColoringOption | None:
    now = shown.now
    wanted = leading_chart.how_many(now)
    last = min(*now.dataset.matrix.shape, wanted)
    number = url.number(
        st.number_input,
        "Singular vector",
        "vector",
        1,
        last,
        min(2, last),
        on_change=partial(_PICKED.set, True),
        help="Of the matrix balanced with the sidebar's settings, as on the Spectrum page.",
    )
    solving = analyses.balanced(now)
    solving.wait()
    if isinstance(solving.error, NotBalanceableError):
        st.caption("This matrix cannot be balanced as it is, so there are no such vectors.")
        remedies.first_remedy_button()
        return None
    if (result := progress.result(solving)) is None:
        return None
    if (counts := progress.result(count_chart.counting(result))) is None:
        return None
    if (spectrum := progress.result(leading_chart.computing(result, counts, wanted))) is None:
        return None
    assert spectrum.left is not None and spectrum.right is not None
    left, right = spectrum.left[:, number - 1], spectrum.right[:, number - 1]
    if _PICKED.take():
        selection.select_vector(number - 1, left, right)
    entries = np.r_[left, right] if shown.details.found.bipartite else left
    return ColoringOption(
        partial(network_colors.by_sign, f"Vector {number}", entries),
        f"Colour and size show singular vector {number} of the balanced matrix"
        f"{', with soft totals' * (now.softness > 0)}. "
        f"{verdict_wording.gamma_share(result)}",
    )
