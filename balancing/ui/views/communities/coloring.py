"""The choice of what the nodes' colours show."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import streamlit as st

from balancing.analysis.communities.comparison import Partition
from balancing.analysis.dmperm import Blocks, block_numbers
from balancing.errors import NotBalanceableError
from balancing.figures import network_colors
from balancing.figures.network_colors import Coloring
from balancing.ui.runtime import analyses, jobs, selection, url
from balancing.ui.runtime.cache import memo
from balancing.ui.views.communities.drawing import Drawing
from balancing.ui.views.communities.finding import Shown
from balancing.ui.views.spectrum import leading, whole
from balancing.ui.widgets import network, remedies, sentences

_ATTRIBUTE = "attribute:"
_PICKED = "_communities-vector-picked"
_FOLLOWED = "_communities-vector-followed"


class Choice(NamedTuple):
    """A colouring that is made only if ``key`` has not been seen, and Markdown on what it shows."""

    key: object
    make: Callable[[], Coloring]
    caption: str


def choose(shown: Shown, drawn: Drawing) -> tuple[str, str, bool]:
    """Draw the controls. Give the packed colouring, its caption, and if it shows the selection."""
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
    key, make, caption = chosen or _groups(shown, drawn)
    packed = memo(
        ("coloring", shown.key, drawn.name, key), lambda: network.pack_coloring(make(), drawn.scene)
    )
    marked, by_vector = selection.current(), kind == "vector" and chosen is not None
    if not (by_vector or drawn.scene.of_groups):
        caption += " Size is the weight of a node's links."
    return packed, caption, bool(by_vector and marked and marked.kind == "vector")


def _kinds(shown: Shown) -> dict[str, str]:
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
    if marked and marked.kind == "vector" and st.session_state.get(_FOLLOWED) is not marked:
        st.session_state[_FOLLOWED] = marked
        url.assign("color", "vector")
        url.assign("vector", marked.index + 1)


def _choice(kind: str, shown: Shown, drawn: Drawing) -> Choice | None:
    """None stands for the groups, which are also shown while anything else is being computed."""
    details, layout = shown.details, drawn.scene.layout
    if kind == "confidence":
        return Choice(
            kind,
            lambda: network_colors.by_value("Confidence", details.found.confidence, (0, 1)),
            "Colour is how well repeated searches agree on a node's group: 1 if they all do.",
        )
    if kind in ("r", "c"):
        r, c = details.factors
        values = {"r": r, "c": c}[kind] if details.directed else np.fmax(r, c)
        return Choice(
            kind,
            lambda: network_colors.by_value(_kinds(shown)[kind], values),
            "Colour is the factor that balancing multiplies a node's links by: small for a hub.",
        )
    if kind == "block" and (blocks := jobs.outcome(analyses.blocks(shown.now))):
        partition = _block_of_each_node(blocks, details.found.bipartite)
        return Choice(
            kind,
            lambda: network_colors.by_category("Block", partition, details.network, layout),
            "Colour is the Dulmage-Mendelsohn block"
            + ("." if details.found.bipartite else " of a node's row."),
        )
    if kind.startswith(_ATTRIBUTE):
        return Choice(
            kind,
            lambda: network_colors.by_attribute(details, kind.removeprefix(_ATTRIBUTE), layout),
            "Colour is an attribute that came with the nodes.",
        )
    return _vector(shown) if kind == "vector" else None


def _groups(shown: Shown, drawn: Drawing) -> Choice:
    found, caption = shown.details.found, ""
    if not drawn.scene.of_groups:
        caption = "Colour is the group."
        if unsure := int((found.confidence < network_colors.UNSURE).sum()):
            caption += f" Hollow nodes, {unsure:,} in all, change group between repeated searches."
    colors = drawn.colors[found.level]
    return Choice("group", lambda: network_colors.by_group(shown.details, colors), caption)


def _block_of_each_node(blocks: Blocks, bipartite: bool) -> Partition:
    labels = block_numbers(blocks)[: 1 + bipartite]
    names = [str(block + 1) for block in range(blocks.n_blocks)]
    return Partition(np.concatenate(labels), names)


def _vector(shown: Shown) -> Choice | None:
    now = shown.now
    wanted = leading.how_many(now)
    last = min(*now.dataset.matrix.shape, wanted)
    number = url.number(
        st.number_input,
        "Singular vector of P",
        "vector",
        1,
        last,
        min(2, last),
        on_change=lambda: st.session_state.update({_PICKED: True}),
        help="P is balanced with the sidebar's γ, as on the Spectrum page.",
    )
    solving = analyses.balanced(now)
    jobs.settle(solving)
    if isinstance(solving.error, NotBalanceableError):
        st.caption("There is no P, as this matrix cannot be balanced with γ = 0.")
        remedies.gamma_button()
        return None
    if (result := jobs.outcome(solving)) is None:
        return None
    if (counts := jobs.outcome(whole.counting(now, result))) is None:
        return None
    if (spectrum := jobs.outcome(leading.finding(now, result, counts, wanted))) is None:
        return None
    assert spectrum.left is not None and spectrum.right is not None
    left, right = spectrum.left[:, number - 1], spectrum.right[:, number - 1]
    if st.session_state.pop(_PICKED, False):
        selection.select_vector(number - 1, left, right)
    entries = np.r_[left, right] if shown.details.found.bipartite else left
    return Choice(
        (now.key, wanted, number),
        lambda: network_colors.by_sign(f"Vector {number}", entries),
        f"Colour and size show singular vector {number} of P, at the sidebar's γ. "
        f"{sentences.gamma_share(result)}",
    )
