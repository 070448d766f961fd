"""Which of Plotly's properties the redrawn figure shows, and which of a figure's it leaves out.

A property is named by its path, such as ``title.font.size``. One that is not listed here counts as
left out, so a property that Plotly adds later is reported too.
"""

import re
from collections.abc import Container, Iterator
from typing import Any

from balancing.figures.static.spec import Spec, cannot_draw
from balancing.figures.static.text import has_styled_part, installed_fonts


def _paths(plain: str, fonts: str = "") -> frozenset[str]:
    parts = ("color", "family", "size", "style", "weight")
    return frozenset([*plain.split(), *(f"{font}.{x}" for font in fonts.split() for x in parts)])


_TRACE = "type x y xaxis yaxis name visible opacity showlegend legendrank "
_SCALE = "colorscale reversescale showscale colorbar.title.text colorbar.tickvals colorbar.ticktext"
_MARKER = " ".join(f"marker.{path}" for path in f"color opacity cmin cmax {_SCALE}".split())

DRAWN = {
    "layout": _paths(
        """width height paper_bgcolor plot_bgcolor colorway barmode bargap showlegend title.text
        title.subtitle.text legend.orientation legend.title.text""",
        fonts="font title.font legend.font",
    ),
    "axis": _paths(
        """type visible domain matches range autorange rangemode scaleanchor scaleratio side mirror
        categoryarray title.text showticklabels tickmode tickvals ticktext tick0 dtick nticks
        tickformat tickangle tickfont.color tickfont.size showgrid gridcolor showline linecolor
        zeroline""",
        fonts="title.font",
    ),
    "scatter": _paths(
        f"""{_TRACE} {_MARKER} x0 dx mode fill fillcolor zorder text textposition line.color
        line.width line.dash line.shape marker.size marker.symbol marker.line.color
        marker.line.width""",
        fonts="textfont",
    ),
    "heatmap": _paths(
        f"{_TRACE} {_SCALE} z x0 dx y0 dy zmin zmax zmid xgap ygap text texttemplate", "textfont"
    ),
    "bar": _paths(f"{_TRACE} {_MARKER} base orientation width text texttemplate", "textfont"),
    "shape": _paths(
        """type visible x0 x1 y0 y1 xref yref line.color line.width line.dash fillcolor opacity
        layer name showlegend legendrank"""
    ),
    "annotation": _paths(
        """text visible x y xref yref xanchor yanchor xshift yshift align textangle opacity bgcolor
        showarrow ax ay arrowcolor arrowwidth standoff name""",
        fonts="font",
    ),
}

# The file looks right for these values only. Matplotlib does its own spacing, so the margins and
# the legend's place may only be as tight as it makes them.
_ONLY: dict[str, Container[Any]] = {
    **dict.fromkeys(("margin.l", "margin.r", "margin.b"), range(11)),
    "margin.t": range(31),  # with room for a title
    "legend.x": [0],
    "legend.y": [1],
    "legend.yanchor": ["bottom"],
    "legend.traceorder": ["normal"],
    "automargin": [True],
    "autorange": [True, False, "reversed"],
    "rangemode": ["normal", "tozero"],
    "constrain": ["domain"],
    "exponentformat": ["power"],
    "minexponent": [2, 3],
    "minorloglabels": ["complete"],
    "cliponaxis": [False],
    "zsmooth": [False],
    "colorbar.title.side": ["right"],
    "colorbar.thickness": range(10, 21),
    "colorbar.outlinewidth": [0, 1],
}
_COLOURED = ("line", "marker")
_BAR_TEXT = ("outside", "none")
_ON_SCREEN_ONLY = re.compile(
    r"hover|spike|revision|^(un)?select|^(autosize|clickmode|dragmode|modebar|transition|fixedrange"
    r"|m..allowed|customdata|ids|meta|uid|legendgroup|anchor)\b"
)
# Without these the data would stand in the wrong place, which a warning cannot make up for.
_MOVES_DATA = re.compile(r"^(stackgroup|barnorm|overlaying|rangebreaks|transpose|[xy]period)\b")
_AXIS = re.compile(r"[xy]axis\d*")
# The parts of a template that bear on plain axes. The rest styles maps, 3D scenes and the like.
_TEMPLATE_PARTS = re.compile(
    r"font|title|legend|margin|showlegend|width|height|bar\w+|[xy]axis\d*|annotation\w+|shape\w+"
    r"|images|colorway|paper_bgcolor|plot_bgcolor"
)


