"""Spell a command so that it can be pasted into a POSIX shell and, if at all possible, cmd.exe."""

import re
import shlex
from collections.abc import Iterable

_BARE = re.compile(r"[\w.,:=+/-]+")
# What a POSIX shell still acts on between double quotes.
_ACTIVE = re.compile(r'["`\n]|\$(?![ .,;:)/]|$)|!(?![ =]|$)|\\(?=[\\$!]|$)')


def command_line(words: Iterable[str]) -> str:
    """Double quotes suit both shells. Single ones, which cmd.exe lacks, are the last resort."""
    return " ".join(
        word
        if _BARE.fullmatch(word)
        else shlex.quote(word)
        if _ACTIVE.search(word)
        else f'"{word}"'
        for word in words
    )


def for_cmd(command: str) -> str:
    """The same command for cmd.exe, which expands %NAME% even between quotes."""
    expands = command.count("%") > 1

    def spell(word: str) -> str:
        pieces = word.split("%") if expands else [word]
        escaped = (re.sub(r'(\\+)(?="|$)', r"\1\1", piece).replace('"', '""') for piece in pieces)
        return word if _BARE.fullmatch(word) else "^%".join(f'"{piece}"' for piece in escaped)

    return " ".join(map(spell, shlex.split(command)))
