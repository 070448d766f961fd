"""Hostile and damaged files end in an input error, before they cost much."""

import bz2
import gzip
import json
import subprocess
import sys
import tracemalloc
import zipfile
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
import scipy.sparse as sp

from balancing import InputError, load
from balancing.formats import Limits
from tests.formats.samples import (
    LABELLED,
    NUMBERED,
    VALUES,
    dense,
    market,
    matlab73,
    noted,
    read,
    refusal,
    saved,
    tarred,
    workbook,
    zipped,
)

HUGE = 10**12
SMALL = Limits(free_bytes=100_000)
COSTLY = Path(__file__).parent / "cases" / "costly"
DEFAULTS = "<graphml>{}<graph>{}</graph></graphml>".format(
    "".join(f'<key id="k{k}"><default>1</default></key>' for k in range(200)),
    "".join(f'<node id="{k}"/>' for k in range(200)),
)
ZEROS = b"0 0\n" * 3_000_000


def peak_bytes(content, words, **options):
    read(NUMBERED["market"])  # imports are not the file's doing
    tracemalloc.start()
    try:
        refusal(content, words, **options)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "content",
    [
        market("coordinate real general", f"{HUGE} {HUGE} 1\n1 1 1\n"),
        market("coordinate real general", f"5 5 {HUGE}\n1 1 1\n"),
        market("coordinate real general", "50000000 50000000 1\n1 1 1\n"),
        market("array real general", "100000 100000\n1\n"),
        f"*Vertices {HUGE}\n*Arcs\n1 2\n",
        NUMBERED["boeing"].replace("RUA 3", f"RUA {HUGE}"),
        saved(np.save, np.ones((1, 1))).replace(b"(1, 1), }      ", b"(99999, 9999),}"),
        saved(np.savez, format="coo", shape=(HUGE, HUGE), data=[1], row=[0], col=[0]),
        saved(scipy.io.savemat, {"A": sp.csc_array((2 * 10**9, 1))}),
        matlab73(lambda file: file.create_dataset("A", (10**6, 10**6), "f8", chunks=(9, 9))),
        matlab73(lambda file: file.create_dataset("A", (10**4, 10**4), "f8", chunks=(9, 9))),
    ],
    ids=range(11),
)
def test_a_claimed_size_is_refused_before_allocation(content):
    assert peak_bytes(content, "limit") < 2_000_000


@pytest.mark.parametrize(
    "pack",
    [
        lambda: gzip.compress(ZEROS[:1_000_000]) * 40,  # may grow 100-fold, to 4 MB
        lambda: bz2.compress(bytes(1_000_000)) * 100,
        lambda: zipped({"a": ZEROS}),
        lambda: tarred({"a": ZEROS}),
        lambda: saved(scipy.io.savemat, {"A": np.zeros((1200, 1200))}, do_compression=True),
    ],
)
def test_unpacking_stops_at_the_limit(pack):
    assert peak_bytes(pack(), "unpacks to more than", limits=SMALL) < 10_000_000


@pytest.mark.parametrize("path", sorted(COSTLY.iterdir()), ids=lambda path: path.name)
def test_a_small_file_that_would_become_huge_takes_little(path):
    """Two of them hold a small matrix, and only what comes with it is huge."""
    read(NUMBERED["market"])
    tracemalloc.start()
    try:
        if path.name in ("attrs.graphml.gz", "names.mat"):
            assert noted(load(path), "Left out")
        else:
            refusal(path.read_bytes(), "limit")
        assert tracemalloc.get_traced_memory()[1] < 150 * 10**6
    finally:
        tracemalloc.stop()


def shared_default(name):
    items = "".join(f'<node id="{k}"/><edge source="{k}" target="0"/>' for k in range(500))
    scope = "node" if name == "label" else "edge"
    key = f'<key id="{name}" for="{scope}"><default>{"1" * 9000}</default></key>'
    return f"<graphml>{key}<graph>{items}</graph></graphml>"


def repeated_text_in_parquet():
    names = pa.DictionaryArray.from_arrays(np.zeros(50_000, np.int32), ["x" * 1000])
    return saved(partial(pq.write_table, pa.table({"source": names, "target": names})))


