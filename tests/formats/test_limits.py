"""Hostile and damaged files end in an input error, before they cost much."""

import bz2
import gzip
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


def repeated_text_in_parquet():
    names = pa.DictionaryArray.from_arrays(np.zeros(50_000, np.int32), ["x" * 1000])
    return saved(partial(pq.write_table, pa.table({"source": names, "target": names})))


@pytest.mark.parametrize(
    ("pack", "what"),
    [
        (
            lambda: gzip.compress(b"graph [" + b" edge [ source 1 target 2 ]" * 20_000 + b"]"),
            "text",
        ),
        (lambda: gzip.compress(b"#\n" * 200_000 + b"1 2\n"), "text"),
        (lambda: b"dl n=50000 format=edgelist1 data: 1 2", "labels"),
        (lambda: b"*Vertices 50000\n*Arcs\n1 2", "vertices"),
        (lambda: saved(np.savez_compressed, a=np.ones((600, 600), bool)), "entries"),
        (
            lambda: matlab73(lambda file: file.create_dataset("A", (50, 50), "f8", chunks=(1, 1))),
            "array",
        ),
        (lambda: gzip.compress(DEFAULTS.encode()), "default values"),
        (repeated_text_in_parquet, "columns"),
    ],
)
def test_what_a_file_becomes_is_counted(pack, what):
    limits = Limits(free_bytes=2_500_000, empty_lines=50_000)
    refusal(pack(), f"mostly for its {what}", limits=limits)


def test_text_that_is_packed_like_real_data_is_not_held_to_the_smallest_budget():
    graph = nx.gnm_random_graph(1000, 5000, seed=0)
    content = gzip.compress("\n".join(nx.generate_graphml(graph)).encode())
    assert read(content, limits=Limits(free_bytes=0, empty_lines=0)).matrix.nnz == 10_000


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
