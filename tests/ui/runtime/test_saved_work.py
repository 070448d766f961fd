import base64
import json
import zlib

import numpy as np
import pytest

from balancing.errors import InputError
from balancing.ui.runtime import saved_work
from balancing.ui.runtime.saved_work import Attachment, TypedTotals, Upload, Work, as_file

UPLOAD = Upload(as_file("Zoë.csv", b"a,b,2\nb,a,3\n"), {"columns": ("2", "1")}, True, None, "")
WORK = Work(
    "upload",
    UPLOAD,
    {"col": Attachment(as_file("c", b"1\n2"), "x"), "groups": Attachment(as_file("g", b""), None)},
    TypedTotals([0.1, 1 / 3], None, True),
)


def link(manifest, contents=b""):
    whole = json.dumps(manifest).encode() + b"\n" + contents
    return "1." + base64.urlsafe_b64encode(zlib.compress(whole)).decode()


def test_a_link_gives_back_all_of_the_work():
    back = saved_work.from_link(WORK.link_text)
    assert (back.upload, back.attachments, back.totals) == (UPLOAD, WORK.attachments, WORK.totals)
    assert back.id == WORK.id


def test_the_id_tells_apart_names_contents_and_options():
    others = [
        UPLOAD._replace(file=as_file("Zoe.csv", UPLOAD.file.content)),
        UPLOAD._replace(file=as_file("Zoë.csv", b"a,b,2\nb,a,4\n")),
        UPLOAD._replace(options={}),
    ]
    assert len({Work("upload", upload).id for upload in [UPLOAD, *others]}) == 4


@pytest.mark.parametrize("content", [np.random.default_rng(0).bytes(3000), bytes(100_000)], ids=len)
def test_a_link_has_no_room_for_a_long_file(content):
    assert Work("upload", UPLOAD._replace(file=as_file("long", content))).link_text is None


def test_a_link_that_is_cut_or_changed_anywhere_is_refused():
    text = WORK.link_text
    for k in range(len(text) - 1):  # the last character has bits to spare
        for damaged in (text[:k], f"{text[:k]}{'B' if text[k] == 'A' else 'A'}{text[k + 1 :]}"):
            try:
                assert saved_work.from_link(damaged).id == WORK.id  # zlib has spare bits too
            except InputError as error:
                assert "damaged" in str(error)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("2.abcd", "later version"),
        ("1.ä", "damaged"),
        ("1." + "A" * 4000, "4,000 characters"),
        (link({}, bytes(2_000_000)), "100 kB"),
        (link([]), "damaged"),
        (link({"version": 1, "matrix": "upload"}), "damaged"),
    ],
    ids=range(6),
)
def test_a_link_is_refused_with_the_reason(text, reason):
    with pytest.raises(InputError, match=reason):
        saved_work.from_link(text)


@pytest.mark.parametrize(
    "change",
    [
        {"file": ["a", 2]},
        {"file": ["\ud800", 1]},
        {"file": [["a"], 1]},
        {"options": {"limits": 1}},
        {"options": {"skip_rows": "3"}},
        {"options": {"layout": "sideways"}},
        {"agreed": "yes"},
    ],
    ids=range(7),
)
def test_a_manifest_is_checked(change):
    sound = {**UPLOAD._asdict(), "file": ["a", 1]}
    assert saved_work.from_link(link({"version": 1, "matrix": "upload", "upload": sound}, b"1"))
    with pytest.raises(InputError):
        saved_work.from_link(
            link({"version": 1, "matrix": "upload", "upload": sound | change}, b"1")
        )
