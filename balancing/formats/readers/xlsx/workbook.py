"""The parts of an .xlsx workbook that its sheets share: their list, strings and date formats.

openpyxl cannot give a cell's formula, its value and the merged ranges in one streaming pass, and it
does not read the Strict variant. So the XML is parsed here, and openpyxl interprets number formats.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from balancing.errors import InputError
from balancing.formats.limits import Budget
from balancing.formats.parser_errors import decoding
from balancing.formats.readers.common.xml_parsing import new_parser

Attributes = dict[str, str]

_CHUNK = 1 << 16
# Costs are in the units of Budget.
_ELEMENT_COST, _ATTRIBUTE_COST, _PART_COST = 300, 40, 200_000
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


class Sheet(NamedTuple):
    name: str
    path: str
    visible: bool


class Workbook:
    @decoding()
    def __init__(self, archive: zipfile.ZipFile, limits: Budget) -> None:
        self.archive, self.limits, self._cost = archive, limits, 0
        elements = self._elements("xl/workbook.xml")
        links = self._elements("xl/_rels/workbook.xml.rels")
        self._links = [a for tag, a in links if tag == "Relationship"]
        settings = {k: v for tag, a in elements if tag.endswith("Pr") for k, v in a.items()}
        self.asks_to_calculate = settings.get("fullCalcOnLoad") in ("1", "true")
        self.from_1904 = settings.get("date1904") in ("1", "true")
        paths = self._paths("worksheet")
        self.sheets = [
            Sheet(a["name"], paths[link], a.get("state", "visible") == "visible")
            for tag, a in elements
            if tag == "sheet"
            for key, link in a.items()
            if key.endswith(":id") and link in paths
        ]

    @decoding()
    def parse(
        self,
        path: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
        done: Callable[[], bool] = lambda: False,
    ) -> None:
        """Stream one part through these handlers, and charge for each piece before it is parsed."""
        parser = new_parser()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, _refuse_doctype
        self._cost += _PART_COST
        unfinished = 0  # expat starts a long tag again with every piece
        with self.archive.open(path) as stream:
            while not done():
                chunk = stream.read(_CHUNK)
                tags = chunk.count(b"<")
                unfinished = 0 if tags else unfinished + len(chunk)
                self._cost += _ELEMENT_COST * (tags - chunk.count(b"</")) + 2 * len(chunk)
                self._cost += _ATTRIBUTE_COST * chunk.count(b"=") + unfinished // 4
                self.limits.charge("cells and strings", self._cost)
                parser.Parse(chunk, not chunk)
                if not chunk:
                    break

    @cached_property
    def strings(self) -> list[str]:
        """The shared strings, which cells refer to by number."""
        found: list[str] = []
        pieces: list[str] = []
        inside: list[str] = []

        def end(tag: str) -> None:
            if inside.pop() == "si":
                found.append(unescaped("".join(pieces)))
                pieces.clear()

        def text(piece: str) -> None:
            if inside[-1] == "t" and inside[-2] != "rPh":  # rPh is a guide to pronunciation
                pieces.append(piece)

        for path in self._paths("sharedStrings").values():
            self.parse(path, lambda tag, _: inside.append(local(tag)), end, text)
        return found

    @cached_property
    def date_styles(self) -> set[str]:
        """The numbers of the styles that show a number as a date or a time."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

        codes = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        styles: list[str] = []
        section = ""

        def start(name: str, attributes: Attributes) -> None:
            nonlocal section
            if (tag := local(name)) in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[attributes["numFmtId"]] = attributes.get("formatCode", "")[:255]
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(attributes.get("numFmtId", "0"))

        for path in self._paths("styles").values():
            self.parse(path, start)
        dates = {number for number in set(styles) if is_date_format(codes.get(number))}
        return {str(k) for k, number in enumerate(styles) if number in dates}

    def _elements(self, path: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []
        self.parse(path, lambda tag, attributes: found.append((local(tag), attributes)))
        return found

    def _paths(self, kind: str) -> dict[str, str]:
        """The parts of one kind that the archive really holds, by the id of their link."""
        members = {name.lower(): name for name in self.archive.namelist()}
        paths = {
            link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:].lower()
            for link in self._links
            if link.get("Type", "").endswith(f"/{kind}")
        }
        return {link: members[path] for link, path in paths.items() if path in members}


def local(tag: str) -> str:
    """A tag without its namespace prefix."""
    return tag.rpartition(":")[2]


def unescaped(text: str) -> str:
    """Decode _x000D_ and the like, which Excel writes for characters that XML lacks."""
    if "_x" not in text:
        return text
    return _ESCAPE.sub(lambda m: chr(int(m[1], 16)), text).encode(errors="replace").decode()


def _refuse_doctype(*declaration: object) -> None:
    raise InputError(
        "The workbook declares an XML entity or document type, and those are never expanded. Save "
        "it again from a spreadsheet program."
    )
