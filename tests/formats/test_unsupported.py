"""Formats that are not read are refused by name, and never taken for a table."""

import networkx as nx
import pytest

from tests.formats.samples import read, refusal, saved

BINS = "".join(f"{{0}}\t0\t500\t{{0}}\t{k}\t{k + 500}\t7\n" for k in (0, 500, 1000))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (
            "/* made\nby a script */\n// here\nstrict graph {\n graph [rankdir=LR]\n a -- b }",
            "Graphviz",
        ),
        ('digraph "a, b"\n{\n graph [size=2];\n 1 -> 2;\n}', "Graphviz"),
        ("# a\nb\nc\n# b\nc\n", "LGL"),
        ("# 0\n1 2.5\n2 1\n# 1\n2 4\n", "LGL"),
        (BINS.format("chrX"), "bedGraph2"),
        (BINS.format(1), "bedGraph2"),
        ("chrom1\tstart1\tend1\tchrom2\tstart2\tend2\tcount\n" + BINS.format(1), "bedGraph2"),
        (saved(lambda file: nx.write_multiline_adjlist(nx.path_graph(3), file)), "multiline"),
        (saved(lambda file: nx.write_graph6(nx.path_graph(3), file)), "graph6"),
        ("## pairs format v1.0\nr1\tchr1\t5\tchr1\t9\t+\t-\n", "read pairs"),
        ("4 7\n1 2\n1 7 5 6\n5 6 4\n2 3 4\n", "hMETIS"),
        ("% weighted\n3 5 1\n2 1 2\n3 1 4 5\n8 3 5\n", "hMETIS"),
        ("2 3 10\n1 2\n1 2 3\n5\n1\n8\n", "hMETIS"),
        ("3 5\n1 2 3\n2 3 4\n3 4 5\n", "hMETIS"),
        ("0: [(1, 4), (2, 9)]\n1: [(2, 1.5)]\n2: []\n", "weight beside each neighbour"),
        ("a b:2 c:3\nb c:1\nc a:4\n", "weight beside each neighbour"),
        ("a -> b (2), c (3)\nb -> c (1)\n", "weight beside each neighbour"),
        ("a: {'b': 2, 'c': 3}\nb: {'c': 1}\n", "weight beside each neighbour"),
        ("0: [[1, 2], [2, 5]]\n1: [[2, 1]]\n2: [[0, 3]]\n", "weight beside each neighbour"),
        ("1\t2,5\t3,7\n2\t3,1\n3\t1,4\t2,2\n", "weight beside each neighbour"),
        ("a b 2 c 3\nb c 1\nc a 4 b 2\n", "weight beside each neighbour"),
        (b"HIC\0\x08\0\0\0", "Juicer"),
    ],
)
def test_a_format_is_named(content, name):
    refusal(content, name)


@pytest.mark.parametrize(
    "content",
    [
        "# 2001\n1 2\n2 3\n# 2002\n3 1\n",
        "# edges\na b\nb c\n",
        "1 2 3 4 5 6 7\n2 3 4 5 6 7 8\n",
        "3 4\n1 2\n2 3\n4 1\n",
        "3 4 1\n1 2 3\n2 3 4\n4 1 2\n",
        "a,b,2,c,3\nb,c,1,a,4\nc,a,4,b,2\n",
        "1 2,5 3,5\n2 1,5 3,5\n3 2,5 1,5\n",
        "g1 GO:1\ng2 GO:2\n",
        "a b {'weight': 3}\nb a {'weight': 1}\n",
    ],
)
def test_tables_that_resemble_one_are_read(content):
    assert read(content).matrix.nnz
