"""Pajek networks and projects: arcs, edges, their list forms and matrices, in one mode or two."""

import html
import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from balancing.core.arrays import Ints
from balancing.core.wording import counted, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble, assemble_graph, distinct
from balancing.formats.fast.compress import Entries
from balancing.formats.options import hint
from balancing.formats.reading_record import Reading
from balancing.formats.text.numerals import to_numbers
from balancing.formats.text.source import Source

_START = re.compile(
    r"(?:\s*+(?:[%#]|/\*).*+)*+\s*+\*\s*(network|vertices|partition|vector|arcs|edges)", re.I
)
_BELOW_A_TITLE = re.compile(r"(?:.*+\n\s*+){1,20}?\*\s*vertices[ \t]+\d+", re.I)
_VERTEX_COST, _LINK_COST = 80, 130
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = {"arcs", "edges", "arcslist", "edgeslist", "matrix"}
_VALUES = {"partition", "vector"}
_UNUSED = {"permutation", "cluster", "hierarchy", "description"}


@dataclass
class Section:
    """A line that starts with *, and the numbered lines of words below it."""

    keyword: str
    argument: str
    line: int
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


@dataclass
class LinkLists:
    """Parallel lists, with vertices as the file names them.

    ``heads`` has one object for each name that starts a line, so that a long one compares at once.
    """

    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    weights: list[str] = field(default_factory=list)
    both_ways: list[bool] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    heads: dict[str, str] = field(default_factory=dict)

    def add(self, source: str, target: str, weight: str, section: Section, line: int) -> None:
        self.sources.append(source)
        self.targets.append(target)
        self.weights.append(weight)
        self.both_ways.append(section.keyword.startswith("edges"))
        self.lines.append(line)


def detect(source: Source) -> bool:
    return bool(_START.match(source.head) or _BELOW_A_TITLE.match(source.head))


def read(source: Source, reading: Reading) -> Dataset:
    objects = _objects(source)
    vertices, *sections = _choose_network(objects, reading)
    count, first_mode = _counts(vertices)
    links = LinkLists()
    reading.limits.charge("links", sum(map(_cost_of_links, sections)))
    for section in sections:
        _read_links(section, links, count, first_mode)
    reading.limits.check_size(count, count, len(links.lines) + len(vertices.rows))
    reading.limits.charge("vertices", _VERTEX_COST * count)
    if len({section.argument for section in sections if section.argument.startswith(":")}) > 1:
        reading.note("The network has several relations; they were summed.")
    names, base = _vertex_names(vertices, count, reading)
    i, j = (_vertex_numbers(end, links, names, base) for end in (links.sources, links.targets))
    cells = pa.array(links.weights, pa.string())
    weights = to_numbers(cells, reading, lambda k: f"Line {links.lines[k]:,}")
    attributes, group = _attributes(objects, count)
    if first_mode and reading.settle("bipartite", True):
        i, j = _across_modes(i, j, first_mode, links)
        matrix = assemble(Entries(i, j, weights), (first_mode, count - first_mode), reading)
        sides = slice(first_mode), slice(first_mode, count)
    else:
        stated = any(section.keyword != "matrix" for section in sections)
        both_ways = reading.both_ways(np.array(links.both_ways, bool), stated=stated)
        matrix = assemble_graph(
            Entries(i, j, weights), count, both_ways, reading, may_list_twice=True
        )
        sides = slice(count), slice(count)
    rows = distinct(names[sides[0]], "vertex", reading)
    cols = rows if sides[0] == sides[1] else distinct(names[sides[1]], "vertex", reading)
    of_rows, of_cols = ({k: values[side] for k, values in attributes.items()} for side in sides)
    return Dataset(
        matrix, rows, cols, row_attributes=of_rows, col_attributes=of_cols, group_attribute=group
    )


def _objects(source: Source) -> list[list[Section]]:
    """The networks, partitions and vectors of a project: each a title and the sections below it."""
    objects: list[list[Section]] = []
    for number, _, line in source.lines():
        if line.startswith(("%", "#", "/*")):
            continue
        if star := re.match(r"\*\s*([a-z]*)\s*(.*)", line, re.I):
            section = Section(star[1].lower(), star[2], number)
            if section.keyword in ("network", *_VALUES, *_UNUSED):
                objects.append([section])
            elif section.keyword == "vertices" or section.keyword in _LINKS:
                second = objects and section.keyword == "vertices" and len(objects[-1]) > 1
                if not objects or second or objects[-1][0].keyword == "description":
                    objects.append([Section("network", "", number)])
                objects[-1].append(section)
            elif objects:
                raise InputError(
                    f"Line {number:,}: {quoted(line)} is not a Pajek section that can be "
                    "read. Correct or remove it."
                )
        elif objects:
            words = (
                [inner or bare for inner, bare in _WORD.findall(line)]
                if '"' in line
                else line.split()
            )
            objects[-1][-1].rows.append((number, words))
        if not objects:
            source.reading.note("Skipped the text above the first Pajek section.")
    return objects


def _choose_network(objects: list[list[Section]], reading: Reading) -> list[Section]:
    networks = [found for found in objects if found[0].keyword == "network" and len(found) > 1]
    if not any(section.keyword in _LINKS for found in networks for section in found):
        raise InputError(
            "The Pajek file has no *Arcs, *Edges or *Matrix section. It is cut short, or is a "
            "partition or a vector: open the network first."
        )
    if len(networks) == 1:
        return networks[0][1:]
    names = distinct([found[0].argument for found in networks], "network", reading)
    name = reading.choose("variable", names, names[0])
    if reading.options.variable is None:
        reading.note(
            f"Read the first of {len(names)} networks; another can be chosen "
            f"{hint(variable=names[1])}."
        )
    return networks[names.index(name)][1:]


