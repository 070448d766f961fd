"""GEXF, Gephi's format, in every version and namespace. Time is flattened."""

from collections import defaultdict

from balancing.dataset import Dataset
from balancing.formats.readers.common.graph_builder import GraphBuilder
from balancing.formats.readers.common.xml_parsing import Element, elements, root_tag, typed
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source

Declared = dict[tuple[str, str], Element]  # by class (node or edge) and id


def detect(source: Source) -> bool:
    return root_tag(source) == "gexf"


def read(source: Source, reading: Reading) -> Dataset:
    graph = GraphBuilder(reading)
    declared: Declared = {}
    defaults: dict[str, dict[str, str]] = defaultdict(dict)

    def found(element: Element) -> dict[str, tuple[str, str]]:
        graph.charge_defaults(defaults[element.tag].values())
        return _values(element, declared, defaults[element.tag], reading)

    for element in elements(source, {"attribute", "node", "edge"}):
        if element.tag == "attribute":
            scope = ((element.parent and element.parent.get("class")) or "node")[:100].lower()
            declared[scope, element.get("id") or ""] = element
            for default in element.descendants("default"):
                defaults[scope][element.get("id") or ""] = default.content()
        elif element.tag == "node":
            values = {name: typed(text, kind) for name, (text, kind) in found(element).items()}
            if label := element.get("label"):
                values["label"] = label
            graph.add_node(element.get("id"), values, element.line)
        else:
            texts = {name: text for name, (text, _) in found(element).items()}
            if weight := element.get("weight"):
                texts = {"weight": weight} | {k: v for k, v in texts.items() if k != "weight"}
            ends = element.get("source"), element.get("target")
            graph.add_edge(*ends, _is_undirected(element), texts, element.line)
    return graph.dataset()


def _values(
    element: Element, declared: Declared, defaults: dict[str, str], reading: Reading
) -> dict[str, tuple[str, str]]:
    """The text and type of each attribute, defaults included."""
    own = [
        (v.get("for") or v.get("id") or "", v.get("value") or "")
        for v in element.descendants("attvalue")
    ]
    if len(dict(own)) < len(own):
        reading.note("Some attributes change over time; the last value listed for each was used.")
    values = {}
    for key, text in (defaults | dict(own)).items():
        about = declared[element.tag, key].attributes if (element.tag, key) in declared else {}
        values[about.get("title") or key] = (text, about.get("type", "string"))
    return values


def _is_undirected(edge: Element) -> bool:
    graph = edge.ancestor("graph")
    kind = edge.get("type") or (graph and graph.get("defaultedgetype")) or "undirected"
    return kind[:100].lower() not in ("directed", "dir")
