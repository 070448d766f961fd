"""The cells decide where a heading misleads, and a reading that may do harm is questioned."""

import itertools

import numpy as np
import pandas as pd
import pytest

from balancing.formats.api import read as read_into
from balancing.formats.reading_record import Reading
from tests.formats.samples import dense, links, noted, read

TOWNS = ["Ash", "Bay", "Cove", "Dale", "Elm", "Fen", "Glen", "Holt", "Isle"]
RNG = np.random.default_rng(0)
EVERY_PAIR = list(itertools.permutations(TOWNS, 2))
PAIRS = [EVERY_PAIR[k] for k in sorted(RNG.choice(len(EVERY_PAIR), 40, replace=False))]
AMOUNTS = np.ceil(RNG.lognormal(4, 1.2, 40)).astype(int)
FLAGS = RNG.integers(0, 2, 40)


def edge_table(pairs=PAIRS, ends=("from", "to"), **columns):
    return pd.DataFrame(pairs, columns=ends).assign(**columns).to_csv(index=False)


def with_rivals(content):
    """The dataset, and the options of the other readings that the app would ask about."""
    reading = Reading()
    data = read_into(content.encode(), "", reading)
    return data, [rival.options for rival in reading.rivals]


@pytest.mark.parametrize(
    "heading",
    ["calls per day", "tonnes/year", "RidersPerHour", "year_total", "contact_time", "mandate"],
)
def test_amounts_are_weights_whatever_other_word_heads_them(heading):
    assert links(read(edge_table(**{heading: AMOUNTS}))) == dict(zip(PAIRS, AMOUNTS, strict=True))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("day", RNG.integers(1, 32, 40)),
        ("birth_year", RNG.integers(1650, 1700, 40)),
        ("time_step", RNG.integers(1, 20, 40)),
        ("contact_time", np.sort(AMOUNTS)),
        ("route_id", AMOUNTS),
        ("approved_by_id", AMOUNTS),
        ("link_type", RNG.integers(1, 4, 40)),
        ("pickup_latitude", RNG.uniform(40, 41, 40)),
    ],
)
def test_times_ids_and_kinds_are_left_out_without_a_word(heading, cells):
    data, rivals = with_rivals(edge_table(**{heading: cells}))
    assert data.matrix.sum() == 40 and not rivals and not noted(data, "Left out")


def test_amounts_under_a_bare_word_of_time_are_offered():
    data, rivals = with_rivals(edge_table(time=AMOUNTS))
    assert data.matrix.sum() == 40 and rivals == [{"weight": "time"}]
    assert with_rivals(edge_table(day=AMOUNTS * 9, night=AMOUNTS))[1] == [{"weight": "day"}]


def test_other_amounts_are_named_when_left_out():
    assert noted(read(edge_table(weight=1, year=2020, km=AMOUNTS)), "Left out the numbers in 'km'.")


@pytest.mark.parametrize("cells", [FLAGS, FLAGS * 1.0, FLAGS == 1])
def test_a_flag_deletes_no_links(cells):
    data, rivals = with_rivals(edge_table(married=cells))
    assert data.matrix.nnz == 40 and rivals == [{"weight": "married"}]
    assert read(edge_table(married=cells, letters=AMOUNTS)).matrix.sum() == AMOUNTS.sum()


@pytest.mark.parametrize("heading", ["weight", "value", "interaction"])
def test_weights_of_0_and_1_are_questioned(heading):
    data, rivals = with_rivals(edge_table(**{heading: FLAGS}))
    assert data.matrix.nnz == FLAGS.sum() and rivals == [{"weight": "none"}]


@pytest.mark.parametrize("nodes", [9, 150])
@pytest.mark.parametrize("listing", [itertools.permutations, itertools.combinations])
def test_where_every_pair_is_listed_0_and_1_say_which_are_linked(listing, nodes):
    pairs = list(listing([f"node{k}" for k in range(nodes)], 2))
    flags = np.random.default_rng(1).integers(0, 2, len(pairs))
    assert read(edge_table(pairs, kin=flags)).matrix.nnz == flags.sum()
    assert not with_rivals(edge_table(pairs, value=flags))[1]


@pytest.mark.parametrize("groups", [["from"], ["to"], ["north", "east"]])
def test_a_subtotal_gives_way_to_its_parts(groups):
    frame = pd.DataFrame(PAIRS, columns=["from", "to"])
    frame["north"] = np.where(frame["from"] < "E", "hills", "coast")
    frame["east"] = np.where(frame["to"] < "D", "wet", "dry")
    frame["flow"] = frame.assign(part=AMOUNTS).groupby(groups)["part"].transform("sum")
    assert read(frame.assign(movers=AMOUNTS).to_csv(index=False)).matrix.sum() == AMOUNTS.sum()


def test_weights_that_are_constant_for_each_source_stay_but_others_are_offered():
    shares = [1 / (1 + TOWNS.index(source)) for source, _ in PAIRS]
    data, rivals = with_rivals(edge_table(weight=shares, letters=AMOUNTS))
    assert data.matrix.sum() == pytest.approx(sum(shares)) and rivals == [{"weight": "letters"}]