def _counts(vertices: Section) -> tuple[int, int]:
    """The number of vertices, and how many are in the first of two modes (0 with one mode)."""
    found = re.match(r"(\d{1,30})(?:\s+(\d{1,30}))?\b", vertices.argument)
    if vertices.keyword != "vertices" or not found or int(found[2] or 0) > int(found[1]):
        raise InputError(
            f"Line {vertices.line:,} should give the number of vertices, as in *Vertices 34. "
            "Add it."
        )
    count, first_mode = int(found[1]), int(found[2] or 0)
    return count, first_mode if first_mode < count else 0


def _cost_of_links(section: Section) -> int:
    if section.keyword == "matrix" or section.keyword.endswith("list"):
        return _LINK_COST * sum(len(words) - words.count("0") for _, words in section.rows)
    return _LINK_COST * len(section.rows)


def _read_links(section: Section, links: LinkLists, count: int, first_mode: int) -> None:
    if section.keyword == "matrix":
        return _read_matrix(section, links, count, first_mode)
    for line, words in section.rows:
        if re.fullmatch(r"\d+:", words[0]):  # the number of a relation
            words = words[1:]
        source = links.heads.setdefault(words[0], words[0]) if words else ""
        if section.keyword.endswith("list"):
            for target in words[1:]:
                links.add(source, target.removeprefix("-"), "1", section, line)
        elif len(words) < 2:
            raise InputError(f"Line {line:,} names one vertex where a link has two. Complete it.")
        else:
            weighted = len(words) > 2 and re.match(r"[\d.,+−-]|nan$|inf$", words[2], re.I)
            links.add(source, words[1], words[2] if weighted else "1", section, line)
    return None


def _read_matrix(section: Section, links: LinkLists, count: int, first_mode: int) -> None:
    cells = [(line, word) for line, words in section.rows for word in words]
    offset = 0 if len(cells) == count * count else first_mode
    rows, cols = offset or count, count - offset
    if len(cells) != rows * cols:
        raise InputError(
            f"The *Matrix of line {section.line:,} should hold {counted(rows * cols, 'value')} but "
            f"holds {len(cells):,}. It may be cut short: fetch it again."
        )
    for k, (line, word) in enumerate(cells):
        if word != "0":
            links.add(str(k // cols + 1), str(k % cols + 1 + offset), word, section, line)


def _vertex_names(vertices: Section, count: int, reading: Reading) -> tuple[list[str], int]:
    """The labels, and the number of the first vertex."""
    base = 0 if vertices.rows and vertices.rows[0][1][0] == "0" else 1
    if base == 0:
        reading.note("The vertices count from 0, not from 1 as the format asks.")
    names = [str(number) for number in range(base, base + count)]
    for line, words in vertices.rows:
        if not (words[0].isdecimal() and base <= int(words[0][:30]) < base + count):
            raise InputError(
                f"Line {line:,}: {quoted(words[0])} is not a vertex number from {base} to "
                f"{base + count - 1:,}. Correct it or the *Vertices line."
            )
        if len(words) > 1 and words[1]:
            names[int(words[0]) - base] = _unescaped(words[1])
    return names, base


def _unescaped(label: str) -> str:
    """Decode references such as &#34;, which Pajek writes for what its code page lacks."""
    return re.sub(r"&#(\d{1,7}|x[\da-fA-F]{1,6});", lambda code: html.unescape(code[0]), label)


def _vertex_numbers(ends: list[str], links: LinkLists, names: list[str], base: int) -> Ints:
    numbers = dict.fromkeys(ends, -1)  # a long name in a list of links is looked at only once
    by_name = {} if all(map(str.isdecimal, numbers)) else {name: i for i, name in enumerate(names)}
    for end in numbers:
        numbers[end] = int(end[:30]) - base if end.isdecimal() else by_name.get(end, -1)
        if not 0 <= numbers[end] < len(names):
            raise InputError(
                f"Line {links.lines[ends.index(end)]:,}: {quoted(end)} is not one of the "
                f"{len(names):,} vertices. Correct it or the *Vertices line."
            )
    return np.array([numbers[end] for end in ends], np.int32)


def _across_modes(i: Ints, j: Ints, first_mode: int, links: LinkLists) -> tuple[Ints, Ints]:
    rows, cols = np.minimum(i, j), np.maximum(i, j) - first_mode
    if (inside := (rows >= first_mode) | (cols < 0)).any():
        raise InputError(
            f"Line {links.lines[inside.argmax()]:,} links two vertices of the same mode. Correct "
            f"it, or read the network with one mode {hint(bipartite=False)}.",
            remedy={"bipartite": False},
        )
    return rows, cols


def _attributes(
    objects: list[list[Section]], count: int
) -> tuple[dict[str, list[object]], str | None]:
    """The project's partitions and vectors of the right length, and the first partition's name."""
    attributes: dict[str, list[object]] = {}
    group = None
    for title, *rest in objects:
        cells = [word for section in rest for _, words in section.rows for word in words]
        if title.keyword in _VALUES and len(cells) == count and all(map(_is_plain, cells)):
            name = title.argument.strip('"') or title.keyword
            attributes[name] = [int(cell) if cell.isdecimal() else float(cell) for cell in cells]
            group = group or (name if title.keyword == "partition" else None)
    return attributes, group


def _is_plain(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?(\d{1,30}\.?\d*|\.\d+)(e[+-]?\d+)?", cell, re.I))
