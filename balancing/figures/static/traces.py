"""Scatter, heatmap and bar traces."""

import itertools
import re
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from balancing.figures.static.panels import Panels
from balancing.figures.static.spec import (
    POINTS,
    Spec,
    array,
    cannot_draw,
    choose,
    colour,
    colour_map,
    is_array,
    line_style,
    numbers,
    per_point,
)
from balancing.figures.static.text import Numbers, font_style, formatted, plain

_SYMBOLS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "cross": "P",
    "x": "X",
    "star": "*",
    "pentagon": "p",
    "hexagon": "h",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
}
_STEPS = {"linear": "default", "hv": "steps-post", "vh": "steps-pre", "hvh": "steps-mid"}
_DEFAULT_COLOUR = "#0072b2"
_OWN_COLOUR = "colorway colour"  # the key under which a trace gets its turn of the colorway
_MOST_VECTOR_POINTS = 20_000  # more are embedded as a picture, which viewers can still open


class LegendEntry(NamedTuple):
    spec: Spec
    handle: Artist


def draw_traces(panels: Panels, traces: list[Spec], layout: Spec) -> list[LegendEntry]:
    entries = []
    colours = itertools.cycle(layout.get("colorway", [_DEFAULT_COLOUR]))
    traces = [{**trace, _OWN_COLOUR: next(colours)} for trace in traces]
    bars = [trace for trace in traces if trace["type"] == "bar"]
    if bars:
        entries += _bars(panels, bars, layout)
    drawers = {"scatter": _scatter, "scattergl": _scatter, "heatmap": _heatmap}
    for depth, trace in enumerate(traces):
        if trace["type"] != "bar":
            draw = choose(drawers, trace["type"], "trace type")
            entries += draw(panels, trace, 2 + (trace.get("zorder", 0) + depth / len(traces)) / 100)
    return entries


def _scatter(panels: Panels, trace: Spec, depth: float) -> list[LegendEntry]:
    area, line, marker = panels.of(trace), trace.get("line", {}), trace.get("marker", {})
    y = panels.positions(trace.get("yaxis", "y"), trace.get("y", ()))
    steps = trace.get("x0", 0) + trace.get("dx", 1) * np.arange(len(y))
    x = panels.positions(trace.get("xaxis", "x"), trace.get("x", steps))
    mode = trace.get("mode", "lines+markers" if len(y) < 20 else "lines")
    opacity, own = trace.get("opacity", 1), marker.get("color")
    base = line.get("color", own if isinstance(own, str) else trace[_OWN_COLOUR])
    common: Spec = {"zorder": depth, "rasterized": len(y) > _MOST_VECTOR_POINTS}
    sample: Spec = {"linestyle": "none"}
    if (fill := trace.get("fill", "none")) != "none":
        paint = colour(trace["fillcolor"], opacity) if "fillcolor" in trace else colour(base, 0.5)
        fills = {"toself": area.fill, "tozeroy": area.fill_between}
        choose(fills, fill, "fill")(x, y, facecolor=paint, linewidth=0, **common)
        sample |= {"marker": "s", "markerfacecolor": paint, "markeredgewidth": 0, "markersize": 9}
    if "lines" in mode:
        sample |= line_style(line, base, opacity)
        drawstyle = choose(_STEPS, line.get("shape", "linear"), "line shape")
        area.plot(x, y, drawstyle=drawstyle, **line_style(line, base, opacity), **common)
    if "markers" in mode:
        sample |= _markers(area, x, y, {"color": base, **marker}, opacity, common)
    if "text" in mode:
        _point_labels(area, x, y, trace)
    return [LegendEntry(trace, Line2D([], [], **sample))] if len(y) else []


