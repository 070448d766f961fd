"""What the names of columns say about them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations

from balancing.formats.text.numerals import is_missing, is_number

_SOURCES = {"source", "from", "src", "origin", "orig", "sender", "exporter", "reporter", "citing"}
_SOURCES |= {"start", "ego", "parent", "follower", "departure"}
_SOURCES |= {"von", "quelle", "origen", "origine"}
_TARGETS = {"target", "to", "dst", "dest", "destination", "tgt", "trg", "sink", "receiver"}
_TARGETS |= {"recipient", "importer", "partner", "cited", "end", "alter", "child", "followee"}
_TARGETS |= {"nach", "ziel", "destino", "arrival"}
# These mark the ends only in pairs, in names that are otherwise the same: iso_o and iso_d.
_MARKS = {("i", "j"), ("u", "v"), ("o", "d"), ("row", "col"), ("row", "column"), ("head", "tail")}
_MARKS |= {("home", "work"), ("pickup", "dropoff"), ("pu", "do"), ("pre", "post"), ("bait", "prey")}
_MARKS |= {("init", "term"), ("home", "away"), ("residence", "workplace"), ("residence", "work")}
_WEIGHTS = (
    *("weight", "weights", "value", "val", "w", "count", "flow", "flows", "amount", "strength"),
    *("freq", "frequency", "n", "score", "rating", "volume", "trips", "gewicht", "poids", "peso"),
)
_AMOUNTS = {"total", "sum", "number", "num", "quantity", "qty", "v", "x", "trade", "tradeflow"}
_AMOUNTS |= {"exports", "imports", "passengers", "migrants", "commuters", "persons", "people"}
_AMOUNTS |= {"workers", "jobs", "tons", "tonnes", "demand", "counts", "values", "contacts", "usd"}
_COSTS = {"distance", "dist", "distw", "length", "km", "miles", "duration", "tripduration", "cost"}
_COSTS |= {"p", "pval", "pvalue", "fdr", "age", "rank", "speed", "price", "fare", "betweenness"}
_COSTS |= {"minutes", "seconds"}
_IDS = {"id", "ids", "suid", "key", "index", "idx", "code", "no", "zip", "fips", "unnamed", "pmid"}
_TIMES = {"year", "month", "day", "week", "hour", "quarter", "period", "date", "time", "datetime"}
_TIMES |= {"timestamp", "timeset"}
_TRAITS = {"type", "label", "kind", "layer", "class", "category", "group", "color", "colour"}
_TRAITS |= {"description", "gender", "sex", "lat", "lon", "lng", "latitude", "longitude"}
_TRAITS |= {"directed", "selected", "hidden", "flag", "status", "taxid", "population", "organism"}
_TRAITS |= {"version"}
_NODE_MEASURES = {"degree", "indegree", "outdegree", "centrality", "betweenness", "closeness"}
_NODE_MEASURES |= {"pagerank", "pageranks", "eigencentrality", "eccentricity", "modularity"}
_NODE_MEASURES |= {"clustering", "lat", "lon", "lng", "latitude", "longitude"}
_NODES = {"id", "name", "node", "vertex", "label", "user", "item", "person", "actor", "author"}
_NODES |= {"zone", "region", "country", "sector", "index", "year", "code", "row", "gene", "city"}
_NODES |= {"product", "movie", "paper", "protein", "species", "site", "sample", "unnamed", "from"}
_NODES |= {"station", "interactor", "bin", "geocode", "taz", "otu", "commodity", "industry"}

NAMED = 6.0  # what ``pairing`` gives at least to names that are meant as a source and a target
_MOST_PAIRED = 60


@lru_cache(maxsize=1024)
def words(name: str) -> list[str]:
    """``FromNodeId`` and `` (from) node_id`` both give from, node, id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:200])
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


def is_word(cell: str) -> bool:
    """Whether a cell can only be text. A spreadsheet's #DIV/0! stands where a number should."""
    failed = cell.startswith("#") and cell.endswith(("!", "?"))
    return not (cell.isdecimal() or is_number(cell) or is_missing(cell) or failed)


