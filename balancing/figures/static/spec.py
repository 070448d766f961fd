"""Reading Plotly's description of a figure: its keys, arrays, colours and line styles."""

import base64
import re
from typing import Any, TypeAlias

import numpy as np
from matplotlib import colors

from balancing.errors import InputError

Spec: TypeAlias = dict[str, Any]
Colour: TypeAlias = tuple[float, float, float, float]

POINTS = 0.72  # to a CSS pixel, at 100 pixels an inch

_DASHES = {
    "dot": (1, 1),
    "dash": (3, 3),
    "longdash": (5, 5),
    "dashdot": (3, 1, 1, 1),
    "longdashdot": (5, 2, 1, 2),
}


def cannot_draw(what: str) -> InputError:
    """The error for a part of a figure without which the file would mislead."""
    return InputError(
        f"Cannot draw {what} without a browser. Save the figure as .html, or use "
        "figure.write_image, which needs Kaleido and Chrome."
    )


def choose(options: dict[Any, Any], key: Any, what: str) -> Any:
    if key not in options:
        raise cannot_draw(f"the {what} {key!r}")
    return options[key]


def is_array(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray | dict)


def array(value: Any) -> np.ndarray:
    """The values of an array, which a copied figure holds in base64."""
    if not isinstance(value, dict):
        return np.asarray(value)
    flat = np.frombuffer(base64.b64decode(value["bdata"]), dtype=value["dtype"])
    return flat.reshape([int(n) for n in str(value.get("shape", -1)).split(",")])


def numbers(value: Any) -> np.ndarray:
    """An array of floats, with NaN for the gaps that Plotly writes as None."""
    return array(value).astype(float)


def per_point(value: Any, count: int) -> list[Any]:
    return array(value).tolist() if is_array(value) else [value] * count


def colour(text: str, opacity: float = 1.0) -> Colour:
    if match := re.fullmatch(r"rgba?\((.*)\)", text.strip()):
        red, green, blue, alpha, *_ = *map(float, match[1].split(",")), 1.0
        return red / 255, green / 255, blue / 255, alpha * opacity
    try:
        red, green, blue, alpha = colors.to_rgba(text)
    except ValueError as error:
        raise cannot_draw(f"the colour {text!r}") from error
    return red, green, blue, alpha * opacity


def colour_map(spec: Spec) -> colors.Colormap:
    if "colorscale" not in spec:
        raise cannot_draw("colours by value with no colorscale")
    stops = [(float(at), colour(text)) for at, text in spec["colorscale"]]
    scale = colors.LinearSegmentedColormap.from_list("scale", stops, N=1024)
    return scale.reversed() if spec.get("reversescale") else scale


def line_style(line: Spec, fallback: str, opacity: float = 1.0) -> Spec:
    """Matplotlib's keywords for a line. Named dashes keep Plotly's proportions."""
    width, dash = line.get("width", 2), line.get("dash", "solid")
    pixels: list[float]
    if dash in _DASHES:
        pixels = [length * max(width, 3) for length in _DASHES[dash]]
    else:
        pixels = [float(length) for length in re.findall(r"[\d.]+", dash)]
    return {
        "color": colour(line.get("color", fallback), opacity),
        "linewidth": width * POINTS,
        "linestyle": (0, [length / width for length in pixels]) if pixels and width else "-",
    }