def _markers(
    area: Axes, x: np.ndarray, y: np.ndarray, marker: Spec, opacity: float, common: Spec
) -> Spec:
    """Draw the markers, and return the style of the first for the legend."""
    count, outline = len(x), marker.get("line", {})
    faces = _paints(area, marker, count, opacity)
    edges = _paints(area, {"color": outline.get("color", "#444444")}, count, opacity)
    sizes = numbers(per_point(marker.get("size", 6), count)) * POINTS
    widths = numbers(per_point(outline.get("width", 0), count)) * POINTS
    symbols = np.array(per_point(marker.get("symbol", "circle"), count))
    sample: Spec = {}
    for symbol in dict.fromkeys(symbols.tolist()):
        shape = choose(_SYMBOLS, str(symbol).removesuffix("-open"), "marker symbol")
        these = symbols == symbol
        face, edge, width = faces[these], edges[these], widths[these]
        if symbol.endswith("-open"):
            face, edge, width = face * 0, face, np.maximum(width, POINTS)
        style = {"facecolors": face, "edgecolors": edge, "linewidths": width, **common}
        area.scatter(x[these], y[these], s=sizes[these] ** 2, marker=shape, **style)
        sample = sample or {
            "marker": shape,
            "markersize": min(sizes[these][0], 9),
            "markerfacecolor": face[0],
            "markeredgecolor": edge[0],
            "markeredgewidth": width[0],
        }
    return sample


def _paints(area: Axes, marker: Spec, count: int, opacity: float) -> np.ndarray:
    """One RGBA row a point, from a colour, a list of colours or values on a colour scale."""
    given = marker["color"]
    if count and is_array(given) and array(given).dtype.kind in "iuf":
        scale = ScalarMappable(
            Normalize(marker.get("cmin"), marker.get("cmax")), colour_map(marker)
        )
        paints = scale.to_rgba(numbers(given))
        if marker.get("showscale", "colorbar" in marker):
            _colour_bar(area, scale, marker.get("colorbar", {}))
    else:
        names = per_point(given, count)
        known = {name: colour(name) for name in set(names)}
        paints = np.array([known[name] for name in names]).reshape(count, 4)
    paints[:, 3] *= opacity * numbers(marker.get("opacity", 1))
    return paints


def _point_labels(area: Axes, x: np.ndarray, y: np.ndarray, trace: Spec) -> None:
    texts = per_point(trace.get("text", ""), len(x))
    places = per_point(trace.get("textposition", "middle center"), len(x))
    style = font_style(trace.get("textfont", {}))
    area.update_datalim(np.c_[x, y])
    for point, text, place in zip(zip(x, y, strict=True), texts, places, strict=False):
        level, side = place.split()
        dy, va = {"top": (5, "bottom"), "middle": (0, "center"), "bottom": (-5, "top")}[level]
        dx, ha = {"left": (-5, "right"), "center": (0, "center"), "right": (5, "left")}[side]
        if text not in (None, ""):
            area.annotate(
                plain(text), point, (dx, dy), textcoords="offset points", ha=ha, va=va, **style
            )


