"""Groups as CSV, and the graph with its groups and its picture as GraphML or GEXF.

The XML is streamed line by line. NetworkX builds the graph and then the whole document in memory,
which takes gigabytes for a million links.
"""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from threading import Event
from typing import IO, TYPE_CHECKING, Any, NamedTuple
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import scipy.sparse as sp

from balancing.analysis.communities.group_details import GroupDetails
from balancing.export.cells import csv_table
from balancing.export.files import Content

if TYPE_CHECKING:  # it loads Plotly, which the other commands do without
    from balancing.figures.network.picture import NetworkPicture

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_GEXF = "http://www.gexf.net/1.2draft"
_LINKS_AT_ONCE = 100_000
_GEPHI_UNIT = 5  # Gephi's lengths for one of the layout, which is the radius of the least node
_NODE_LOOK = {"x": "float", "y": "float", "size": "float", "r": "int", "g": "int", "b": "int"}
Column = tuple[str, str, Sequence[Any]]  # name, XML type, one value for each node


class PicturedGraph(NamedTuple):
    """The graph to write: all its links, or those that are entries of the matrix ``backbone``."""

    details: GroupDetails
    picture: "NetworkPicture"
    backbone: sp.csr_array | None = None


def groups_csv(details: GroupDetails) -> Content:
    return csv_table({"node": details.names} | {name: x for name, _, x in _findings(details)})


def graphml(graph: PicturedGraph) -> Content:
    return partial(_write, _graphml_lines, graph)


def gexf(graph: PicturedGraph) -> Content:
    return partial(_write, _gexf_lines, graph)


GRAPH_FORMATS: dict[str, Callable[[PicturedGraph], Content]] = {"graphml": graphml, "gexf": gexf}
FORMATS = ("csv", *GRAPH_FORMATS)


def with_default_picture(details: GroupDetails, cancel: Event | None = None) -> PicturedGraph:
    from balancing.figures.network.picture import default_picture

    return PicturedGraph(details, default_picture(details, cancel))


def _findings(details: GroupDetails) -> list[Column]:
    r, c = details.factors
    columns: list[Column] = [
        ("group", "long", details.found.labels.tolist()),
        ("neighbours", "long", details.degrees.tolist()),
        ("share_outside", "double", details.outside.tolist()),
        ("row_factor", "double", r.tolist()),
        ("column_factor", "double", c.tolist()),
    ]
    if details.found.bipartite:
        columns.append(("side", "string", details.sides))
    columns.append(("group_confidence", "double", details.found.confidence.tolist()))
    for number, labels in enumerate(details.found.levels, 1):
        columns.append((f"group_level_{number}", "long", labels.tolist()))
    names = details.group_names
    return [*columns, ("group_name", "string", [names[group] for group in details.found.labels])]


def _node_columns(details: GroupDetails, spell: Callable[[str], str] = str) -> list[Column]:
    """Our findings, then the file's own attributes, renamed where they would clash."""
    columns = _findings(details)
    taken = {"id", "label", *(name for name, _, _ in columns)}
    for name, values in details.attributes.items():
        name = spell(name)
        while name.casefold() in taken:
            name = f"original_{name}"
        taken.add(name.casefold())
        columns.append((name, _xml_type(values), values))
    return columns


def _xml_type(values: Sequence[object]) -> str:
    present = [value for value in values if value is not None]
    if all(type(value) is int and abs(value) < 2**63 for value in present):
        return "long"
    return "double" if all(isinstance(value, float) for value in present) else "string"


def _cells(columns: list[Column], node: int) -> Iterator[tuple[int, str]]:
    for number, (_, _, values) in enumerate(columns):
        if values[node] is not None and values[node] == values[node]:  # NaN is missing too
            yield number, _clean(values[node])


def _node_looks(graph: PicturedGraph) -> Iterator[tuple[float, ...]]:
    """The values of ``_NODE_LOOK`` for each node. In Gephi y grows upwards and size is a radius."""
    places, radii = graph.picture.discs_for_all_nodes(graph.details)
    lengths = (_GEPHI_UNIT * np.c_[places * [1, -1], radii]).round(2).tolist()
    coloring = graph.picture.coloring
    for row, shade in zip(lengths, coloring.shades.tolist(), strict=True):
        yield *row, *bytes.fromhex(coloring.colors[shade][1:])


def _links(graph: PicturedGraph) -> Iterator[tuple[int, int, float, float, str]]:
    """Source, target, weight, balanced weight and colour."""
    details, coloring = graph.details, graph.picture.coloring
    edges = details.edges
    if graph.backbone is not None:
        cols = edges[1] - (graph.backbone.shape[0] if details.found.bipartite else 0)
        kept = graph.backbone[edges[0], cols] > 0
        edges = edges[0][kept], edges[1][kept], edges[2][kept], edges[3][kept]
    for start in range(0, len(edges[0]), _LINKS_AT_ONCE):
        chunk: list[np.ndarray] = [x[start : start + _LINKS_AT_ONCE] for x in edges]
        colors = coloring.link_colors(coloring.shades[chunk[0]], coloring.shades[chunk[1]])
        yield from zip(*(x.tolist() for x in (*chunk, colors)), strict=True)


