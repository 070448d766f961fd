"""One Matplotlib axes for each pair of Plotly axes: placement, scales, ranges and ticks."""

import math
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.figure import Figure

from balancing.figures.static.spec import (
    Spec,
    array,
    cannot_draw,
    choose,
    colour,
    numbers,
)
from balancing.figures.static.text import Numbers, font_style, formatted, plain

_MOST_CATEGORY_TICKS = 40
_TICK_MODES = ("auto", "linear", "array")


class Panels:
    """The plotting areas of a figure. Axes go by Plotly's names: "x", "y", "x2" and so on."""

    def __init__(self, canvas: Figure, traces: list[Spec], layout: Spec) -> None:
        self.canvas = canvas
        self._layout = layout
        self._categories: dict[str, dict[str, int]] = {}
        pairs = list(dict.fromkeys(map(_pair, traces))) or [("x", "y")]
        columns, rows = (sorted({self._domain(pair[i]) for pair in pairs}) for i in (0, 1))
        rows.reverse()
        grid = canvas.add_gridspec(
            len(rows),
            len(columns),
            width_ratios=[end - start for start, end in columns],
            height_ratios=[end - start for start, end in rows],
        )
        self.areas: dict[tuple[str, str], Axes] = {}
        for x, y in pairs:
            area = canvas.add_subplot(
                grid[rows.index(self._domain(y)), columns.index(self._domain(x))]
            )
            self.areas[x, y] = area
            if self.is_log(x):
                area.set_xscale("log", nonpositive="mask")
            if self.is_log(y):
                area.set_yscale("log", nonpositive="mask")
        self._share_ranges()

    def axis(self, name: str) -> Spec:
        return self._layout.get(f"{name[0]}axis{name[1:]}", {})

    def is_log(self, name: str) -> bool:
        scales = {"-": False, "linear": False, "category": False, "log": True}
        return choose(scales, self.axis(name).get("type", "-"), "axis type")

    def of(self, trace: Spec) -> Axes:
        return self.areas[_pair(trace)]

    def containing(self, x: str, y: str) -> Axes:
        """The area that a shape or an annotation refers to; "paper" matches any."""
        x, y = x.split()[0], y.split()[0]
        for pair, area in self.areas.items():
            if x in (pair[0], "paper") and y in (pair[1], "paper"):
                return area
        raise cannot_draw(f"on the axes {x}, {y}, which hold no trace,")

    def nearest(self, x: float, y: float) -> tuple[Axes, float, float]:
        """The area closest to a point of the whole plot, and the point in fractions of it."""
        places = []
        for pair, area in self.areas.items():
            (left, right), (bottom, top) = map(self._domain, pair)
            distance = max(left - x, x - right, 0) + max(bottom - y, y - top, 0)
            places.append(
                (distance, area, (x - left) / (right - left), (y - bottom) / (top - bottom))
            )
        return min(places, key=lambda place: place[0])[1:]

    def positions(self, name: str, values: Any) -> np.ndarray:
        """Values as coordinates. Categories are numbered as they first appear."""
        axis, items = self.axis(name), array(values)
        is_text = items.dtype.kind in "OU" and any(isinstance(item, str) for item in items)
        if not is_text and axis.get("type") != "category":
            return numbers(items)
        first = {str(item): i for i, item in enumerate(axis.get("categoryarray", ()))}
        known = self._categories.setdefault(name, first)
        return np.array([known.setdefault(str(item), len(known)) for item in items], dtype=float)

    def finish(self) -> None:
        """Set ranges and ticks, once everything that widens an automatic range is drawn."""
        for (x, y), area in self.areas.items():
            area.autoscale_view()
            for name, axis, limits in (
                (x, area.xaxis, area.set_xlim),
                (y, area.yaxis, area.set_ylim),
            ):
                limits(*self._range(name, *sorted(axis.get_view_interval())))
                self._ticks(name, axis)
                self._style_axis(name, axis)
            if self.axis(y).get("scaleanchor") or self.axis(x).get("scaleanchor"):
                area.set_aspect(
                    self.axis(y).get("scaleratio", 1) / self.axis(x).get("scaleratio", 1)
                )
            framed = self.axis(x).get("mirror") or self.axis(y).get("mirror")
            area.spines[["top", "right"]].set_visible(bool(framed))
            for spec, sides in (self.axis(x), ["bottom", "top"]), (self.axis(y), ["left", "right"]):
                shown = spec.get("visible", True) and spec.get("showline", True)
                area.spines[sides[0]].set_visible(shown)
                if "linecolor" in spec:
                    area.spines[sides].set_color(colour(spec["linecolor"]))

    def _domain(self, name: str) -> tuple[float, float]:
        start, end = self.axis(name).get("domain", (0, 1))
        return start, end

    def _share_ranges(self) -> None:
        leaders: dict[str, Axes] = {}
        for pair, area in self.areas.items():
            for name, share in zip(pair, (area.sharex, area.sharey), strict=True):
                leader = leaders.setdefault(self.axis(name).get("matches", name), area)
                if leader is not area:
                    share(leader)

    def _range(self, name: str, low: float, high: float) -> tuple[float, float]:
        axis = self.axis(self.axis(name).get("matches", name))
        if axis.get("rangemode") == "tozero" and not self.is_log(name):
            low, high = min(low, 0), max(high, 0)
        ends = [high, low] if axis.get("autorange") == "reversed" else [low, high]
        if axis.get("autorange") not in (True, "reversed"):
            for i, end in enumerate(axis.get("range", ())):
                if end is not None:
                    ends[i] = 10.0 ** min(end, 308) if self.is_log(name) else end
        return ends[0], ends[1]

    def _ticks(self, name: str, axis: Axis) -> None:
        spec, log = self.axis(name), self.is_log(name)
        axis.set_minor_locator(ticker.NullLocator())
        axis.set_major_formatter(Numbers(log=log))
        if pattern := spec.get("tickformat"):
            axis.set_major_formatter(lambda value, _: formatted(value, pattern))
        mode = "array" if "tickvals" in spec else "linear" if "dtick" in spec else "auto"
        mode = choose({x: x for x in _TICK_MODES}, spec.get("tickmode", mode), "tick mode")
        step = spec.get("dtick", 1) if mode == "linear" else None
        if mode == "array" and "tickvals" in spec:
            at = self.positions(name, spec["tickvals"])
            if "ticktext" in spec:
                _name_ticks(axis, at, array(spec["ticktext"]))
            else:
                axis.set_ticks(at)
        elif name in self._categories:
            names = np.array(list(self._categories[name]))
            step = step or math.ceil(len(names) / (spec.get("nticks") or _MOST_CATEGORY_TICKS))
            at = np.arange(int(spec.get("tick0", 0)), len(names), max(1, int(step)))
            _name_ticks(axis, at, names[at])
        elif log:
            axis.set_major_locator(_log_locator(axis, step, spec))
        elif step:
            axis.set_major_locator(ticker.MultipleLocator(step, spec.get("tick0", 0)))
        else:
            whole = spec.get("tickformat", "").endswith("d")
            most: Any = spec.get("nticks") or "auto"
            axis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole))

    def _style_axis(self, name: str, axis: Axis) -> None:
        spec = self.axis(name)
        title = spec.get("title", {})
        axis.set_label_text(plain(title.get("text", "")), **font_style(title.get("font", {})))
        if spec.get("side") in ("top", "right"):
            axis.set_ticks_position(spec["side"])  # type: ignore[attr-defined]
            axis.set_label_position(spec["side"])
        if isinstance(spec.get("tickangle"), int | float):
            axis.set_tick_params(labelrotation=-spec["tickangle"])
        if not spec.get("showticklabels", True):
            axis.set_tick_params(label1On=False, label2On=False, length=0)
        if spec.get("zeroline") and not self.is_log(name):
            rule = axis.axes.axvline if name[0] == "x" else axis.axes.axhline
            rule(0, color="#666666", linewidth=0.8, zorder=1.2)
        font = font_style(spec.get("tickfont", {}))
        for key, keyword in ("color", "labelcolor"), ("fontsize", "labelsize"):
            if key in font:
                axis.set_tick_params(**{keyword: font[key]})
        if "gridcolor" in spec:
            *rgb, alpha = colour(spec["gridcolor"])
            axis.set_tick_params(grid_color=rgb, grid_alpha=alpha)
        axis.grid(spec.get("showgrid", name not in self._categories))
        axis.set_visible(spec.get("visible", True))


