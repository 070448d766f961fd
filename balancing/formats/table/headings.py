"""What the headings of columns say about them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations, product

from balancing.formats.evidence import Clue
from balancing.formats.text.numerals import is_missing, is_number

_SOURCES = {"source", "from", "src", "origin", "orig", "sender", "exporter", "reporter", "citing"}
_SOURCES |= {"start", "ego", "parent", "follower", "departure"}
_SOURCES |= {"von", "quelle", "origen", "origine"}
_TARGETS = {"target", "to", "dst", "dest", "destination", "tgt", "trg", "sink", "receiver"}
_TARGETS |= {"recipient", "importer", "partner", "cited", "end", "alter", "child", "followee"}
_TARGETS |= {"nach", "ziel", "destino", "arrival"}
_FILLERS = _SOURCES | _TARGETS | {"of", "node", "edge"}
# These mark the ends only in pairs, in names that are otherwise the same: iso_o and iso_d.
_MARKS = {("i", "j"), ("u", "v"), ("o", "d"), ("row", "col"), ("row", "column"), ("head", "tail")}
_MARKS |= {("home", "work"), ("pickup", "dropoff"), ("pu", "do"), ("pre", "post"), ("bait", "prey")}
_MARKS |= {("init", "term"), ("home", "away"), ("residence", "workplace"), ("residence", "work")}
# Either of these may be meant as the source, so their columns keep their order.
_ROLES = [{"lender", "borrower"}, {"creditor", "debtor"}, {"buyer", "seller"}, {"winner", "loser"}]
_ROLES += [{"buyer", "supplier"}, {"customer", "supplier"}, {"predator", "prey"}]
_ROLES += [{"consumer", "resource"}, {"donor", "recipient"}, {"send", "receive"}]
_DOER = re.compile(r"(\w{3,})(?:er|or)")  # payer and payee, nominator and nominee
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
_CALENDAR = {"year": (1000, 2200), "quarter": (1, 4), "month": (0, 12), "week": (0, 53)}
_CALENDAR |= {"day": (0, 366), "hour": (0, 24), "minute": (0, 130)}  # minutes, as of a match
_TIMES = {*_CALENDAR, "period", "date", "time", "datetime", "timestamp", "timeset", "ts", "wave"}
_TRAITS = {"type", "label", "kind", "layer", "class", "category", "group", "color", "colour"}
_TRAITS |= {"description", "gender", "sex", "lat", "lon", "lng", "latitude", "longitude"}
_TRAITS |= {"directed", "selected", "hidden", "flag", "status", "taxid", "population", "organism"}
_TRAITS |= {"version"}
_NOT_AMOUNTS = _IDS | _TIMES | _TRAITS | {"start", "end", "step", "stamp", "slot"}
_LINKS = {"tie", "link", "edge", "interaction", "linked", "connected", "connection", "adjacent"}
_LINKS |= {"present", "presence", "exists", "occurrence", "y"}
_RATE = re.compile(  # the end of "trips per day", "TripsPerDay" or "tonnes/year"
    r"(?<=[^\W_])(?:[\W_]+(?:per|pro|par|por)[\W_]|(?-i:Per(?=[A-Z]))"
    rf"| ?/ ?(?:{'|'.join(_CALENDAR)}))"
    r"(?!.*id$).*",
    re.I,
)
_NODE_MEASURES = {"degree", "indegree", "outdegree", "centrality", "betweenness", "closeness"}
_NODE_MEASURES |= {"pagerank", "pageranks", "eigencentrality", "eccentricity", "modularity"}
_NODE_MEASURES |= {"clustering", "lat", "lon", "lng", "latitude", "longitude"}
_NODES = {"id", "name", "node", "vertex", "label", "user", "item", "person", "actor", "author"}
_NODES |= {"zone", "region", "country", "sector", "index", "year", "code", "row", "gene", "city"}
_NODES |= {"product", "movie", "paper", "protein", "species", "site", "sample", "unnamed", "from"}
_NODES |= {"station", "interactor", "bin", "geocode", "taz", "otu", "commodity", "industry"}

# Two headings as a source and its target.
SOURCE_AND_TARGET = Clue(10, "they are headed by usual words for a source and a target")
_MARKED_PAIR = Clue(8, "their headings differ in a usual pair of marks, such as i and j")
_SOURCE_AND_TARGET_INSIDE = Clue(7, "their headings have words for a source and a target")
TWO_ROLES = Clue(7, "they are headed by two roles in a relation, such as payer and payee")
_START_AND_END = Clue(6, "they are headed start and end, which may also be times")
_NUMBERED_NODES = Clue(6, "their headings are one word for nodes, with a letter or digit each")
_SEVERAL_SOURCES = Clue(4, "they are among several headings with words for sources and targets")
_ONE_OF_MANY_TARGETS = Clue(3, "they are among several headings such as From, To A, To B")
_ALIKE = Clue(3, "their headings differ in one word")
MEANT_AS_ENDS = _NUMBERED_NODES.weight  # from here up, headings are taken at their word

# One heading as that of the weights.
CALLED_WEIGHT = Clue(10, "it is headed weight")
_WEIGHT_WORD = Clue(7, "its heading is a usual word for weights")
_WEIGHT_WORD_INSIDE = Clue(5, "its heading has a usual word for weights")
_LESS_USUAL = -0.05  # for each earlier word in _WEIGHTS
_AMOUNT_WORD = Clue(2.5, "its heading has a word for an amount")
_COST_WORD = Clue(-2, "it is headed like a distance, a cost or a serial number")
NOT_AN_AMOUNT = Clue(-8, "it is headed like an id, a time or an attribute")

_MOST_PAIRED = 60
_LONGEST = 200  # letters of a heading that are looked at
_MOST_WORDS = 4  # in the heading of an end
_MOST_LETTERS = 6  # more headings than this that differ in a single letter are a series
_CACHED = 1024


@lru_cache(maxsize=_CACHED)
def words(name: str) -> list[str]:
    """The words of a heading: ``FromNodeId`` and `` (from) node_id`` both give from, node, id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", name[:_LONGEST])
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


