"""The phrases of a DL file that come before DATA:."""

import re
from dataclasses import dataclass, field

from balancing.core.wording import counted, quoted
from balancing.errors import InputError

_WORD = re.compile(r'"([^"\n]*)"|([^\s,="]+)')
_ANYWHERE = (
    r'"[^"\n]*"|\b(?:(?P<whose>row|col|column|matrix|level)\s+)?labels?\s*'
    r"(?:(?P<embedded>embedded)\b\s*:?|:)"
    r"|\b(?P<name>n|nr|nc|nm|format|diagonal)\s*=\s*(?P<value>\w+)"
    r"|\bdiagonal\s+(?P<diagonal>present|absent)\b|(?P<elsewhere>\bdatafile\b)"
)
_WITHOUT_SIGN = re.compile(r"\b(n|nr|nc|nm|format)[\s,]+(?=\w)", re.I)
_LAYOUTS = {
    **dict.fromkeys(("fullmatrix", "fm", "full"), "fullmatrix"),
    **dict.fromkeys(("upperhalf", "uh"), "upperhalf"),
    **dict.fromkeys(("lowerhalf", "lh"), "lowerhalf"),
    **dict.fromkeys(("edgelist", "edgelist1", "el1", "el"), "edgelist1"),
    **dict.fromkeys(("edgelist2", "el2"), "edgelist2"),
    **dict.fromkeys(("nodelist", "nodelist1", "nl1", "nl"), "nodelist1"),
    **dict.fromkeys(("nodelist2", "nl2"), "nodelist2"),
    **dict.fromkeys(("nodelist1b", "nl1b"), "nodelist1b"),
}
_SIDES = {"": ("row", "col"), "column": ("col",), "level": ("matrix",)}


@dataclass
class DlHeader:
    """What a DL file declares. ``sizes`` and ``labels`` go by "row", "col" and "matrix".

    ``embedded`` holds those of these whose labels stand among the data.
    """

    sizes: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)
    layout: str = "fullmatrix"
    diagonal: bool = True


def words(text: str) -> list[str]:
    return [inner or bare for inner, bare in _WORD.findall(text)]


def parse(text: str) -> DlHeader:
    first, colon, rest = text.partition(":")  # labels come after a colon, and may be any word
    text = _WITHOUT_SIGN.sub(r"\1=", first) + colon + rest
    phrases = [found for found in re.finditer(_ANYWHERE, text, re.I) if found[0][0] != '"']
    header, values = DlHeader(), {}
    lists: dict[str, str] = {}
    for phrase, after in zip(phrases, [*phrases[1:], None], strict=False):
        whose = (phrase["whose"] or "").lower()
        if phrase["elsewhere"]:
            raise InputError("The DL file keeps its data in another file. Put it below DATA:.")
        if phrase["name"] or phrase["diagonal"]:
            value = phrase["value"] or phrase["diagonal"]
            values[(phrase["name"] or "diagonal").lower()] = value.lower()
        elif phrase["embedded"]:
            header.embedded.update(_SIDES.get(whose, (whose,)))
        else:
            listed = text[phrase.end() : after.start() if after else None]
            lists |= dict.fromkeys(_SIDES.get(whose, (whose,)), listed)
    header.sizes = _sizes(values)
    header.diagonal = values.get("diagonal") not in ("absent", "no")
    if (layout := values.get("format", "fullmatrix")) not in _LAYOUTS:
        raise InputError(
            f"The DL format {quoted(layout)} cannot be read. Export the data from UCINET as a full "
            "matrix, a half matrix, an edge list or a node list."
        )
    header.layout = _LAYOUTS[layout]
    header.labels = {side: _labels(found, side, header) for side, found in lists.items()}
    return header


def _sizes(values: dict[str, str]) -> dict[str, int]:
    sizes = {side: values.get("n" + side[0], values.get("n", "")) for side in ("row", "col")}
    sizes["matrix"] = values.get("nm", "1")
    if not all(re.fullmatch(r"0*[1-9]\d{0,17}", size) for size in sizes.values()):
        raise InputError("The DL header should give the size, as in N=34 or NR=18, NC=14. Add it.")
    return {side: int(size) for side, size in sizes.items()}


def _labels(text: str, side: str, header: DlHeader) -> list[str]:
    """Split labels at blanks, commas or line ends, whichever gives the declared number."""
    split = [
        [x.strip().strip('"') for x in re.split(at, text) if x.strip()] for at in ("[,\n]", "\n")
    ]
    for labels in (words(text), *split):
        if len(labels) == header.sizes[side]:
            return labels
    raise InputError(
        f"The DL header promises {counted(header.sizes[side], 'label')} but lists "
        f"{len(words(text)):,}. Put a label that has spaces in quotation marks."
    )
