import pytest

from tests.formats.samples import dense, noted, read, refusal

HEAD = "~ trips\n<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 10.5\n<END OF METADATA>\n\n"
BODY = "Origin \t1\n 1 : 0.0; 3 : 1.5;\n~ a remark\nOrigin 2\n\nOrigin 3\n1:4;\n2 :5e0\n"


def test_every_zone_gets_a_row_and_the_total_is_checked():
    assert dense(HEAD + BODY) == [[0, 0, 1.5], [0, 0, 0], [4, 5, 0]]
    assert not noted(read(HEAD + BODY), "TOTAL")
    assert noted(read(HEAD + BODY[:-7]), "add up to 5.5: the file may be cut short")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEAD + "Origin 1\n4 : 1;", "Line 7: 4 is not a zone from 1 to 3"),
        (HEAD + "Origin 1\n2 : 1;\n3 :", "Line 8 has ':'"),
        (HEAD + "Origin 1\n2 1;", "Line 7 has '2'"),
        (HEAD + "2 : 1;\nOrigin 1\n", "Line 6 has '2'"),
        (HEAD, "no Origin"),
        ("<NUMBER OF ZONES> 2\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n1 2 90 ;", "road network"),
    ],
)
def test_faults_are_named(content, words):
    refusal(content, words)


@pytest.mark.parametrize("codes", [(5001, 7010, 5007), (0, 2, 1)])
def test_zones_may_go_by_codes(codes):
    data = read(HEAD + "Origin {0}\n{1} : 1.5;\nOrigin {1}\n{0} : 4; {2} : 5;".format(*codes))
    assert data.row_labels == [str(code) for code in sorted(codes)]
    assert data.matrix.toarray().tolist() == [[0, 0, 1.5], [0, 0, 0], [4, 5, 0]]
