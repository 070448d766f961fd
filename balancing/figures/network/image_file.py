"""A picture of a network, with its legend, as PNG, SVG or PDF.

Lengths are in points, with y growing downwards.
"""

import io
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from balancing.core.arrays import Bools, Floats, Ints
from balancing.figures import static, theme
from balancing.figures.network.names import place_names, wrapped
from balancing.figures.network.picture import NetworkPicture

_WIDTH = 1000
_PNG_WIDTH = 3000  # pixels
_MARGIN = 45  # around a whole network, for names
_TYPE, _LEADING = 11, 1.25  # the size of the letters, and the height of a line as a multiple of it
_MOST_NAMES, _MAJOR_NAMES = 150, 30
_LISTED = 60  # categories in the legend
_WITH_ARROWS = 2500  # links in view, at most
_BATCH = 250  # links in one path; only different paths darken each other where they cross
_FADED = 0.25  # the opacity of what is not selected
_INK = "#1c2430"

Box = tuple[float, float, float, float]
"""Left, top, right and bottom, in the units of the layout."""


class ImageFile(NamedTuple):
    content: bytes
    missing_letters: str
    """Those that no installed font has. An SVG keeps them, and the others show boxes for them."""


class _Canvas(NamedTuple):
    """The discs as they lie on the page."""

    height: int
    places: Floats
    radii: Floats
    selected: Bools