@pytest.mark.parametrize(
    ("pack", "what"),
    [
        (
            lambda: gzip.compress(b"graph [" + b" edge [ source 1 target 2 ]" * 10_000 + b"]"),
            "text",
        ),
        (lambda: gzip.compress(b"#\n" * 200_000 + b"1 2\n"), "entries"),
        (lambda: b"dl n=10100 format=edgelist1 data:" + b"\n1 2" * 100, "labels"),
        (lambda: b"*Vertices 99\n*Arcslist\n1" + b" 2" * 20_000, "links"),
        (lambda: b'{"links": [' + b"[1,2]," * 9000 + b"[1,2]]}", "nodes and links"),
        (lambda: b"a pp" + b" b" * 60_000, "words"),
        (lambda: shared_default("label"), "repeated node labels"),
        (lambda: shared_default("weight"), "weights"),
        (
            lambda: f'<!DOCTYPE graphml [<!ATTLIST node a CDATA "{"x" * 9000}">]>' + DEFAULTS,
            "default values",
        ),
        (lambda: saved(np.savez_compressed, a=np.ones((600, 600), bool)), "entries"),
        (
            lambda: matlab73(lambda file: file.create_dataset("A", (50, 50), "f8", chunks=(1, 1))),
            "array",
        ),
        (lambda: gzip.compress(DEFAULTS.encode()), "default values"),
        (repeated_text_in_parquet, "text"),
        (
            lambda: "source,target\n" + "x" * 9000 + "".join(f",n{k}\n" for k in range(900)),
            "names in merged cells",
        ),
    ],
)
def test_what_a_file_becomes_is_counted(pack, what):
    limits = Limits(free_bytes=500_000, empty_lines=10_000, expansion=1)
    refusal(pack(), f"mostly for its {what}", limits=limits)


def banded(size, zero, one, delimiter):
    """The text of a matrix with three ones in most rows."""
    cells = [zero] * size + [one] * 3 + [zero] * size
    return "\n".join(delimiter.join(cells[size + 1 - k :][:size]) for k in range(size)).encode()


def trips_between_all_zones():
    zones = pa.array([f"Traffic analysis zone {k}" for k in range(3000)])
    ends = np.divmod(np.arange(9_000_000, dtype=np.int32), 3000)
    origin, destination = (pa.DictionaryArray.from_arrays(end, zones) for end in ends)
    table = pa.table({"origin": origin, "destination": destination, "trips": ends[1] % 7 + 1})
    return saved(partial(pq.write_table, table, store_schema=False))


squeezed = partial(gzip.compress, compresslevel=4)
MANY_DIGITS = "0.000000000000000000e+00", "1.000000000000000000e+00"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pack", "size", "nonzeros"),
    [
        (
            lambda: zipped({"a.net": b"*Vertices 1150\n*Matrix\n" + banded(1150, "0", "1", " ")}),
            1150,
            3448,
        ),
        (lambda: squeezed(banded(1500, *MANY_DIGITS, " ")), 1500, 4498),
        (lambda: squeezed(banded(3000, '"0"', '"1"', ",")), 3000, 8998),
        (lambda: squeezed(saved(scipy.io.mmwrite, np.eye(1600, k=1))), 1600, 1599),
        (
            lambda: saved(
                sp.save_npz, sp.diags_array([1.0, 2, 1], offsets=[-1, 0, 1], shape=(2_100_000,) * 2)
            ),
            2_100_000,
            6_299_998,
        ),
        (lambda: squeezed(b"1 2\n2 1\n" * 5_000_000), 2, 2),
        (trips_between_all_zones, 3000, 9_000_000),
    ],
    ids=["pajek", "savetxt", "quoted", "mmwrite", "npz", "edges", "parquet"],
)
def test_an_ordinary_file_loads_however_well_it_is_compressed(pack, size, nonzeros):
    matrix = read(pack()).matrix
    assert matrix.shape == (size, size) and matrix.nnz == nonzeros


@pytest.mark.parametrize("turned", [False, True])
def test_a_long_label_over_many_empty_cells_is_refused(turned):
    long, count = "x" * 100_000, 15_000
    rows = [list("rsabc"), list("yn123"), ["", *"m123"], [long, *"n123"]]
    rows += [["", f"n{k}", "1", "2", "3"] for k in range(count)]
    text = "\n".join(map(",".join, zip(*rows, strict=True) if turned else rows))
    refusal(text, "very long label")


def test_words_in_quotes_are_not_counted():
    node = f'node [ id 1 note "{"a word, " * 50_000}" ] edge [ source 1 target 1 ]'
    assert dense(
        f"graph [ {node} ]", limits=Limits(free_bytes=500_000, empty_lines=1, expansion=0)
    ) == [[1]]


@pytest.mark.slow
def test_a_long_name_is_not_copied_for_each_of_its_links(tmp_path):
    """A copy for each would take 1.5 GB. Only another process can tell what Arrow takes."""
    name, others = "x" * 100_000, [f"n{k}" for k in range(15_000)]
    lists = [[{"id": other} for other in others], *[[]] * len(others)]
    nodes = [{"id": node} for node in [list(range(20_000)), *others]]
    files = {
        "a.sif": f"{name} pp {' '.join(others)}",
        "a.adjlist": f"{name} {' '.join(others)}",
        "a.json": json.dumps({"directed": True, "nodes": nodes, "adjacency": lists}),
        "a.dl": f"dl n=15001 format=nodelist1 labels embedded data:\n{name} {' '.join(others)}",
    }
    for file, text in files.items():
        (tmp_path / file).write_text(text, encoding="utf-8")
    script = (
        "import sys, pyarrow, balancing\n"
        "print(*(balancing.load(path).matrix.nnz for path in sys.argv[1:]))\n"
        "print(pyarrow.default_memory_pool().max_memory())"
    )
    command = [sys.executable, "-c", script, *(tmp_path / file for file in files)]
    *counts, peak = map(int, subprocess.check_output(command).split())
    assert counts == [15_000] * len(files) and peak < 100 * 10**6