def _clean(value: object) -> str:
    """XML has no way to write most control characters."""
    return _NOT_XML.sub("\ufffd", str(value))


def _token(name: str) -> str:
    """GraphML's schema allows only the characters of XML names in the name of an attribute."""
    return "".join(x if _fits_a_name(x) else "_" for x in _clean(name)) or "_"


def _fits_a_name(character: str) -> bool:
    try:
        expat.ParserCreate().Parse(f"<a{character}b/>", True)
    except expat.ExpatError:
        return False
    return True


def _direction(details: GroupDetails) -> str:
    return "directed" if details.directed else "undirected"


def _graphml_lines(graph: PicturedGraph) -> Iterator[str]:
    """Gephi knows a key by its id, or else by its name, and the last value for a property wins.

    So the picture's keys have Gephi's ids and come last, and no id is "d3", its word for a label.
    """
    details = graph.details
    columns: list[Column] = [("label", "string", details.names), *_node_columns(details, _token)]
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for number, (name, kind, _) in enumerate(columns):
        yield f'<key id="a{number}" for="node" attr.name="{name}" attr.type="{kind}"/>'
    for key, kind in _NODE_LOOK.items():
        name = key
        while any(name == column[0] for column in columns):
            name = f"picture_{name}"
        yield f'<key id="{key}" for="node" attr.name="{name}" attr.type="{kind}"/>'
    for name in ("weight", "balanced_weight"):
        yield f'<key id="{name}" for="edge" attr.name="{name}" attr.type="double"/>'
    yield '<key id="color" for="edge" attr.name="color" attr.type="string"/>'
    yield f'<graph edgedefault="{_direction(details)}">'
    for node, look in enumerate(_node_looks(graph)):
        values = [(f"a{number}", _text(value)) for number, value in _cells(columns, node)]
        values += zip(_NODE_LOOK, map(str, look), strict=True)
        data = "".join(f'<data key="{key}">{value}</data>' for key, value in values)
        yield f'<node id="n{node}">{data}</node>'
    for source, target, weight, balanced, color in _links(graph):
        data = f'<data key="weight">{weight!r}</data><data key="color">{color}</data>'
        if not math.isnan(balanced):
            data += f'<data key="balanced_weight">{balanced!r}</data>'
        yield f'<edge source="n{source}" target="n{target}">{data}</edge>'
    yield "</graph></graphml>"


def _text(value: str) -> str:
    return escape(value, {"\r": "&#13;"})  # a parser would read a bare one as a line feed


def _gexf_lines(graph: PicturedGraph) -> Iterator[str]:
    details = graph.details
    columns = _node_columns(details)
    yield f'<gexf xmlns="{_GEXF}" xmlns:viz="{_GEXF}/viz" version="1.2">'
    yield f'<graph mode="static" defaultedgetype="{_direction(details)}">'
    yield '<attributes class="node">'
    for number, (name, kind, _) in enumerate(columns):
        yield f'<attribute id="d{number}" title={quoteattr(_clean(name))} type="{kind}"/>'
    yield '</attributes><attributes class="edge">'
    yield '<attribute id="balanced_weight" title="balanced_weight" type="double"/>'
    yield "</attributes><nodes>"
    for node, (x, y, size, *rgb) in enumerate(_node_looks(graph)):
        values = "".join(
            f'<attvalue for="d{number}" value={quoteattr(value)}/>'
            for number, value in _cells(columns, node)
        )
        look = f'<viz:position x="{x}" y="{y}" z="0.0"/><viz:size value="{size}"/>{_viz_color(rgb)}'
        label = quoteattr(_clean(details.names[node]))
        yield f'<node id="n{node}" label={label}><attvalues>{values}</attvalues>{look}</node>'
    yield "</nodes><edges>"
    for number, (source, target, weight, balanced, color) in enumerate(_links(graph)):
        values = f'<attvalues><attvalue for="balanced_weight" value="{balanced!r}"/></attvalues>'
        ends = f'source="n{source}" target="n{target}" weight="{weight!r}"'
        look = _viz_color(bytes.fromhex(color[1:]))
        yield f'<edge id="{number}" {ends}>{"" if math.isnan(balanced) else values}{look}</edge>'
    yield "</edges></graph></gexf>"


def _viz_color(rgb: Sequence[float]) -> str:
    return f'<viz:color r="{rgb[0]}" g="{rgb[1]}" b="{rgb[2]}"/>'


def _write(
    lines: Callable[[PicturedGraph], Iterator[str]], graph: PicturedGraph, stream: IO[bytes]
) -> None:
    stream.write(f"{_DECLARATION}\n".encode())
    stream.writelines(f"{line}\n".encode() for line in lines(graph))
