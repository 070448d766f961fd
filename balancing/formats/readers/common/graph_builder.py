"""Collect the nodes and edges that the GML, GraphML, GEXF and JSON readers find."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import filterfalse, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from balancing.core.arrays import Floats
from balancing.core.wording import counted, listed, quoted
from balancing.dataset import Dataset
from balancing.errors import InputError
from balancing.formats.assembly import assemble_graph, distinct
from balancing.formats.fast.compress import Entries
from balancing.formats.options import NONE, hint
from balancing.formats.reading_record import Reading
from balancing.formats.table.headings import may_be_weight, named_weight, words
from balancing.formats.text.numerals import MISSING, Where, is_missing, is_number, to_numbers
from balancing.formats.text.rows import matches

_DEFAULT_COST = 100
_FREE_SLOTS = 5_000_000
_MOST_WEIGHTS = 500
_VALUES_SNIFFED = 20


class GraphBuilder:
    """A multigraph under construction. Edges may come before the nodes that they join.

    Messages place each node and edge by its number of ``unit``.
    """

    def __init__(
        self, reading: Reading, unit: str = "Line", *, declares_nodes: bool = True
    ) -> None:
        self.reading, self.unit, self.declares_nodes = reading, unit, declares_nodes
        self.nodes: dict[str, dict[str, object]] = {}
        self.ends: list[tuple[str, str]] = []
        self.both_ways: list[bool] = []
        self.lines: list[int] = []
        self.edge_values: dict[str, dict[int, str]] = defaultdict(dict)

    def charge_defaults(self, texts: Collection[str]) -> None:
        """Charge for one node's or edge's copy of the default values."""
        if texts:
            cost = _DEFAULT_COST * len(texts) + sum(map(len, texts)) // 8
            self.reading.limits.spend("default values", cost)

    def add_node(self, key: str | None, attributes: dict[str, object], line: int) -> None:
        if key is None:
            raise InputError(f"{self.unit} {line:,}: a node has no id. Give it one.")
        if self.nodes.setdefault(key, attributes) != attributes:
            raise InputError(
                f"{self.unit} {line:,}: a second node has the id {quoted(key)}. Rename one."
            )

    def add_edge(
        self,
        source: str | None,
        target: str | None,
        both_ways: bool,
        values: Mapping[str, str],
        line: int,
    ) -> None:
        if source is None or target is None:
            raise InputError(
                f"{self.unit} {line:,}: an edge lacks its source or its target. Add it."
            )
        for name, value in values.items():
            if value := value.strip():
                self.edge_values[name][len(self.ends)] = value
        self.ends.append((source, target))
        self.both_ways.append(both_ways)
        self.lines.append(line)

    def dataset(self) -> Dataset:
        """The adjacency matrix, with the nodes' labels and attributes."""
        reading = self.reading
        self._add_undeclared(reading)
        if not self.nodes:
            raise InputError("The graph has no nodes. Check that it is the file you meant.")
        place = {key: i for i, key in enumerate(self.nodes)}
        ends = np.array([(place[s], place[t]) for s, t in self.ends], np.int32).reshape(-1, 2)
        edges = Entries(ends[:, 0], ends[:, 1], self._weights(reading))
        matrix = assemble_graph(
            edges,
            len(place),
            reading.both_ways(np.array(self.both_ways, bool), stated=True),
            reading,
        )
        attributes = self._attributes(reading)
        labels = self._labels(attributes, reading)
        return Dataset(matrix, labels, labels, row_attributes=attributes, col_attributes=attributes)

    def _add_undeclared(self, reading: Reading) -> None:
        new = dict.fromkeys(key for pair in self.ends for key in pair if key not in self.nodes)
        self.nodes.update({key: {} for key in new})
        if new and self.declares_nodes:
            reading.note(
                f"Added {counted(len(new), 'node')} that edges use but the file does not declare: "
                f"{listed(list(new), 3)}."
            )

    def _attributes(self, reading: Reading) -> dict[str, list[object]]:
        """The nodes' attributes as lists, without the rarest if there are too many to hold."""
        counts = Counter(name for values in self.nodes.values() for name in values)
        room = max(_FREE_SLOTS, 10 * counts.total()) // len(self.nodes)
        kept = {name for name, _ in counts.most_common(room)} | {"label", "name"}
        if left_out := [name for name in counts if name not in kept]:
            rare = counted(len(left_out), "attribute")
            reading.note(f"Left out {rare} that very few nodes have: {listed(left_out, 3)}.")
        names = [name for name in counts if name in kept]
        return {name: [values.get(name) for values in self.nodes.values()] for name in names}

    def _labels(self, attributes: dict[str, list[object]], reading: Reading) -> list[str]:
        """Take the labels out of ``attributes``, and put the ids in if they differ."""
        keys = list(self.nodes)
        name = next(
            (n for known in ("label", "name") for n in attributes if n.lower() == known), None
        )
        given = attributes.pop(name) if name else [None] * len(keys)
        labels = [
            key if label in (None, "") else str(label)
            for key, label in zip(keys, given, strict=True)
        ]
        if labels != keys:
            attributes.setdefault("id", list(keys))
        return distinct(labels, "node", reading)

    def _weights(self, reading: Reading) -> Floats | None:
        """The values of the attribute that the user or its name picks as weights, if any."""
        numeric = [
            name
            for name, values in self.edge_values.items()
            if words(name) == ["weight"] or _holds_numbers(values.values())
        ]
        if len(numeric) > _MOST_WEIGHTS:
            numeric = sorted(numeric, key=lambda name: -len(self.edge_values[name]))[:_MOST_WEIGHTS]
        name = reading.choose("weight", [*numeric, NONE], named_weight(numeric) or NONE)
        if name == NONE:
            if reading.options.weight is None and (
                other := next(filter(may_be_weight, numeric), None)
            ):
                reading.suggest(
                    f"Each edge counts as 1, but {quoted(other)} could weight them", weight=other
                )
            return None
        values = self.edge_values[name]
        edges = list(values)
        weights = np.full(len(self.ends), 1.0)
        weights[edges] = _numbers(
            values.values(), name, reading, lambda k: f"{self.unit} {self.lines[edges[k]]:,}"
        )
        absent = len(self.ends) - len(edges)
        reading.note(
            f"Edges are weighted by {quoted(name)}"
            + (f"; each of the {absent:,} without it counts as 1." if absent else ".")
        )
        return weights


