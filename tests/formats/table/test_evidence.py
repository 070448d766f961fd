"""One network in the dress of many programs and publishers, and what is said when in doubt."""

import csv
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from balancing.formats.api import read as read_into
from balancing.formats.reading_record import Reading
from balancing.formats.table import read_columns
from tests.formats.samples import links, noted, read, refusal, saved

NAMES = ["Ash", "Birch", "Cedar", "Elm"]
VALUES = np.array([[14, 13, 0, 48], [56, 57, 68, 4], [47, 15, 39, 88], [52, 0, 52, 14]])


def edge_list(header, pattern):
    """s, t are names, i, j numbers and w the weight; k counts, r and f vary, d is a day."""
    rows = [header] if header else []
    for k, (i, j) in enumerate(zip(*VALUES.nonzero(), strict=True), 1):
        ends = {"s": NAMES[i], "t": NAMES[j], "i": 101 + 7 * i, "j": 101 + 7 * j}
        others = {"k": k, "r": k * 37 % 91 + 3, "f": round(k * 0.37 % 1, 2), "d": 10 + k}
        rows.append(pattern.format(w=VALUES[i, j], **ends, **others))
    return "\n".join(rows) + "\n"


def understood(content):
    reading = Reading()
    return read_into(content.encode(), "", reading), reading


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("year,iso3_d,iso3_o,dist,pop_o,tradeflow", "2015,{t},{s},{r},{i}000,{w}"),
        ("t,i,j,k,v,q", "2019,{i},{j},{r}01,{w},{f}"),
        ("period,rep,par,usd", "20{d},{s},{t},{w}"),
        ("", "2020 {i} {j} {w}"),
        ("Details,,,Values\nyear,origin,destination,tonnes", "2020,{s},{t},{w}"),
        ("Flow Code,Reporter Code,Reporter,Partner Code,Partner,Value", "2,{i},{s},{j},{t},{w}"),
        ("PASSENGERS,DISTANCE,CARRIER,ORIGIN,DEST,MONTH", "{w},{r},AA,{s},{t},1"),
        ("protein1 protein2 fusion coexpression combined_score", "{s} {t} 0 {r} {w}"),
        ("link_id,from_node_id,to_node_id,directed,length,volume", "{k},{i},{j},1,{f},{w}"),
        ("ID,ANODE,BNODE,CAP,FLOW", "{k},{i},{j},{r},{w}"),
        ("w_geocode,h_geocode,S000,SA01,createdate", "0{i}001,0{j}001,{w},1,20200101"),
        ("Source Target timeset Weight", '{s} {t} "<[2000.0, 2001.0]>" {w}'),
        ("SUID,name,selected,weight", "{k},{s} (pp) {t},false,{w}"),
        ("", "{s} {t} {{'w': {w}}}"),
        ("", "{i} {j} {{'kind': 'x', 'length': {r}, 'flow': {w}}}"),
        ("", "('{s}', '{t}', {{'weight': {w}}})"),
        ("", "({i}, 0) ({j}, 0) {{'weight': {w}}}"),
        ("", "  ({i}, {j})\t{w}"),
        ("tonnage,from,to", "{w},{s},{t}"),
        ("", "{w} {s} {t}"),
        ("0,1,weight", "{i},{j},{w}"),
        ("ZoneO,ZoneD,T1,T2", "{i},{j},{w},{r}"),
    ],
)
def test_the_ends_and_the_weights_are_found(header, pattern):
    data = read(edge_list(header, pattern))
    order = np.argsort(data.row_labels)
    assert data.matrix.toarray()[order][:, order].tolist() == VALUES.tolist()


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("source,target,selected", "{s},{t},0"),
        ("source,target,directed,SUID", "{s},{t},TRUE,{r}"),
        ("#ID\tInteractor A\tInteractor B\tOrganism A\tScore", "{r}\t{s}\t{t}\t9606\t-"),
        ("Duration,Start date,End date,Start station,End station", "{r},{d}/1/19,{d}/2/19,{s},{t}"),
        ("VendorID,RatecodeID,PULocationID,DOLocationID", "2,1,{i},{j}"),
        ("", "2B,410,{s},{i},{t},{j},,0,CR2"),
        ("", "12860{d}000 {i} {j}"),
        ("", "{s} {t} {{'colour': 'red', 'id': {k}}}"),
        ("winner,loser", "{s},{t}"),
        ("ref,from,to", "1{r:03},{s},{t}"),
        ("duration,from,to,bike_number", "{r},{s},{t},3{d}"),
        ("", "2020-01-{d},{s},{t}"),
        ("", "e{k},{s},{t}"),
    ],
)
def test_flags_ids_and_dates_are_not_weights(header, pattern):
    data = read(edge_list(header, pattern))
    assert links(data) in [links(read(edge_list("from,to", p))) for p in ("{s},{t}", "{i},{j}")]
    assert noted(data, "unweighted")


def as_r_writes(frame, **style):
    numbered = frame.set_axis([str(k + 1) for k in range(len(frame))])
    return numbered.to_csv(quoting=csv.QUOTE_NONNUMERIC, **style)


@pytest.mark.parametrize("labels", [NAMES, [101, 108, 115, 122], [1, 2, 3, 4]])
def test_the_long_tables_of_pandas_and_r(labels):
    stack = pd.DataFrame(VALUES, labels, labels).stack()
    long = stack.rename_axis(["o", "d"]).rename("n").reset_index()
    for content in (
        stack.to_csv(),
        stack.reset_index().to_csv(),
        saved(stack.to_excel),
        long.groupby(["o", "d"]).agg({"n": ["sum", "size"]}).to_csv(),
        as_r_writes(long.set_axis(["Var1", "Var2", "Freq"], axis=1)),
        as_r_writes(long.set_axis(["i", "j", "x"], axis=1), sep=" ", index_label=False),
    ):
        data = read(content)
        assert data.matrix.toarray().tolist() == VALUES.tolist(), content
        assert data.row_labels == list(map(str, labels))


