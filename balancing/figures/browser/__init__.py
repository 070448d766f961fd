"""What everything that draws in a browser shares, in the app and in a saved page.

Data travel as one string, which ``pack`` writes and ``unpack`` in packing.js reads. The package's
JavaScript files are ES modules that import each other by their path in the package, as in
``import { unpack } from "balancing/figures/browser/packing.js"``. An import map in the page says
where each of them is: on the app's server, or inside the saved file.
"""

import base64
import json
import zlib
from pathlib import Path

import numpy as np

PACKAGE = Path(__file__).resolve().parents[2]

_DEFLATE_FROM = 200_000  # characters of JSON; a shorter text is quicker to send than to inflate
_TYPED_ARRAYS = "uint8", "uint16", "uint32", "int32", "float32", "float64"  # as in packing.js


def pack(value: dict[str, object], *, level: int = 1) -> str:
    """JSON data in which each NumPy array arrives as a flat typed array, such as Float32Array.

    ``level`` is zlib's: 1 is the quickest.
    """
    text = json.dumps(value, default=_typed_array, separators=(",", ":"), allow_nan=False)
    return pack_json(text, level=level)


def pack_json(text: str, *, level: int = 1) -> str:
    """A JSON object as it is or, if it is long, deflated and in base64."""
    return text if len(text) < _DEFLATE_FROM else base64_text(zlib.compress(text.encode(), level))


def modules(*folders: str) -> dict[str, bytes]:
    """The JavaScript in these folders of the package, by the names that ``import`` uses."""
    paths = sorted(path for folder in folders for path in (PACKAGE / folder).rglob("*.js"))
    return {f"balancing/{x.relative_to(PACKAGE).as_posix()}": x.read_bytes() for x in paths}


def read(path: str) -> str:
    """The text of a file, by its path in the package."""
    return (PACKAGE / path).read_text(encoding="utf-8")


def base64_text(content: bytes) -> str:
    return base64.b64encode(content).decode("ascii")


def _typed_array(array: object) -> dict[str, str]:
    if not isinstance(array, np.ndarray) or array.dtype.name not in _TYPED_ARRAYS:
        kind = getattr(array, "dtype", type(array).__name__)
        raise TypeError(f"Cannot pack {kind}. Give plain data, or arrays of {_TYPED_ARRAYS}.")
    return {"dtype": array.dtype.name, "base64": base64_text(array.tobytes())}