@pytest.mark.parametrize("first", [0, 1, 5000])
@pytest.mark.parametrize("heading", ["onset", "time"])
def test_node_ids_never_become_a_matrix_unasked(heading, first):
    ids = [(first + TOWNS.index(a), first + TOWNS.index(b)) for a, b in PAIRS]
    frame = pd.DataFrame(ids, columns=["biter", "bitten"]).sample(60, replace=True, random_state=0)
    frame.insert(0, heading, np.arange(60) * 0.37)
    data, rivals = with_rivals(frame.to_csv(index=False))
    assert data.matrix.shape == (9, 9) or {"layout": "edges"} in rivals


@pytest.mark.parametrize("ends", [("payer", "payee"), ("lender", "borrower"), ("prey", "predator")])
def test_two_roles_are_the_ends_in_their_order(ends):
    pairs = [(source, f"{target} {k}") for k, (source, target) in enumerate(PAIRS)]
    data = read(edge_table(pairs, ends, eur=AMOUNTS, fee=AMOUNTS + 3, tax=AMOUNTS + 5))
    assert links(data) == dict(zip(pairs, AMOUNTS, strict=True))


def test_words_of_time_may_head_the_ends():
    content = "kind,note,from_quarter,to_quarter\n"
    content += "".join(f"k{k % 7},n{k % 6},{a},{b}\n" for k, (a, b) in enumerate(PAIRS))
    assert set(links(read(content))) == set(PAIRS)


@pytest.mark.parametrize(
    "content",
    [
        "men,women\n14,31\n52,14\n8,77\n40,23\n31,9\n",
        "country,employer,employee\nAT,21,18\nBE,27,13\nCZ,34,11\nDE,20,19\n",
        "site,2011,2012\n412,3,9\n430,7,2\n518,1,1\n",
    ],
)
def test_narrow_tables_of_counts_are_matrices(content):
    assert dense(content) == [[int(c) for c in r.split(",")[-2:]] for r in content.split()[1:]]


def test_sorted_codes_label_the_rows():
    values = AMOUNTS.reshape(10, 4)
    frame = pd.DataFrame(values, np.arange(10) ** 2 + 8001, ["oak", "ash", "elm", "yew"])
    assert dense(frame.rename_axis("Gemeinde").to_csv()) == values.tolist()


@pytest.mark.parametrize("labels", [TOWNS[:5], [101, 108, 115, 122, 140]])
@pytest.mark.parametrize("corner", [None, "zone"])
@pytest.mark.parametrize("place", [3, 6])
def test_a_header_that_comes_again_is_skipped(labels, corner, place):
    values = AMOUNTS[:25].reshape(5, 5)
    lines = pd.DataFrame(values, labels, labels).rename_axis(corner).to_csv().splitlines()
    lines.insert(place, lines[0])
    assert dense("\n".join(lines)) == values.tolist()
    lines[place] = lines[0].removeprefix("zone")
    assert dense("\n".join(lines)) == values.tolist()


def test_headings_that_run_over_several_rows_head_values():
    content = ",,Agri-,Mining,Trade\n,,culture,,\n1,Farms,5,6,70\n2,Mines,1,20,3\n3,Shops,9,8,7\n"
    assert dense(content) == [[5, 6, 70], [1, 20, 3], [9, 8, 7]]


def test_rows_and_columns_that_print_alike_are_the_same_nodes():
    data = read(",Zo\u00eb,Le\u00a0Mans\nZoe\u0308,1,2\nLe Mans,3,4\n")
    assert data.row_labels == data.col_labels


@pytest.mark.parametrize("margins", [["out", "net"], ["net"], ["out", "in", "gross", "net"]])
def test_net_flows_are_dropped_with_the_totals(margins):
    values = AMOUNTS[:25].reshape(5, 5)
    out, into = values.sum(axis=1), values.sum(axis=0)
    known = {"out": out, "in": into, "net": into - out, "gross": into + out}
    frame = pd.DataFrame(values, TOWNS[:5], TOWNS[:5]).assign(**{m: known[m] for m in margins})
    assert dense(frame.to_csv(), drop_totals=True) == values.tolist()


@pytest.mark.parametrize("size", ["{n} {n} {m}", "{n} {m}", "{m} {n}"])
@pytest.mark.parametrize("weight", ["", " 2"])
@pytest.mark.parametrize("nodes", [20, 9_000])
def test_a_size_line_is_no_edge(size, weight, nodes):
    lines = [f"{k} {(k + step) % nodes}{weight}" for k in range(nodes) for step in (1, 3)]
    data = read("\n".join([size.format(n=nodes, m=len(lines)), *lines]))
    assert (data.matrix.shape, data.matrix.nnz) == ((nodes, nodes), len(lines))


@pytest.mark.parametrize("mark", [":", "::"])
@pytest.mark.parametrize("repeats", [1, 400])
def test_colons_separate_cells(mark, repeats):
    lines = [f"{a}{mark}{b}{mark}{w}\n" for (a, b), w in zip(PAIRS, AMOUNTS, strict=True)]
    right = dict(zip(PAIRS, AMOUNTS * repeats, strict=True))
    assert links(read("".join(lines) * repeats)) == right
    assert links(read("".join(lines) * repeats, delimiter=":")) == right


def test_colons_inside_names_separate_nothing():
    data = read("chr1:10 chr1:20\nchr1:20 chr2:10\nchr2:10 chr1:10\n")
    assert data.row_labels == ["chr1:10", "chr1:20", "chr2:10"]