def image_file(
    picture: NetworkPicture,
    format: str,
    part: Box | None = None,
    selected: Sequence[int] = (),
    is_link: bool = False,
    note: str = "",
) -> ImageFile:
    """The whole picture or a ``part`` of it. ``selected`` discs stand out, and only they are named.

    With ``is_link`` they are the two ends of a link, which is marked. The ``note`` is written
    under the legend.
    """
    canvas, coloring = _canvas(picture, part, selected), picture.coloring
    words = [*picture.scene.names, coloring.title, *(coloring.names or coloring.ends)]
    buffer = io.BytesIO()
    with static.style(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        missing = _add_fonts_for(set("".join(words)))
        figure = Figure(dpi=72)
        area = figure.add_axes((0, 0, 1, 1))
        area.set_axis_off()
        _draw_links(area, picture, canvas)
        if is_link:
            area.plot(*canvas.places[list(selected)].T, color=theme.VIOLET, linewidth=3, zorder=1.5)
        _draw_nodes(area, picture, canvas)
        frame = mpl.patches.Rectangle((0, 0), _WIDTH, canvas.height, transform=area.transData)
        for artist in (*area.lines, *area.collections):
            artist.set_clip_path(frame.get_path(), frame.get_transform())
        _draw_names(area, picture, canvas)
        height = _draw_legend(area, picture, canvas.height + _TYPE)
        for line in wrapped(note, 165):
            _write(area, 14, height, line)
            height += 1.5 * _TYPE
        area.set(xlim=(0, _WIDTH), ylim=(height, 0))
        figure.set_size_inches(_WIDTH / 72, height / 72)
        figure.savefig(buffer, format=format, dpi=72 * _PNG_WIDTH / _WIDTH)
    return ImageFile(buffer.getvalue(), missing)


def _canvas(picture: NetworkPicture, part: Box | None, selected: Sequence[int]) -> _Canvas:
    places, reach = picture.scene.layout.places, picture.radii[:, None]
    low, high, margin = (places - reach).min(axis=0), (places + reach).max(axis=0), _MARGIN
    if part is not None:
        low, high, margin = np.array(part[:2]), np.array(part[2:]), 0
    scale = float(((_WIDTH - 2 * margin) / np.maximum(high - low, 25)).min())
    height = int(scale * (high - low)[1]) + 2 * margin
    places = (places - (low + high) / 2) * scale + [_WIDTH / 2, height / 2]
    unit = min(scale, 5 * (scale / 5) ** 0.3)  # from near, the gaps grow faster than the nodes
    chosen = np.isin(np.arange(len(places)), selected) | (not len(selected))
    return _Canvas(height, places, picture.radii * unit + 0.4, chosen)


def _draw_links(area: Axes, picture: NetworkPicture, canvas: _Canvas) -> None:
    """A link inside a category takes its colour. Heavy links are wider and lie on top."""
    links, weighting = picture.scene.layout.links, picture.weighting
    ends = canvas.places[np.stack(links.coords, axis=1)]
    shown = (ends.max(axis=1) > 0).all(axis=1)
    shown &= (ends.min(axis=1) < [_WIDTH, canvas.height]).all(axis=1)
    if weighting:
        shown &= np.minimum(weighting.forward, weighting.backward) < picture.kept
    if not shown.any():
        return
    weights = (weighting.weights if weighting else links.data)[shown]
    tails, heads, ends = links.row[shown], links.col[shown], ends[shown]
    widths = 2 ** (np.log2(np.clip(weights / (weights.mean() or 1), 0.25, 16)).round() / 2)
    lengths = np.hypot(*(ends[:, 0] - ends[:, 1]).T).clip(max=canvas.height)
    coverage = max((lengths * widths).sum() / (_WIDTH * canvas.height), 1e-3)
    opacity = float(np.clip(0.16 / coverage**0.7, 0.02, 0.6))
    opacities = opacity * np.where(canvas.selected[tails] & canvas.selected[heads], 1, _FADED)
    colors = picture.coloring.link_colors(picture.shades[tails], picture.shades[heads])
    styles = np.rec.fromarrays([opacities, widths, colors])
    for style in np.unique(styles):
        (alpha, width, color), alike = style.tolist(), ends[styles == style]
        for batch in np.array_split(alike, -(-len(alike) // _BATCH)):
            x, y = np.pad(batch, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2).T
            area.plot(x, y, color=color, alpha=alpha, linewidth=width, zorder=1, snap=False)
    if weighting and picture.scene.directed and len(ends) <= _WITH_ARROWS:
        for order, a, b in ((weighting.forward, tails, heads), (weighting.backward, heads, tails)):
            runs = (order[shown] < picture.kept) & (lengths > canvas.radii[b] + 12)
            shapes = list(_arrowheads(canvas, a[runs], b[runs], 5 + widths[runs]))
            paint = mpl.colors.to_rgba_array(colors[runs], np.sqrt(opacities[runs]))
            area.add_collection(PolyCollection(shapes, facecolors=paint, linewidths=0, zorder=1))


def _arrowheads(canvas: _Canvas, tails: Ints, heads: Ints, sizes: Floats) -> Floats:
    points = canvas.places @ [1, 1j]
    along = np.exp(1j * np.angle(points[heads] - points[tails]))
    tips = points[heads] - along * (canvas.radii[heads] + 1)
    corners = tips[:, None] - (along * sizes)[:, None] * [0, 1 + 0.4j, 1 - 0.4j]
    return np.stack([corners.real, corners.imag], axis=2)


def _draw_nodes(area: Axes, picture: NetworkPicture, canvas: _Canvas) -> None:
    paint = mpl.colors.to_rgba_array(picture.coloring.colors)[picture.shades]
    paint[~canvas.selected] = 1 - _FADED * (1 - paint[~canvas.selected])
    for is_square, marker, across in ((False, "o", 2), (True, "s", 1.76)):
        discs = np.flatnonzero(
            _in_view(canvas, canvas.radii) & (picture.scene.squares == is_square)
        )
        hollow = discs[picture.hollow[discs]]
        for some, share, colors in ((discs, 1, paint[discs]), (hollow, 0.6, "white")):
            sizes = (share * across * canvas.radii[some]) ** 2
            x, y = canvas.places[some].T
            area.scatter(x, y, sizes, color=colors, marker=marker, lw=0, zorder=2)


def _in_view(canvas: _Canvas, margins: Floats) -> Bools:
    centre = np.array([_WIDTH, canvas.height]) / 2
    return (np.abs(canvas.places - centre) < centre + margins[:, None]).all(axis=1)


def _draw_names(area: Axes, picture: NetworkPicture, canvas: _Canvas) -> None:
    """The leading member of a group is named in bold, after the group's number."""
    numbers = picture.group_numbers
    leads = np.isin(np.arange(len(canvas.radii)), list(numbers))
    order = np.lexsort((-picture.scene.layout.radii, -canvas.radii.round(), ~leads))
    wanted = canvas.selected & _in_view(canvas, -canvas.radii)
    texts = {}
    for disc in order[wanted[order]][: 2 * _MOST_NAMES].tolist():
        name = picture.scene.names[disc]
        if lines := wrapped(f"{numbers[disc]}: {name}" if disc in numbers else name):
            texts[disc] = lines, "bold" if disc in numbers else "normal"
    sizes = ((disc, _size(*text)) for disc, text in texts.items())
    room = _WIDTH, canvas.height
    for disc, centre, align, anchor, leader in place_names(
        canvas.places, canvas.radii, sizes, room, major=_MAJOR_NAMES, most=_MOST_NAMES
    ):
        lines, weight = texts[disc]
        if leader is not None:
            area.plot(*leader.T, color=_INK, linewidth=0.6, dashes=(2, 2), zorder=3)
        backing = {"facecolor": "white", "alpha": 0.55, "linewidth": 0, "pad": 0}
        for line, y in zip(lines, _rows(centre[1], len(lines)), strict=True):
            _write(area, anchor, y, line, ha=align, weight=weight, bbox=backing)


def _rows(middle: float, count: int) -> Floats:
    return middle + _LEADING * _TYPE * (np.arange(count) - (count - 1) / 2)


def _draw_legend(area: Axes, picture: NetworkPicture, top: float) -> float:
    """Write the legend in as many rows as it needs. Returns where the next row would be."""
    x, y = 10.0, top
    for colors, text in _legend_entries(picture):
        step = 10 if len(colors) == 1 else 5
        for line in wrapped(text, 75):
            width = step * len(colors) + 4 + _size([line], "normal")[0]
            if x + width > _WIDTH - 10:
                x, y = 10.0, y + 1.7 * _TYPE
            for k, color in enumerate(colors):
                area.add_patch(mpl.patches.Rectangle((x + k * step, y - 5), step, 10, color=color))
            _write(area, x + step * len(colors) + 4, y, line)
            x, colors = x + width + 10, []
    return round(y + 1.5 * _TYPE)


def _legend_entries(picture: NetworkPicture) -> Iterator[tuple[Sequence[str], str]]:
    coloring, present = picture.coloring, np.unique(picture.shades)
    yield [], f"{coloring.title}:"
    if coloring.names is None:
        yield from (([], coloring.ends[0]), (coloring.colors[:-1], coloring.ends[1]))
        return
    for shade in present[:_LISTED]:
        yield [coloring.colors[shade]], coloring.names[shade]
    if len(present) > _LISTED:
        yield [], f"and {len(present) - _LISTED:,} more"


def _write(area: Axes, x: float, y: float, line: str, **style: Any) -> None:
    area.text(x, y + 0.35 * _TYPE, line, color=_INK, size=_TYPE, zorder=4, **style)


def _size(lines: list[str], weight: str) -> tuple[float, float]:
    font = FontProperties(size=_TYPE, weight=weight)
    widths = (text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines)
    return max(widths) + 3, _LEADING * _TYPE * len(lines)


def _add_fonts_for(letters: set[str]) -> str:
    """Fall back on any installed font that has letters which the usual ones lack.

    Returns the letters that none has.
    """
    missing = {ord(x) for x in letters if x.isprintable()}
    # Matplotlib's Last Resort font has a box for every letter.
    fonts = [x for x in font_manager.fontManager.ttflist if "Last Resort" not in x.name]
    families = list(mpl.rcParams["font.family"])
    for font in sorted(fonts, key=lambda x: (x.name not in families, x.name, x.weight != 400)):
        if not missing:
            break
        if found := missing & font_manager.get_font(font.fname).get_charmap().keys():
            missing -= found
            families.append(font.name)
    mpl.rcParams["font.family"] = list(dict.fromkeys(families))
    return "".join(map(chr, sorted(missing)))
