"""Fonts, number formats, and Plotly's HTML tags as Unicode, which avoids Matplotlib's mathtext."""

import functools
import html
import math
import re
from collections.abc import Sequence

from matplotlib import font_manager, ticker

from balancing.figures.static.spec import POINTS, Spec, array, cannot_draw, colour, is_array
from balancing.figures.text import scientific

_RAISED = dict(zip("0123456789+-−=()niTklℓ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱᵀᵏˡˡ", strict=True))
_LOWERED = dict(
    zip("0123456789+-−=()aehijklℓmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎ₐₑₕᵢⱼₖₗₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True)
)
_SCRIPT = re.compile(r"<(sup|sub)>(.*?)</\1>")
_STYLE_TAG = re.compile(r"</?(?:b|i|em|strong|span)(?:\s[^>]*)?>")
_NOT_IN_XML = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")

# Matplotlib ships the first. The others, where installed, add East Asian scripts.
_FONTS = (
    "DejaVu Sans",
    "Noto Sans CJK SC",
    "Noto Sans CJK JP",
    "Microsoft YaHei",
    "Malgun Gothic",
    "Arial Unicode MS",
)
_GENERIC_FONTS = {"serif", "sans-serif", "monospace", "cursive", "fantasy"}


@functools.cache
def _fonts_by_lower_name() -> dict[str, str]:
    names = {font.name for font in font_manager.fontManager.ttflist} | _GENERIC_FONTS
    return {name.lower(): name for name in names}


def installed_fonts(css_families: str) -> list[str]:
    """Those of a list such as "Georgia, serif" that this machine has."""
    wanted = (name.strip(" \"'").lower() for name in css_families.split(","))
    return [font for name in wanted if (font := _fonts_by_lower_name().get(name))]


def font_families(css_families: str = "") -> list[str]:
    """The fonts asked for, and then others for the letters that those lack."""
    return installed_fonts(", ".join([css_families, *_FONTS, "sans-serif"]))


def has_styled_part(markup: object) -> bool:
    """Whether a text, or one of an array of them, has bold, italic or coloured words."""
    texts = array(markup).ravel().tolist()
    return any(isinstance(text, str) and _STYLE_TAG.search(text) for text in texts)


def plain(markup: object) -> str:
    """The text that Plotly would show. Entities go last, so an escaped tag stays visible."""
    text = _SCRIPT.sub(lambda match: _script(match[1], match[2]), str(markup))
    text = _STYLE_TAG.sub("", re.sub(r"<br\s*/?>", "\n", text.replace("\n", " ")))
    return _NOT_IN_XML.sub(" ", html.unescape(text))


def font_style(font: Spec) -> Spec:
    """Matplotlib's keywords for a text in a Plotly font."""
    if any(map(is_array, font.values())):
        raise cannot_draw("a different font for each point")
    style: Spec = {f"font{key}": font[key] for key in ("style", "weight") if key in font}
    if "color" in font:
        style["color"] = colour(font["color"])
    if "family" in font:
        style["fontfamily"] = font_families(font["family"])
    if "size" in font:
        style["fontsize"] = font["size"] * POINTS
    return style


def formatted(value: float, d3_format: str) -> str:
    """A number in one of the D3 formats that Python shares."""
    pattern = d3_format.replace("~", "")
    try:
        text = format(round(value) if pattern.endswith("d") else value, pattern or "g")
    except ValueError as error:
        raise cannot_draw(f"the number format {d3_format!r}") from error
    return text.replace("-", "−")


class Numbers(ticker.Formatter):
    """Tick labels with powers of ten typeset, and just enough digits to tell them apart."""

    def __init__(self, *, log: bool = False) -> None:
        self.log = log

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        largest = max(map(abs, values), default=0)
        if not self.log:
            values = [0.0 if abs(x) < 1e-12 * largest else x for x in values]
        ordinary = all(1e-3 <= abs(x) < 1e6 for x in values if x)
        if self.log and largest >= 1e3 * min(values, default=0):
            ordinary = largest <= 1e3 and min(values, default=1) >= 0.01
        return [formatted(x, ",.15g") if ordinary or x == 0 else _tick_text(x) for x in values]


def _tick_text(value: float) -> str:
    if not math.isfinite(value):
        return ""
    if 1 <= abs(value) < 100:
        return formatted(value, ".10g")
    return scientific(value, 10).replace("-", "−")


def _script(tag: str, text: str) -> str:
    letters = _RAISED if tag == "sup" else _LOWERED
    if all(letter in letters for letter in text):
        return "".join(letters[letter] for letter in text)
    return ("^" if tag == "sup" else "_") + (text if len(text) == 1 else f"({text})")
