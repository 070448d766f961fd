"""An XML parser that expands no entities, and the stream of elements that GraphML and GEXF read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from balancing.errors import InputError
from balancing.formats.text.source import Source

_ROOT = re.compile(
    r"\s*+(?:(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)\s*+)*+<(?:[\w.-]+:)?([\w.-]+)(?=[\s/>])",
    re.S | re.I,
)
_DEEPEST = 200
_ATTRIBUTE_COST = 60


@dataclass(slots=True)
class Element:
    """An XML element. Its tag is in lower case, without a namespace prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    text: list[str] = field(default_factory=list)
    children: list["Element"] = field(default_factory=list)

    def get(self, name: str) -> str | None:
        return self.attributes.get(name)

    def content(self) -> str:
        return "".join(self.text).strip()

    def descendants(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.descendants(tag)

    def ancestor(self, tag: str) -> "Element | None":
        element = self.parent
        while element is not None and element.tag != tag:
            element = element.parent
        return element


def new_parser(encoding: str | None = None, lines_above: int = 0) -> expat.XMLParserType:
    """A parser that refuses entities, with which a few bytes can stand for gigabytes or a file."""
    parser = expat.ParserCreate(encoding)

    def refuse(*_: object) -> None:
        raise InputError(
            f"Line {parser.CurrentLineNumber + lines_above:,} declares or uses an XML entity, and "
            "those are never expanded. Remove the DOCTYPE and write the text in place."
        )

    parser.buffer_text = True
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    return parser


def root_tag(source: Source) -> str:
    found = _ROOT.match(source.head)
    return found[1].lower() if found else ""


def elements(source: Source, tags: set[str]) -> Iterator[Element]:
    """Each element with one of these tags, as it closes. Its parent does not keep it."""
    opened = [Element("", {}, 0, None)]
    closed: list[Element] = []
    text = source.text.lstrip()
    blank_lines = source.text.count(b"\n", 0, len(source.text) - len(text))

    parser = new_parser("utf-8", blank_lines)

    def start(name: str, attributes: dict[str, str]) -> None:
        line = parser.CurrentLineNumber + blank_lines
        if len(opened) > _DEEPEST:
            raise InputError(f"Line {line:,}: elements nest over {_DEEPEST} deep. Check the file.")
        opened.append(Element(name.rpartition(":")[2].lower(), attributes, line, opened[-1]))

    def end(_: str) -> None:
        element = opened.pop()
        (closed if element.tag in tags else opened[-1].children).append(element)

    def declare_default(tag: str, name: str, kind: str, default: str | None, required: int) -> None:
        """Charge for a default in the DOCTYPE, which every element of that tag gets a copy of."""
        if default is not None:
            copies = text.count(b"<" + tag.encode())
            cost = (_ATTRIBUTE_COST + len(name) + len(default)) * copies
            source.reading.limits.spend("default values", cost + len(text) // 10)  # and of counting

    parser.AttlistDeclHandler = declare_default
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda data: opened[-1].text.append(data)
    try:
        for at in range(0, len(text) + 1, 1 << 20):
            parser.Parse(text[at : at + (1 << 20)], at + (1 << 20) > len(text))
            yield from closed
            closed.clear()
    except expat.ExpatError as error:
        raise InputError(
            f"Line {error.lineno + blank_lines:,} is not valid XML: "
            f"{expat.ErrorString(error.code)}. Correct it or, if it is cut short, fetch it again."
        ) from error


def typed(text: str, kind: str) -> object:
    """A value of a declared type, or the text itself if it is not one."""
    try:
        if kind in ("int", "integer", "long", "short", "byte"):
            return int(text)
        if kind in ("float", "double"):
            return float(text)
    except ValueError:
        return text
    truth = {"true": True, "1": True, "false": False, "0": False}
    return truth.get(text.lower(), text) if kind == "boolean" else text
