"""How far the network is thinned to its backbone, and the download of what is left."""

from dataclasses import replace
from functools import partial
from typing import Any

from balancing.analysis.backbone import BackboneOrder
from balancing.core.wording import counted
from balancing.dataset import Dataset
from balancing.export.files import Content
from balancing.export.links import links_csv
from balancing.figures.network.backbone import Backbones, captions, slider_stops
from balancing.ui.runtime import url
from balancing.ui.runtime.cache import memo
from balancing.ui.runtime.visitor import changed
from balancing.ui.views.communities.group_search import DisplayedGroups, file_stem
from balancing.ui.widgets.downloads import file_download

_NAME, _ALL, _AUTO = "backbone", "all", "auto"


def links_kept(shown: DisplayedGroups, order: BackboneOrder) -> int:
    """The number of links on show, from a spanning forest to all. It travels in the address."""
    wanted = url.value(_NAME, _ALL, _parse)
    if changed("matrix of the backbone", shown.now.source.key) and wanted != _AUTO:
        url.assign(_NAME, wanted := _ALL)
    url.publish(_NAME, None if wanted == _ALL else wanted)
    count = {_ALL: order.rows.size, _AUTO: order.default_links}.get(wanted) or int(wanted)
    return min(max(count, order.forest), order.rows.size)


def keep(backbones: Backbones, count: int) -> None:
    every = backbones.orders["original"].rows.size
    url.assign(_NAME, _ALL if count >= every else str(count))


def slider(backbones: Backbones, weights: str, kept: int) -> dict[str, Any]:
    """What the viewer needs for its slider."""
    stops = slider_stops(backbones.orders[weights], kept)
    return {"stops": stops, "captions": memo(captions, backbones, weights, stops), "kept": kept}


def note(backbones: Backbones, weights: str, kept: int) -> str:
    """What a saved picture says about its thinning, if it is thinned."""
    order = backbones.orders[weights]
    if kept >= order.rows.size:
        return ""
    by = f" by {weights} weight" if order.weighted else ""
    return f"The backbone{by}. {captions(backbones, weights, [kept])[0]}"


def download(shown: DisplayedGroups, order: BackboneOrder, kept: int) -> None:
    file_download(
        f"Backbone, {counted(kept, 'link')}",
        f"{file_stem(shown)}-backbone.csv",
        partial(_csv, shown.details.dataset, order, kept),
        key="backbone-csv",
        help="The links that are kept, with their original weights, as CSV",
    )


def _csv(data: Dataset, order: BackboneOrder, kept: int) -> Content:
    return links_csv(replace(data, matrix=order.matrix(kept)), order.kind)


def _parse(raw: str) -> str:
    return raw if raw in (_ALL, _AUTO) else str(url.between(0, 10**12)(raw))
