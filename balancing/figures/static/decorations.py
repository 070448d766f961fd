"""Shapes, annotations, the legend and the title."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.transforms import Transform, blended_transform_factory

from balancing.figures.static.panels import Panels
from balancing.figures.static.spec import POINTS, Spec, choose, colour, line_style
from balancing.figures.static.text import font_style, plain
from balancing.figures.static.traces import LegendEntry


def add_shape(panels: Panels, shape: Spec) -> list[LegendEntry]:
    is_line = choose({"line": True, "rect": False}, shape.get("type", "rect"), "shape")
    xref, yref = shape.get("xref", "x"), shape.get("yref", "y")
    area = panels.containing(xref, yref)
    x, y = [shape["x0"], shape["x1"]], [shape["y0"], shape["y1"]]
    opacity = shape.get("opacity", 1)
    line = line_style(shape.get("line", {}), "#888888", opacity)
    where: Spec = {
        "transform": _transform(area, xref, yref),
        "zorder": 0.8 if shape.get("layer") == "below" else 3.5,
    }
    handle: Line2D | Patch
    if is_line:
        area.add_artist(Line2D(x, y, **line, **where))
        handle = Line2D([], [], **line)
    else:
        line["edgecolor"] = line.pop("color")
        line["facecolor"] = colour(shape.get("fillcolor", "rgba(0,0,0,0)"), opacity)
        area.add_artist(Rectangle((x[0], y[0]), x[1] - x[0], y[1] - y[0], **line, **where))
        handle = Patch(**line)
    # As in Plotly, a shape widens an automatic range.
    area.update_datalim(np.c_[x, y], updatex=_is_data(xref), updatey=_is_data(yref))
    return [LegendEntry(shape, handle)] if shape.get("showlegend") else []


def add_annotation(panels: Panels, note: Spec) -> None:
    xref, yref = note.get("xref", "x"), note.get("yref", "y")
    area = panels.containing(xref, yref)
    x, y = _coordinate(panels, xref, note.get("x")), _coordinate(panels, yref, note.get("y"))
    if xref == yref == "paper":
        area, x, y = panels.nearest(x, y)
    style = font_style(note.get("font", {}))
    offset = np.array([note.get("xshift", 0), note.get("yshift", 0)], dtype=float)
    arrow = note.get("showarrow", True)
    if arrow:
        offset += note.get("ax", -10), -note.get("ay", -30)
        paint = colour(note.get("arrowcolor", "#888888"))
        style["arrowprops"] = {
            "arrowstyle": "->",
            "color": paint,
            "linewidth": note.get("arrowwidth", 1.5) * POINTS,
            "shrinkB": note.get("standoff", 0) * POINTS,
        }
        style["bbox"] = {"facecolor": area.get_facecolor(), "linewidth": 0, "pad": 1}
    if "bgcolor" in note:
        style["bbox"] = {"facecolor": colour(note["bgcolor"]), "linewidth": 0, "pad": 1}
    area.update_datalim([(x, y)], updatex=_is_data(xref), updatey=_is_data(yref))
    area.annotate(
        plain(note.get("text", "")),
        (x, y),
        tuple(offset * POINTS),
        xycoords=_transform(area, xref, yref),
        textcoords="offset points",
        ha=_anchor(note.get("xanchor"), x, _is_data(xref) or arrow, ("left", "right")),
        va=_anchor(note.get("yanchor"), y, _is_data(yref) or arrow, ("bottom", "top")),
        multialignment=note.get("align", "center"),
        rotation=-note.get("textangle", 0),
        alpha=note.get("opacity"),
        zorder=4,
        **style,
    )


def add_legend(canvas: Figure, entries: list[LegendEntry], layout: Spec) -> None:
    """Put a horizontal legend below the plot and any other to its right, so it covers no data."""
    entries = [entry for entry in entries if entry.spec.get("showlegend", True)]
    asked = len(entries) > 1 or any(entry.spec.get("showlegend") for entry in entries)
    if not entries or not layout.get("showlegend", asked):
        return
    entries.sort(key=lambda entry: entry.spec.get("legendrank", 1000))
    labels = [plain(entry.spec.get("name", f"trace {i}")) for i, entry in enumerate(entries)]
    labels = [textwrap.fill(label, 45) for label in labels]
    legend = layout.get("legend", {})
    place: Spec = {"loc": "outside right upper", "ncols": 1 + len(labels) // 20}
    if legend.get("orientation") == "h":
        letters_across = int(canvas.get_figwidth() * 11)
        columns = max(1, letters_across // (max(map(len, labels)) + 6))
        one_line = sum(len(label) + 6 for label in labels) <= letters_across
        place = {"loc": "outside lower center", "ncols": len(labels) if one_line else columns}
    title = plain(legend.get("title", {}).get("text", ""))
    handles = [entry.handle for entry in entries]
    drawn = canvas.legend(handles, labels, title=title or None, handlelength=2.8, **place)
    for text in drawn.get_texts():
        text.set(**font_style(legend.get("font", {})))


def add_title(canvas: Figure, layout: Spec) -> None:
    title = layout.get("title", {})
    lines = [plain(part["text"]) for part in (title, title.get("subtitle", {})) if part.get("text")]
    if lines:
        canvas.suptitle("\n".join(lines), **font_style(title.get("font", {})))


def _is_data(ref: str) -> bool:
    return ref != "paper" and not ref.endswith("domain")


def _transform(area: Axes, xref: str, yref: str) -> Transform:
    x, y = (area.transData if _is_data(ref) else area.transAxes for ref in (xref, yref))
    return blended_transform_factory(x, y)


def _coordinate(panels: Panels, ref: str, value: Any) -> float:
    """An annotation's position. On a log axis Plotly gives it, unlike a shape's, as an exponent."""
    if not _is_data(ref):
        return 0.5 if value is None else value
    position = panels.positions(ref, [value])[0] if isinstance(value, str) else value
    return 10.0**position if panels.is_log(ref) else position


def _anchor(given: str | None, at: float, centred: bool, ends: tuple[str, str]) -> str:
    if given in ends:
        return given
    if centred or given in ("center", "middle") or 1 / 3 <= at <= 2 / 3:
        return "center"
    return ends[at > 0.5]