def test_a_source_that_is_written_once_for_its_rows():
    data = read("from,to,n\na,b,1\n,c,2\nb,a,3\n,c,4\n")
    assert links(data) == {("a", "b"): 1, ("a", "c"): 2, ("b", "a"): 3, ("b", "c"): 4}


@pytest.mark.parametrize(
    "content",
    [
        edge_list("from,to,coal,steel", "{s},{t},{w},{r}"),
        edge_list("kg,from,to", "{w},{s},{t}"),
        "left,right\na,b\nb,c\nc,a\n",
        "1 2 5\n2 3 6\n3 1 7\n",
        "u1,x\nu2,x\nu2,y\nu1,y\n",
        ",a,b,c,Out\na,10,21,5,36\nb,30,42,7,79\nc,11,2,9,22\n",
    ],
)
def test_each_rival_gives_the_other_matrix_that_its_sketch_shows(content):
    data, reading = understood(content)
    assert reading.rivals
    for rival in pickle.loads(pickle.dumps(reading)).rivals:
        other = read(content, **rival.options).matrix.toarray()
        assert other.any() and not np.array_equal(other, data.matrix.toarray())
        assert np.array_equal(rival.sketch.cells, other)
        assert noted(data, rival.reason) and not noted(read(content, **rival.options), rival.reason)


@pytest.mark.parametrize(
    "content",
    [
        edge_list("source,target,weight,year", "{s},{t},{w},2020"),
        edge_list("from_code,from_name,to_code,to_name,trips", "{i},{s},{j},{t},{w}"),
        edge_list("from,to,coal,change", "{s},{t},{w},-{r}"),
        edge_list("", "{i} {j} {w}"),
        "1,2\n3,4\n",
    ],
)
def test_no_question_is_asked_without_a_sensible_rival(content):
    assert not understood(content)[1].rivals


def test_a_table_that_nothing_accounts_for_is_refused():
    refusal("Id,Label,class\n0,Ash,1\n1,Birch,0\n2,Cedar,1\n3,Elm,1\n", "describe the nodes")
    zeros = edge_list("from,to,weight", "{s},{t},0")
    assert read(zeros, **refusal(zeros, "Every weight in 'weight' is 0").remedy).matrix.nnz == 14
    refusal(",a,b\na,,\nb,,\n", "only zeros")


def test_a_panel_says_what_was_summed_and_can_be_sliced():
    panel = edge_list("year,from,to,n", "2019,{s},{t},{w}") + edge_list("", "2020,{s},{t},1")
    data = read(panel)
    assert data.matrix.sum() == 567 + 14 and noted(data, "differ in 'year' were added")
    assert read(panel, where="year=2019").matrix.sum() == 567
    assert read(panel, where=["year=2019", "year=2020", "to=Elm"]).matrix.sum() == 154 + 4
    refusal(panel, "Choose one of: '2019', '2020'", where="year=1999")


@pytest.mark.parametrize("typed", [False, True])
def test_a_long_sorted_table_is_not_judged_by_its_start(typed):
    """Its first thousands of rows have one source, which no row has as its target."""
    rng = np.random.default_rng(0)
    i, j = np.sort(rng.integers(0, 5, 15_000)), rng.integers(1, 5, 15_000)
    codes, values = np.array(["AUT", "BEL", "CAN", "DEU", "ESP"]), rng.integers(1, 9, len(i))
    kinds = rng.choice(["food", "fuel", "ores"], len(i))
    frame = pd.DataFrame({"good": kinds, "rep": codes[i], "par": codes[j], "usd": values})
    if typed:
        data = read_columns(pa.Table.from_pandas(frame), Reading())
    else:
        data = read(frame.to_csv(index=False))
    assert links(data) == frame.groupby(["rep", "par"])["usd"].sum().to_dict()


@pytest.mark.parametrize("first", [0, 1, 1990])
@pytest.mark.parametrize("make", [nx.path_graph, nx.star_graph, nx.complete_graph])
@pytest.mark.parametrize("header", ["", "person,group,hours\n"])
def test_regular_graphs_are_not_taken_for_counters_or_constants(first, make, header):
    edges = {(str(a + first), str(b + first)): 5 for a, b in make(20).edges}
    assert links(read(header + "".join(f"{a},{b},5\n" for a, b in edges))) == edges


def test_words_for_nodes_head_names_that_never_recur():
    pairs = {(f"V{2 * k + 1}", f"V{2 * k + 2}"): 1 for k in range(9)}
    assert links(read("user,item\n" + "".join(f"{a},{b}\n" for a, b in pairs))) == pairs


def test_the_numbers_of_pandas_above_nodes_that_count_from_0():
    assert read("0,1,2\n0,1,5\n1,2,6\n2,3,7\n3,0,8\n").matrix.sum() == 26
    assert noted(read("0,1\n4,2\n2,0\n3,1\n1,4\n0,3\n"), "header=True")
    assert not noted(read("0,1\n0,2\n1,3\n2,4\n3,4\n"), "header=True")


def test_tuples_between_commas_are_nodes():
    data = read("(0, 0),(0, 1)\n(0, 1),(1, 1)\n(1, 1),(0, 0)\n")
    assert data.row_labels == ["(0, 0)", "(0, 1)", "(1, 1)"] and data.matrix.nnz == 3


def test_a_name_with_a_word_for_nodes_in_it_is_no_header():
    assert read("Mexico City,Lima,3,10\nOslo,Rome,4,9\nRome,Bern,5,2\n").matrix.sum() == 12