def end_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose names mark them as the two ends of an edge."""
    scores = pairings(names)
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] >= NAMED else None


def pairings(names: Sequence[str]) -> dict[tuple[int, int], float]:
    """The pairs of columns whose names suggest a source and its target, and how strongly."""
    split = {j: found for j, name in enumerate(names[:_MOST_PAIRED]) if (found := words(name))}
    scores = _twins(split)
    sources, targets = (
        {
            j: rest
            for j, found in split.items()
            if (rest := _beside(found, known, other)) is not None
        }
        for known, other in ((_SOURCES, _TARGETS), (_TARGETS, _SOURCES))
    )
    for s, first in sources.items():
        for t, second in targets.items():
            if not first and not second:  # Gephi's Start and End are times
                scores[s, t] = NAMED if split[s] == ["start"] or split[t] == ["end"] else 10.0
            else:  # but not: From, To A, To B
                sure = first == second or len(sources) == len(targets) == 1
                scores[s, t] = 7.0 if sure else 4.0 if first and second else 3.0
            scores.pop((t, s), None)
    return scores


def _beside(found: list[str], known: set[str], other: set[str]) -> list[str] | None:
    """The words of a name beside one of those ``known``, or None if it has no such word."""
    if len(found) == 1 and (glued := re.fullmatch(r"(.+?)((?:node)?id|node|zone)", found[0])):
        found = list(glued.groups())  # as in FROMNODEID
    if len(found) > 4 or other & set(found) or not known & {found[0], found[-1]}:
        return None
    return [word for word in found if word not in known]


def _twins(split: dict[int, list[str]]) -> dict[tuple[int, int], float]:
    """Names that differ in one word. Three or more of them are a series, as in a matrix."""
    families: dict[tuple[str, ...], dict[int, str]] = {}
    for j, found in split.items():
        for k, word in enumerate(found):
            families.setdefault((*found[:k], "", *found[k + 1 :]), {})[j] = word
    scores = {}
    for stem, family in families.items():
        letters = sum(len(word) == 1 for word in family.values())
        for (s, first), (t, second) in permutations(family.items(), 2):
            if (first, second) in _MARKS and (len(first) > 1 or letters <= 6):
                scores[s, t] = 8.0
            elif s > t or (second, first) in _MARKS:
                continue
            elif len(stem) > 1 and len(family) == 2:
                marked = max(len(first), len(second)) == 1 and _NODES & set(stem)
                scores[s, t] = NAMED if marked else 3.0
            elif (first, second) == ("a", "b") and "c" not in family.values():
                scores[s, t] = 3.0
    return scores


def named_weight(names: Sequence[str]) -> str | None:
    """The name most likely to be that of the weights, if any is."""
    best = max(names, key=_weight_rank, default=None)
    return best if best is not None and _weight_rank(best) else None


def _weight_rank(name: str) -> float:
    found = words(name)
    for k, known in enumerate(_WEIGHTS):
        if found == [known]:
            return 10.0 if k < 2 else 7 - k / 20
    return next((5 - k / 20 for k, w in enumerate(_WEIGHTS) if len(w) > 1 and w in found), 0.0)


def weight_evidence(name: str) -> float:
    """How far a name speaks for weights, or, below 0, against them."""
    found = words(name)
    rank = _weight_rank(name)
    if not may_be_weight(name) and (not rank or not may_be_weight(found[-1])):
        return -8.0
    serial = len(found) > 1 and found[-1] in ("number", "num", "nr") and found[-2] not in _AMOUNTS
    if _COSTS & set(found) or (serial and not rank):  # a bike's number, or a number of bikes
        return -2.0
    return rank or (2.5 if _AMOUNTS & set(found) and (len(found) == 1 or "x" not in found) else 0.0)


def may_be_weight(name: str) -> bool:
    return not (
        is_id_heading(name)
        or is_time_heading(name)
        or (_TRAITS | {"start", "end"}) & set(words(name))
    )


def is_id_heading(name: str) -> bool:
    """As ``Id``, ``zone_code`` and ``bikeid`` do, and ``paid`` does not."""
    found = words(name)
    glued = r"\w{3,}(?<![aiu])(?<!br|al|ol|ap|ac)id|\w{3,}(code|year|date)"
    if found[:1] == ["no"] and found[1:]:  # a number of things
        return False
    return bool(_IDS & set(found)) or any(re.fullmatch(glued, word) for word in found[-1:])


def is_label_heading(name: str) -> bool:
    return bool({"name", "label", "title", "description"} & set(words(name)))


def is_time_heading(name: str) -> bool:
    return bool(_TIMES & set(words(name))) or words(name) == ["t"]


def is_trait_heading(name: str) -> bool:
    """Whether this heads a column that describes a node or an edge."""
    return bool(_TRAITS & set(words(name)))


def node_measures(name: str) -> set[str]:
    """The words of a heading that name a position, or what a program computes for each node."""
    return _NODE_MEASURES & {*words(name), name.lower()}


def are_consecutive(first: str, second: str) -> bool:
    """Whether the second heading comes next after the first, as in A, B or Week 1, Week 2."""
    if not first or not second or first[:-1] != second[:-1]:
        return False
    return ord(second[-1]) - ord(first[-1]) == 1


def is_node_heading(name: str) -> bool:
    """Whether this could be the heading of a column of node names."""
    found = words(name)
    return bool(_NODES & set(found)) and not any(
        word.isdecimal() for word in found[1:2] if found[0] != "unnamed"
    )


def is_index_heading(name: str) -> bool:
    """Whether this is what pandas or R puts above row numbers, when they are saved and read."""
    return bool(re.fullmatch(r"|Unnamed: \d+(\.\d+)?|\.\.\.1|X(\.\d)?|index|rownames", name))


def are_two_kinds_of_node(first: str, second: str) -> bool:
    """Whether two headings are of different things, as user_id and movie_id are."""
    kinds = [
        _NODES & set(words(name)) - {"id", "name", "code", "from", "row", "index"}
        for name in (first, second)
    ]
    return all(kinds) and kinds[0].isdisjoint(kinds[1])
