import argparse

import pytest

from balancing import InputError
from balancing.cli.source import add_reading_arguments, load_from
from balancing.formats import Options
from balancing.formats.options import flags, hint, without_hints
from tests.formats.samples import dense, links, noted, read, refusal

SIGNED = ",a,b,c\na,1,-2,0\nb,5,0,0\nc,0,0,0\n"


@pytest.mark.parametrize(
    ("options", "right"),
    [
        ({}, [[1, 2, 0], [5, 0, 0], [0, 0, 0]]),
        ({"pattern": True, "absolute": False}, [[1, 1, 0], [1, 0, 0], [0, 0, 0]]),
        ({"symmetrize": True}, [[1, 5, 0], [5, 0, 0], [0, 0, 0]]),
        ({"diagonal": "drop"}, [[0, 2, 0], [5, 0, 0], [0, 0, 0]]),
        ({"diagonal": "add"}, [[2, 2, 0], [5, 1, 0], [0, 0, 1]]),
        ({"drop_empty": True}, [[1, 2], [5, 0]]),
        ({"largest_component": True, "diagonal": "add"}, [[2, 2], [5, 1]]),
    ],
)
def test_each_change(options, right):
    data = read(SIGNED, **{"absolute": True} | options)
    assert data.matrix.toarray().tolist() == right and (data.matrix.data > 0).all()
    assert len(data.notes) >= 2 + len(options.keys() - {"absolute", "pattern"})


def test_a_negative_entry_is_not_hidden_by_symmetrising():
    assert refusal(SIGNED, "-2 at row a, column b", symmetrize=True).remedy == {"absolute": True}


def test_negative_entries_can_be_zeroed_and_flipping_them_is_warned_of():
    refusal(SIGNED, "(?=.*wrong for accounts).*--zero-negatives")
    data = read(SIGNED, zero_negatives=True)
    assert links(data) == {("a", "a"): 1, ("b", "a"): 5} and noted(data, "sum was -2")
    assert noted(read(SIGNED, absolute=True), "wrong for accounts")


@pytest.mark.parametrize(
    ("content", "side"),
    [
        ("1 1 5\n1 2 3\n2 2 7\n2 3 4\n3 3 1\n", "upper"),
        ("[5 0 0; 3 7 0; 0 4 1]", "lower"),
        (",x,y,z\na,5,3,0\nb,0,7,4\nc,0,0,1\n", "upper"),
    ],
)
def test_one_triangle_is_pointed_out_and_can_be_mirrored(content, side):
    assert noted(read(content), f"the {side} triangle") and noted(read(content), "--symmetrize")
    assert dense(content, symmetrize=True) == [[5, 3, 0], [3, 7, 4], [0, 4, 1]]


@pytest.mark.parametrize("content", ["[1 0; 0 1]", "[1 2; 3 0]", "[1 2 3; 0 1 2]"])
def test_other_matrices_are_not_called_triangular(content):
    assert not noted(read(content), "triangle")


def test_columns_in_another_order_go_by_name():
    content = ",b,a\na,3,1\nb,2,0\n"
    assert links(read(content, diagonal="drop")) == {("a", "b"): 3}
    assert dense(content, symmetrize=True) == [[1, 3], [3, 2]]
    refusal(",x,y\na,1,2\n", "square", symmetrize=True)


def test_totals_are_suggested_and_dropped():
    content = ",x,Totally,TOTAL\na,1,2,3\nb,3,4,7\nGrand total,4,6,10\n"
    assert noted(read(content), "look like totals: 'Grand total', 'TOTAL'")
    assert dense(content, drop_totals=True) == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("content", "advised"),
    [
        ("a b\nb c\nc c\n", True),
        ("Source,Target\na,b\nb,c\nc,a\n", True),
        ("node1,node2\na,b\nb,c\nc,a\n", True),
        ("a b\nb c\nc b\n", False),
        ("prey,predator,mass\ngrass,hare,5\nhare,fox,2\nseed,hare,1\n", False),
        ("ann,chess\nbob,chess\nann,golf\n", False),
        ("[0 1 0; 0 0 1; 1 0 0]", False),
        ("*Vertices 3\n*Arcs\n1 2\n2 3\n", False),
        ("graph [ directed 1 edge [ source 1 target 2 ] edge [ source 2 target 3 ] ]", False),
    ],
)
def test_symmetrising_is_advised_only_where_links_may_go_both_ways(content, advised):
    assert noted(read(content), "symmetrize=True") == advised
    assert not noted(read(content, directed=True), "symmetrize=True")


def test_bipartite():
    assert dense("1 1\n1 2\n3 2\n", bipartite=True) == [[1, 1], [0, 1]]
    path = "graph [ edge [ source 1 target 2 ] edge [ source 2 target 3 ] {} ]"
    assert set(links(read(path.format(""), bipartite=True))) == {("1", "2"), ("3", "2")}
    refusal(path.format("edge [ source 3 target 1 ]"), "not bipartite", bipartite=True)


def test_the_largest_component_of_a_rectangle():
    data = read(",x,y,z\na,1,0,0\nb,0,2,3\n", largest_component=True)
    assert links(data) == {("b", "y"): 2, ("b", "z"): 3}
    refusal("0,0\n0,0", "leave no rows", drop_empty=True)


def test_wrong_and_idle_options():
    with pytest.raises(InputError, match="keep, drop, add"):
        Options(diagonal="remove")
    refusal("1", "no format 'csv3'", format="csv3")
    assert noted(read("1", sheet="A"), "sheet does not apply")


def test_the_command_line_has_the_same_options(tmp_path):
    path = tmp_path / "flows.txt"
    path.write_text("skipped\nw;to, really;-from\n-1,500;b;a\n2;a;c\n", encoding="utf-8")
    options = {"skip_rows": 1, "delimiter": "semicolon", "decimal": "point", "header": True}
    options |= {"columns": ("-from", "to, really"), "weight": "w", "absolute": True}
    options |= {"directed": False, "diagonal": "add", "missing": 0.0, "drop_totals": True}
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    args = parser.parse_args([str(path), *flags(options)])
    assert Options(**{k: v for k, v in vars(args).items() if k != "file"}).changed() == options
    assert load_from(args).matrix.toarray().tolist() == [[1, 1500, 2], [1500, 1, 0], [2, 0, 1]]


def test_hints_can_be_taken_out_again():
    message = f"Choose {hint(sheet='a (b)')}, or not {hint(header=False)}."
    assert '--sheet "a (b)"' in message and without_hints(message) == "Choose, or not."