def _pair(trace: Spec) -> tuple[str, str]:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def _name_ticks(axis: Axis, positions: np.ndarray, texts: np.ndarray) -> None:
    """Put text at the ticks, slanted along the bottom if it would overlap."""
    labels = [plain(text) for text in texts]
    crowded = isinstance(axis, XAxis) and len(labels) * max(map(len, labels), default=0) > 45
    slant: Spec = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
    axis.set_ticks(positions, labels, **slant)


def _log_locator(axis: Axis, step: float | str | None, spec: Spec) -> ticker.Locator:
    """Ticks every ``step`` decades, or within each decade for Plotly's "D1" and "D2"."""
    low, high = sorted(np.log10(axis.get_view_interval()))
    most = spec.get("nticks")
    if isinstance(step, str):
        within = choose({"D1": tuple(range(1, 10)), "D2": (1, 2, 5)}, step, "tick step")
        return ticker.LogLocator(subs=within)
    if most and not step and high - low >= 1:
        step = math.ceil((high - low) / most)
    if step:
        first = spec.get("tick0", 0)
        counts = np.arange(math.ceil((low - first) / step), math.floor((high - first) / step) + 1)
        return ticker.FixedLocator(list(10.0 ** (first + step * counts)))
    if high - low < 0.7:
        return ticker.MaxNLocator(most or 5, steps=[1, 2, 5, 10])
    return ticker.LogLocator(subs=(1, 2, 5) if high - low < 2.5 else (1,))
