"""Read packed data as packing.js does."""

import json
import zlib
from base64 import b64decode

import numpy as np


def unpack(packed):
    text = packed if packed.startswith("{") else zlib.decompress(b64decode(packed))
    return json.loads(text, object_hook=_array)


def _array(field):
    return np.frombuffer(b64decode(field["base64"]), field["dtype"]) if "base64" in field else field
