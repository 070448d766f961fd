"""Encodings, line ends, archives, and detection by content."""

import bz2
import gzip
import io
import json
import lzma

import numpy as np
import pytest

from balancing import InputError, load
from tests.formats.samples import (
    LABELLED,
    LINKS,
    NUMBERED,
    VALUES,
    dense,
    links,
    noted,
    read,
    refusal,
    saved,
    tarred,
    workbook,
    zipped,
)

TEXTS = LABELLED | NUMBERED
MARKET = NUMBERED["market"].encode()


@pytest.mark.parametrize("kind", TEXTS)
def test_any_encoding_and_line_end(kind):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"):
        for end in ("\n", "\r\n", "\r"):
            data = read(TEXTS[kind].replace("\n", end).encode(encoding))
            assert data.matrix.toarray().tolist() == VALUES
            assert kind in NUMBERED or links(data) == LINKS
            assert noted(data, "cp1252") == (encoding == "cp1252" and kind in LABELLED)


@pytest.mark.parametrize(
    ("encodings", "names"),
    [
        ("cp932 euc_jp iso2022_jp", "表参道 ソウル 能登 東京"),
        ("cp949", "서울 부산 대구 인천"),
        ("cp949", "김 이 박 최"),
        ("gb18030", "北京 上海 广州 深圳"),
        ("big5", "台北 高雄 花蓮 基隆"),
        ("cp1251 koi8-r cp866", "Москва Казань Самара Пермь"),
        ("cp1253", "Αθήνα Πάτρα Λάρισα Βόλος"),
        ("cp874", "กรุงเทพ เชียงใหม่ ภูเก็ต ขอนแก่น"),
        ("cp1250 iso8859-2", "Łódź Gdańsk Wrocław Elbląg"),
        ("cp1254", "İstanbul Eskişehir Diyarbakır Muğla"),
        ("cp1252 cp850 mac-roman", "Köln Düsseldorf Gießen Münster"),
        ("cp1252", "Søren José Müller Françoise"),
    ],
)
def test_legacy_encodings_are_recognised(encodings, names):
    a, b, c, d = names = names.split()
    pairs = [{"source": a, "target": b}, {"source": c, "target": d}]
    for text in (f"from,to\n{a},{b}\n{c},{d}\n", json.dumps(pairs, ensure_ascii=False)):
        for encoding in encodings.split():
            assert read(text.encode(encoding)).row_labels == names


def test_other_code_pages():
    cities = ["Москва", "Новосибирск", "Екатеринбург", "Казань"]
    assert read("{},{}\n{},{}\n".format(*cities).encode("cp1251")).row_labels == cities
    assert read("Łódź,Brno\n".encode("cp1250"), encoding="cp1250").row_labels == ["Łódź", "Brno"]
    declared = LABELLED["graphml"].replace("UTF-8", "ISO-8859-2").replace("Zoë", "Łódź")
    assert read(declared.encode("iso-8859-2")).row_labels[0] == "Łódź"
    assert read("Zoë,Łódź\n".encode() + b"caf\xe9,b\n").row_labels == ["Zoë", "Łódź", "café", "b"]
    refusal(b"a,b\n\xe9,c\n", "Line 2 is not valid utf-8", encoding="utf-8")
    refusal(b"a,b\n", "no encoding 'klingon'", encoding="klingon")


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda content: zipped({"a/b.dat": content, "__MACOSX/a/._b.dat": b"x"}),
    "tar.gz": lambda content: tarred({"./b.dat": content, "README": b"words"}),
    "gzip in zip": lambda content: zipped({"b.gz": gzip.compress(content)}),
}


@pytest.mark.parametrize("packer", PACKERS)
def test_any_format_inside_any_archive(packer):
    binary = [saved(np.savez, VALUES), workbook(A=VALUES)]
    for content in [*(text.encode() for text in TEXTS.values()), *binary]:
        assert dense(PACKERS[packer](content)) == VALUES
    assert dense(PACKERS[packer](saved(np.save, VALUES))) == VALUES


@pytest.mark.parametrize(
    ("wanted", "others"),
    [
        ("m/m.mtx", ["m/m_b.mtx", "m/m_coord.mtx", "m/m_nodename.txt"]),
        ("k/out.k", ["k/README.k", "k/meta.k", "k/ent.k.name"]),
        ("karate.gml", ["karate.txt"]),
        ("g.edges", ["g.nodes", "readme.html"]),
        ("edges.csv", ["nodes.csv"]),
    ],
)
def test_the_matrix_is_found_among_other_members(wanted, others):
    members = dict.fromkeys(others, b"7\n") | {wanted: MARKET}
    for content in (tarred(members), zipped(members)):
        assert dense(content) == VALUES and noted(read(content), wanted)
        assert dense(content, member=others[0]) == [[7]]


def test_equal_members_need_a_choice():
    refusal(zipped({"a.csv": "1", "b.csv": "2"}), "several members: 'a.csv', 'b.csv'")


def test_paths_files_and_names(tmp_path):
    path = tmp_path / "flows.csv.gz"  # neither CSV nor gzip
    path.write_bytes(MARKET)
    for origin in (path, str(path), io.BytesIO(MARKET), io.StringIO(MARKET.decode())):
        assert load(origin).matrix.toarray().tolist() == VALUES
    assert load(gzip.compress(MARKET), name="jazz.mtx.gz").name == "jazz"
    for wrong in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="Cannot open"):
            load(wrong)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf\r\n", "empty"),
        (gzip.compress(MARKET)[:-9], "cut short"),
        (zipped({"a": MARKET})[:-30], "damaged"),
        (zipped({}), "no files"),
        (bytes(range(256)), "binary"),
        (b"%PDF-1.4\n", "PDF"),
        (b"\xd0\xcf\x11\xe0" + bytes(99), r"\.xls"),
        (b"<!DOCTYPE html>\n<html><body>404</body></html>", "web page"),
        (b'{"nodes": [1, 2], "links": []}', "JSON"),
        (b'<graph><node id="a"/></graph>', "XML, but neither"),
        (b"digraph G {\na -> b\n}", "Graphviz"),
        (b"c a graph\np edge 2 1\ne 1 2\n", "DIMACS"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 1\n", "LFS"),
    ],
)
def test_what_cannot_be_read_is_named(content, words):
    refusal(content, words)


def test_a_name_may_start_with_a_tilde(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "~x.csv").write_text("7")
    assert load("~x.csv").matrix.sum() == 7
    with pytest.raises(InputError, match="Cannot open ~y"):
        load("~y.csv")


@pytest.mark.parametrize("name", ["citations.csv", "licenses.csv", "rel.csv", "knowledge.csv"])
def test_a_member_is_not_judged_by_a_part_of_its_name(name):
    refusal(zipped({name: "a,b\nb,a\n", "papers.csv": "1,2\n3,4\n"}), "several members")