def test_text_that_is_packed_like_real_data_is_not_held_to_the_smallest_budget():
    graph = nx.gnm_random_graph(1000, 5000, seed=0)
    content = gzip.compress("\n".join(nx.generate_graphml(graph)).encode())
    assert read(content, limits=Limits(free_bytes=0, empty_lines=0)).matrix.nnz == 10_000


def test_packing_twice_does_not_get_round_the_budget():
    inner = gzip.compress(b"1 2\n" * 10_000, 1) * 500  # 20 MB, packed less than 1,000-fold
    limits = Limits(free_bytes=500_000, empty_lines=0, expansion=1000)
    content = bz2.compress(inner)
    assert 20 * limits.expansion * len(content) < 20 * 10**6
    refusal(content, "mostly for its unpacked content", limits=limits)


def test_archives_inside_archives_end():
    content = b"1"
    for _ in range(9):
        content = gzip.compress(content)
    refusal(content, "layers deep")
    refusal(zipped({"a": "1"}, zipfile.ZIP_BZIP2), "other than deflate")


def test_each_limit_can_be_set():
    content = NUMBERED["market"]
    refusal(content, "limit of 10 bytes", limits=Limits(file_bytes=10))
    for text in (content, LABELLED["edges"], LABELLED["gml"]):
        refusal(text, "limit is 2 rows", limits=Limits(dimension=2))
        refusal(text, "limit is 3 entries", limits=Limits(nonzeros=3))


def test_an_archive_s_paths_are_never_written(tmp_path, monkeypatch):
    (tmp_path / "inside").mkdir()
    monkeypatch.chdir(tmp_path / "inside")
    for name in ("../escaped", str(tmp_path / "absolute")):
        assert dense(tarred({name: b"7"})) == dense(zipped({name: b"7"})) == [[7]]
    assert [path.name for path in tmp_path.rglob("*")] == ["inside"]


@pytest.mark.parametrize("entity", ['"aaaa"', 'SYSTEM "secret.txt"'])
def test_entities_are_never_expanded(entity):
    doctype = f"<!DOCTYPE x [<!ENTITY e {entity}>]>"
    for root in ("graphml", "gexf"):
        refusal(f"{doctype}<{root}><graph><node id='a'>&e;</node></graph></{root}>", "entity")
    refusal(zipped({"xl/workbook.xml": doctype + "<workbook>&e;</workbook>"}), "entity")


SOUND = {name: text.encode() for name, text in (LABELLED | NUMBERED).items()} | {
    "mat4": saved(scipy.io.savemat, {"A": sp.csc_array(VALUES)}, format="4"),
    "mat5": saved(scipy.io.savemat, {"P": {"A": sp.csc_array(VALUES), "name": "x"}}),
    "mat7": saved(scipy.io.savemat, {"A": np.array(VALUES)}, do_compression=True),
    "npy": saved(np.save, VALUES),
    "npz": saved(sp.save_npz, sp.csr_array(VALUES)),
    "xlsx": workbook(A=VALUES),
    "mat73": matlab73(lambda file: file.create_dataset("A", data=VALUES)),
    "parquet": saved(partial(pq.write_table, pa.table(list(np.transpose(VALUES)), list("abc")))),
    "tar": tarred({"a": NUMBERED["market"].encode()}),
}


def damaged(content, rng):
    """``content`` cut short, or with a few bytes changed, dropped or repeated."""
    a, b = sorted(rng.integers(0, len(content), 2))
    noise = rng.choice(list(b'\x00\xff\n ,;"[]*-.09e'), 2).astype(np.uint8).tobytes()
    edits = [content[:a], content[:a] + noise + content[a + 2 :], content[:a] + content[b:]]
    return [*edits, content[:b] + content[a:]][rng.integers(4)]


@pytest.mark.parametrize("kind", SOUND)
def test_damage_gives_a_valid_dataset_or_an_input_error(kind):
    rng = np.random.default_rng(0)
    assert dense(SOUND[kind]) == VALUES
    for _ in range(40):
        try:
            data = load(damaged(SOUND[kind], rng))
        except InputError as error:
            assert "fault in balancing" not in str(error)
            # Only a binary format may fail in a way that has no message of its own.
            assert "is damaged or cut short (" not in str(error) or kind not in LABELLED | NUMBERED
        else:
            assert data.matrix.shape == (len(data.row_labels), len(data.col_labels))
            assert (data.matrix.data > 0).all() and np.isfinite(data.matrix.data).all()


def test_a_fault_of_our_own_is_logged_and_not_blamed_on_the_file(monkeypatch, caplog):
    def fail(*_):
        raise IndexError("list index out of range")

    monkeypatch.setattr("balancing.formats.readers.xlsx.read_table", fail)
    error = refusal(gzip.compress(workbook(A=VALUES)), "fault in balancing itself")
    assert "damaged" not in str(error) and "Traceback" in caplog.text