def with_template(layout: Spec) -> Spec:
    """The layout, with its template's values wherever it has none of its own."""
    defaults = layout.get("template", {}).get("layout", {})
    parts = {key: value for key, value in defaults.items() if _TEMPLATE_PARTS.fullmatch(key)}
    for key in filter(_AXIS.fullmatch, layout):
        parts.setdefault(key, defaults.get(key[:5], {}))
    return _merged(parts, {key: value for key, value in layout.items() if key != "template"})


def left_out(traces: list[Spec], layout: Spec) -> list[str]:
    """The names of the properties that are set, but would not show in the file."""
    own = list(_left_out_of_layout({k: v for k, v in layout.items() if k != "template"}))
    for trace in traces:
        kind = trace["type"].removesuffix("gl")
        own += _undrawn(trace, kind, f"{kind}.") if kind in DRAWN else []
    styled = set(layout.get("template", {}).get("data", {}))
    from_template = set(_left_out_of_layout(with_template(layout))) - set(own)
    if from_template or styled & {trace["type"] for trace in traces}:
        own.append("parts of the template (its colours and fonts are drawn)")
    return list(dict.fromkeys(own))


def overridden(traces: list[Spec], layout: Spec) -> Iterator[str]:
    """A sentence on each setting that one of the figure's own outranks, as it does on screen."""
    for name in filter(_AXIS.fullmatch, layout):
        axis = layout[name]
        is_fixed = "tickvals" in axis or "dtick" in axis
        if "nticks" in axis and is_fixed and axis.get("tickmode") != "auto":
            yield f'{name}.nticks has no effect, as the ticks are fixed. Set tickmode="auto" too.'
    takes_colorway = (
        trace["type"] != "heatmap" and not any("color" in trace.get(x, {}) for x in _COLOURED)
        for trace in traces
    )
    if "colorway" in layout and not any(takes_colorway):
        yield "colorway has no effect, as each trace has its own colour. Use update_traces."


def _left_out_of_layout(layout: Spec) -> Iterator[str]:
    for key, value in layout.items():
        if _AXIS.fullmatch(key):
            yield from _undrawn(value, "axis", f"{key}.")
            is_alone = not any(other != key and other.startswith(key[:5]) for other in layout)
            if is_alone and list(value.get("domain", (0, 1))) != [0, 1]:
                yield f"{key}.domain"  # it only shares out the space among subplots
        elif key in ("shapes", "annotations"):
            for item in value:
                yield from _undrawn(item, key[:-1], f"{key}.")
        else:
            yield from _undrawn({key: value}, "layout", "")


def _undrawn(spec: Spec, kind: str, prefix: str) -> Iterator[str]:
    for path, value in _leaves(spec):
        if _MOVES_DATA.match(path):
            raise cannot_draw(prefix + path)
        if _ON_SCREEN_ONLY.search(path):
            continue
        allowed = _BAR_TEXT if (kind, path) == ("bar", "textposition") else _ONLY.get(path)
        if not (path in DRAWN[kind] if allowed is None else _is_among(value, allowed)):
            yield prefix + path
        elif path.endswith("family") and not installed_fonts(value):
            yield f"{prefix}{path} ({value} is not installed)"
        elif path.endswith(("text", "name", "template")) and has_styled_part(value):
            yield f"the styling within {prefix}{path}"


def _is_among(value: Any, allowed: Container[Any]) -> bool:
    return isinstance(value, str | int | float) and value in allowed


def _leaves(spec: Spec, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in spec.items():
        if isinstance(value, dict) and "bdata" not in value:  # that would be an array
            yield from _leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _merged(defaults: Spec, own: Spec) -> Spec:
    nested = {
        key: _merged(defaults[key], value)
        for key, value in own.items()
        if isinstance(value, dict) and isinstance(defaults.get(key), dict)
    }
    return defaults | own | nested