def _heatmap(panels: Panels, trace: Spec, _depth: float) -> list[LegendEntry]:
    area, z = panels.of(trace), np.ma.masked_invalid(numbers(trace.get("z", ())))
    if z.size == 0:
        return []
    x, y = _cell_edges(panels, trace, "x", z.shape[1]), _cell_edges(panels, trace, "y", z.shape[0])
    low, high = trace.get("zmin"), trace.get("zmax")
    if "zmid" in trace and low is None:
        reach = np.abs(z - trace["zmid"]).max()
        low, high = trace["zmid"] - reach, trace["zmid"] + reach
    scale = ScalarMappable(Normalize(low, high), colour_map(trace))
    scale.norm.autoscale_None(z)
    style: Spec = {"norm": scale.norm, "cmap": scale.cmap, "alpha": trace.get("opacity")}
    if gap := max(trace.get("xgap", 0), trace.get("ygap", 0)):
        style |= {"edgecolors": area.get_facecolor(), "linewidth": gap * POINTS}
    area.pcolormesh(x, y, z, rasterized=z.size > 400, zorder=1, **style)
    if trace.get("showscale", True):
        _colour_bar(area, scale, trace.get("colorbar", {}))
    if "texttemplate" in trace:
        _cell_labels(area, trace, z, (x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2, scale)
    return []


def _cell_edges(panels: Panels, trace: Spec, letter: str, count: int) -> np.ndarray:
    step = trace.get(f"d{letter}", 1)
    centres = trace.get(letter, trace.get(f"{letter}0", 0) + step * np.arange(count))
    at = panels.positions(trace.get(f"{letter}axis", letter), centres)
    if len(at) == count + 1:
        return at
    if count == 1:
        return at[0] + np.array([-0.5, 0.5]) * step
    middles = (at[1:] + at[:-1]) / 2
    return np.r_[2 * at[0] - middles[0], middles, 2 * at[-1] - middles[-1]]


def _cell_labels(
    area: Axes, trace: Spec, z: Any, x: np.ndarray, y: np.ndarray, scale: ScalarMappable
) -> None:
    texts = array(trace["text"]) if "text" in trace else np.full(z.shape, "")
    for (i, j), value in np.ndenumerate(z.filled(np.nan)):
        text = _filled(trace["texttemplate"], {"z": value, "text": texts[i, j]})
        *rgb, alpha = scale.to_rgba(value)
        darkness = alpha * (1 - np.dot(rgb, (0.299, 0.587, 0.114)))
        style: Spec = {"color": "white"} if darkness > 0.5 else {}
        style |= font_style(trace.get("textfont", {}))
        area.text(x[j], y[i], text, ha="center", va="center", **style)


def _filled(template: str, values: Spec) -> str:
    def field(match: re.Match[str]) -> str:
        value = choose(values, match[1], "text field")
        if value is None or isinstance(value, str):
            return value or ""
        return "" if np.isnan(value) else formatted(value, match[2] or "g")

    return plain(re.sub(r"%\{([^:}]+)(?::([^}]*))?\}", field, template))


def _colour_bar(area: Axes, scale: ScalarMappable, spec: Spec) -> None:
    bar = area.figure.colorbar(scale, ax=area, format=Numbers(), fraction=0.05, pad=0.03)
    bar.set_label(plain(spec.get("title", {}).get("text", "")))
    if "tickvals" in spec:
        ticks, (low, high) = numbers(spec["tickvals"]), bar.ax.get_ylim()
        shown = (low <= ticks) & (ticks <= high)
        labels = [plain(t) for t in array(spec["ticktext"])[shown]] if "ticktext" in spec else None
        bar.set_ticks(ticks[shown].tolist(), labels=labels)


def _bars(panels: Panels, traces: list[Spec], layout: Spec) -> list[LegendEntry]:
    grouped = choose({"group": True, "overlay": False}, layout.get("barmode", "group"), "bar mode")
    entries = []
    for trace in traces:
        area, marker = panels.of(trace), {"color": trace[_OWN_COLOUR], **trace.get("marker", {})}
        across, along = ("y", "x") if trace.get("orientation") == "h" else ("x", "y")
        lengths = numbers(trace.get(along, ()))
        name = trace.get(f"{across}axis", across)
        if panels.is_log(name):
            raise cannot_draw("bars along a logarithmic axis")
        at = panels.positions(name, trace.get(across, np.arange(len(lengths))))
        group = [id(other) for other in traces if panels.of(other) is area] if grouped else []
        slot, slots = (group.index(id(trace)), len(group)) if group else (0, 1)
        spacing = min(np.diff(np.unique(at)), default=1)
        width = spacing * (1 - layout.get("bargap", 0.2)) / slots
        paints = _paints(area, marker, len(at), trace.get("opacity", 1))
        draw = area.barh if across == "y" else area.bar
        at = at + (slot - (slots - 1) / 2) * width
        look: Spec = {"color": paints, "edgecolor": "white" if "base" in trace else "none"}
        base = numbers(trace.get("base", 0))
        drawn = draw(at, lengths, trace.get("width", width), base, zorder=1.5, **look)
        if ("text" in trace or "texttemplate" in trace) and trace.get("textposition") != "none":
            template = trace.get("texttemplate", "%{text}")
            pairs = zip(per_point(trace.get("text"), len(at)), lengths, strict=True)
            labels = [_filled(template, {"text": text, along: size}) for text, size in pairs]
            area.bar_label(drawn, labels, padding=2, **font_style(trace.get("textfont", {})))
        entries += [LegendEntry(trace, Patch(color=paints[0]))] if len(at) else []
    return entries