def _holds_numbers(texts: Iterable[str]) -> bool:
    """Whether the first value is a number, or most of the first ones that are not missing."""
    known = islice(filterfalse(is_missing, texts), _VALUES_SNIFFED)
    numbers = [is_number(text) for text in known]
    return any(numbers[:1]) or 2 * sum(numbers) > len(numbers)


def _numbers(texts: Collection[str], name: str, reading: Reading, where: Where) -> Floats:
    """The weights. One that is given as NA may be anything, so the user must say what it is."""
    reading.limits.charge("weights", 4 * sum(map(len, texts)))  # a default stands for many
    cells = pa.array(texts, pa.large_string())
    if not (unknown := matches(cells, MISSING)).any():
        return to_numbers(cells, reading, where)
    edges, k = counted(unknown.sum(), "edge"), int(unknown.argmax())
    if (fill := reading.settle("missing", None)) is None:
        raise InputError(
            f"{where(k)}: the {quoted(name)} of an edge is {quoted(cells[k].as_py())}, which is "
            f"not a number. Give a value to the {edges} with no weight; 0 leaves them out "
            f"{hint(missing=0)}.",
            remedy={"missing": 0},
        )
    reading.note(f"Gave the weight {fill:g} to {edges} with none.")
    return np.where(unknown, fill, to_numbers(pc.if_else(unknown, "0", cells), reading, where))
