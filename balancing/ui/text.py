"""Text from files and links, made safe for the places where Streamlit reads Markdown."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit finds links, emoji, icons and arrows after it has undone backslash escapes, so those
# are split by an invisible word joiner.
_PATTERNS = re.compile(r"(?<=:)(?=\S)|(?<=@)(?=\S)|(?<=www)(?=\.)|(?<=[-<>~])(?=[->=])", re.I)


def markdown(value: object) -> str:
    """``value`` as Markdown that shows it literally, on one line."""
    line = " ".join(str(value).split())
    return _PUNCTUATION.sub(r"\\\1", _PATTERNS.sub("\u2060", line))


def plain(source: str) -> str:
    """What Markdown reads as, without its emphasis and escapes: for a screen reader."""
    return re.sub(r"\\(.)|[*\u2060]", lambda match: match[1] or "", source)
