"""Captions: words in the colour of the mark that they name, and detail that folds away.

A caption is Markdown. Its first paragraph says what to see and is always shown. Any further
paragraphs are the detail, which the reader unfolds.
"""

import re
from functools import cache

from balancing.figures import theme
from balancing.solvers import METHODS

_LEAST_CONTRAST = 5.0  # with white; WCAG's 4.5 is then met on the pale grey panels too
_COLORED = re.compile(r':color\[((?:\\.|[^\]\\])*)\]\{foreground="(#[0-9a-f]{6})"\}')


def colored(words: str, color: str) -> str:
    """Markdown ``words`` in a legible shade of ``color``, which is given as #rrggbb."""
    return f':color[{words}]{{foreground="{_legible_on_white(color)}"}}'


def method_name(method: str) -> str:
    """A method's title in the colour of its curve."""
    return colored(METHODS[method].title, theme.method_style(method).color)


def with_detail(lead: str, *detail: str) -> str:
    """A caption that shows ``lead`` and folds away the sentences of ``detail``, if any."""
    return f"{lead}\n\n{' '.join(filter(None, detail))}".strip()


def lead_and_detail(caption: str) -> tuple[str, str]:
    """The first paragraph of a caption, and the rest."""
    lead, _, detail = caption.partition("\n\n")
    return lead, detail


def uncolored(caption: str) -> str:
    """The caption without the markup of ``colored``."""
    return _COLORED.sub(r"\1", caption)


def color_runs(caption: str) -> list[tuple[str, str]]:
    """The caption cut into pairs of a text and its colour, which is "" for ordinary text."""
    first, *rest = _COLORED.split(caption)
    runs = [(first, "")]
    for words, color, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        runs += [(words, color), (after, "")]
    return [run for run in runs if run[0]]


@cache
def _legible_on_white(color: str) -> str:
    """``color``, darkened no more than need be. In a dark theme the style sheets lighten it."""
    channels = list(bytes.fromhex(color[1:]))
    while _contrast_with_white(channels) < _LEAST_CONTRAST:
        channels = [int(0.98 * channel) for channel in channels]
    return f"#{bytes(channels).hex()}"


def _contrast_with_white(channels: list[int]) -> float:
    """WCAG's contrast ratio, for sRGB channels from 0 to 255."""
    red, green, blue = (
        x / 255 / 12.92 if x <= 10 else ((x / 255 + 0.055) / 1.055) ** 2.4 for x in channels
    )
    return float(1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05))