def is_word(cell: str) -> bool:
    """Whether a cell can only be text. A spreadsheet's #DIV/0! stands where a number should."""
    failed = cell.startswith("#") and cell.endswith(("!", "?"))
    return not (cell.isdecimal() or is_number(cell) or is_missing(cell) or failed)


def end_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose names mark them as the two ends of an edge."""
    clues = end_heading_clues(names)
    best = max(clues, key=lambda pair: clues[pair].weight, default=None)
    return best if best and clues[best].weight >= MEANT_AS_ENDS else None


def end_heading_clues(names: Sequence[str]) -> dict[tuple[int, int], Clue]:
    """The pairs of columns whose headings suggest a source and its target."""
    split = {j: found for j, name in enumerate(names[:_MOST_PAIRED]) if (found := words(name))}
    clues = _differing_in_one_word(split)
    sources, targets = (
        {j: rest for j in split if (rest := _beside(split[j], known, other)) is not None}
        for known, other in ((_SOURCES, _TARGETS), (_TARGETS, _SOURCES))
    )
    for (s, first), (t, second) in product(sources.items(), targets.items()):
        if not first and not second:
            timed = split[s] == ["start"] or split[t] == ["end"]
            clues[s, t] = _START_AND_END if timed else SOURCE_AND_TARGET
        else:
            clues[s, t] = _longer_headings_clue(first, second, len(sources) * len(targets))
        clues.pop((t, s), None)
    return clues


def _longer_headings_clue(first: list[str], second: list[str], pairs: int) -> Clue:
    """For the words beside those for a source and a target, in one of so many ``pairs``."""
    if first == second or pairs == 1:
        return _SOURCE_AND_TARGET_INSIDE
    return _SEVERAL_SOURCES if first and second else _ONE_OF_MANY_TARGETS


def _beside(found: list[str], known: set[str], other: set[str]) -> list[str] | None:
    """The words of a name beside one of those ``known``, or None if it has no such word."""
    if len(found) == 1 and (glued := re.fullmatch(r"(.+?)((?:node)?id|node|zone)", found[0])):
        found = list(glued.groups())  # as in FROMNODEID
    if len(found) > _MOST_WORDS or other & set(found) or not known & {found[0], found[-1]}:
        return None
    return [word for word in found if word not in known]


def _differing_in_one_word(split: dict[int, list[str]]) -> dict[tuple[int, int], Clue]:
    """Pairs such as iso_o and iso_d. Three or more such headings are a series, as in a matrix."""
    families: dict[tuple[str, ...], dict[int, str]] = {}
    for j, found in split.items():
        for k, word in enumerate(found):
            families.setdefault((*found[:k], "", *found[k + 1 :]), {})[j] = word
    clues = {}
    for stem, family in families.items():
        letters = sum(len(word) == 1 for word in family.values())
        for (s, first), (t, second) in permutations(family.items(), 2):
            if (first, second) in _MARKS and (len(first) > 1 or letters <= _MOST_LETTERS):
                clues[s, t] = _MARKED_PAIR
            elif s > t or (second, first) in _MARKS:
                continue
            elif clue := _unmarked_pair_clue(stem, first, second, list(family.values())):
                clues[s, t] = clue
    return clues


def _unmarked_pair_clue(
    stem: tuple[str, ...], first: str, second: str, family: list[str]
) -> Clue | None:
    doer = _DOER.fullmatch(first)
    if {first, second} in _ROLES or (doer and second == f"{doer[1].removesuffix('at')}ee"):
        return TWO_ROLES
    if len(stem) > 1 and len(family) == 2:
        numbered = max(len(first), len(second)) == 1 and _NODES & set(stem)
        return _NUMBERED_NODES if numbered else _ALIKE
    return _ALIKE if (first, second) == ("a", "b") and "c" not in family else None


def named_weight(names: Sequence[str]) -> str | None:
    """The name most likely to be that of the weights, if any is."""
    ranks = {name: clue.weight for name in names if (clue := _weight_word_clue(name))}
    return max(ranks, key=ranks.__getitem__, default=None)


def _weight_word_clue(name: str) -> Clue | None:
    found = words(name)
    if found in (["weight"], ["weights"]):
        return CALLED_WEIGHT
    for k, known in enumerate(_WEIGHTS):
        if found == [known]:
            return _WEIGHT_WORD.plus(k * _LESS_USUAL)
        if len(known) > 1 and known in found:
            return _WEIGHT_WORD_INSIDE.plus(k * _LESS_USUAL)
    return None


def weight_heading_clue(name: str) -> Clue | None:
    """What a heading says for or against its column holding weights."""
    name = _RATE.sub("", name[:_LONGEST])  # trips per day are trips
    found, usual = words(name), _weight_word_clue(name)
    if not may_be_weight(name) and not (usual and may_be_weight(found[-1])):
        return NOT_AN_AMOUNT
    serial = len(found) > 1 and found[-1] in ("number", "num", "nr") and found[-2] not in _AMOUNTS
    if _COSTS & set(found) or (serial and not usual):  # a bike's number, or a number of bikes
        return _COST_WORD
    amount = _AMOUNTS & set(found) and (len(found) == 1 or "x" not in found)
    return usual or (_AMOUNT_WORD if amount else None)


def calendar_ranges(name: str) -> list[tuple[int, int]]:
    """The least and the greatest value of each part of a date that a heading has a word for."""
    return [_CALENDAR[word] for word in words(name) if word in _CALENDAR]


def may_name_an_amount(name: str) -> bool:
    """Whether a heading has some word that is not one for an id, a time or an attribute."""
    found = words(name)
    if found[1:] and found[0] in _CALENDAR and found[1].isdecimal():  # the amounts of week 1
        return True
    return len(found) > 1 and any(w.isalpha() and w not in _NOT_AMOUNTS | _FILLERS for w in found)


def says_whether_linked(name: str) -> bool:
    """Whether this would head 1 for the pairs that are linked and 0 for the others."""
    return not _LINKS.isdisjoint(words(name))


def is_id_word(word: str) -> bool:
    """Whether any whole numbers under this last word of a heading are ids."""
    return word in _IDS - {"index"} or (is_id_heading(word) and word.endswith(("id", "code")))


def has_whole_word_against(name: str) -> bool:
    """Whether a word for an id, a time or an attribute stands whole: not so in "mandate"."""
    return not _NOT_AMOUNTS.isdisjoint(words(name)) or words(name) == ["t"]


def has_amount_word(name: str) -> bool:
    """Whether a heading has any word for a weight or an amount, whatever its other words."""
    return not _AMOUNTS.union(_WEIGHTS).isdisjoint(words(name))


def has_weight_word(name: str) -> bool:
    """Whether a heading has a usual word for weights, and none that speaks against it."""
    clue = weight_heading_clue(name)
    return clue is not None and clue.weight > _AMOUNT_WORD.weight


def speaks_against_amounts(name: str) -> bool:
    """Whether a heading is that of an id, a time, an attribute or a cost."""
    return weight_heading_clue(name) in (NOT_AN_AMOUNT, _COST_WORD)


def may_be_weight(name: str) -> bool:
    """Whether a name has no word for an id, a time or an attribute."""
    name = _RATE.sub("", name[:_LONGEST])
    return not (
        is_id_heading(name)
        or is_time_heading(name)
        or (_TRAITS | {"start", "end"}) & set(words(name))
    )


def is_id_heading(name: str) -> bool:
    """Whether this heads ids, as ``Id``, ``zone_code`` and ``bikeid`` do and ``paid`` does not."""
    found = words(name)
    glued = r"\w{3,}(?<![aiu])(?<!br|al|ol|ap|ac)id|\w{3,}(code|year|date)"
    if found[:1] == ["no"] and found[1:]:  # a number of things
        return False
    return bool(_IDS & set(found)) or any(re.fullmatch(glued, word) for word in found[-1:])


def is_label_heading(name: str) -> bool:
    """Whether this heads the names of things that another column has codes for."""
    return bool({"name", "label", "title", "description"} & set(words(name)))


def is_time_heading(name: str) -> bool:
    """Whether a heading has a word for a time or for a part of a date."""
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
