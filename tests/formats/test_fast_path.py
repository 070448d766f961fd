"""Both scanners against Python's own parsing, SciPy, and the readers' general path."""

import numpy as np
import pytest
import scipy.sparse as sp

from balancing import InputError
from balancing.formats import fast
from balancing.formats.fast.compress import Entries, compress
from balancing.formats.fast.scan import scan
from tests.formats.samples import links, market, read


@pytest.fixture(autouse=True, params=["compiled", "arrow"])
def scanner(request, monkeypatch):
    if request.param == "arrow":
        monkeypatch.setattr(fast, "scanner", None)
        monkeypatch.setattr("balancing.formats.fast.arrow_scan._BLOCK_BYTES", 4000)
    elif fast.scanner is None:
        pytest.skip("the scanner is not compiled")


@pytest.fixture(autouse=True)
def small_inputs_take_the_fast_path(monkeypatch):
    monkeypatch.setattr(fast, "THREADS", 3)
    monkeypatch.setattr(fast, "_LEAST_SHARED", 10)
    monkeypatch.setattr("balancing.formats.table._HEAD_BYTES", 300)
    monkeypatch.setattr("balancing.formats.table.SAMPLE_ROWS", 5)


def test_decimals_round_as_python_rounds_them():
    rng = np.random.default_rng(0)
    anything = rng.integers(0, 0x7FF0 << 48, 20_000).view(np.float64).tolist()
    cells = [style.format(x) for x in anything for style in ("{!r}", "{:.18e}", "{:.7g}")]
    cells += [f"{x:.{k % 30}f}" for k, x in enumerate(rng.random(20_000) * 100)]
    cells += [str(2**53 + k) for k in range(9)] + [f"{2**52 + k}.5" for k in range(9)]
    cells += ["0", "-0.0", "+.5", "5.", "1e-400", "4.9e-324", "0e9", "0" * 30 + "1"]
    cells += ["1.7976931348623158e308", "2.2250738585072011e-308", "1e23", "9" * 19, "9" * 20]
    (values,) = scan("\n".join(cells).encode(), 0, " ", "d").columns
    assert values.tobytes() == np.array([float(cell) for cell in cells]).tobytes()


@pytest.mark.parametrize(
    "line",
    [
        "1 2",
        "1 2 3 4",
        "01 2 3",
        "1 2147483648 3",
        "-1 2 3",
        "1 2 3x",
        "0x1F 2 3",
        "1 2 nan",
        "# 2 3",
        "1 2 1e",
        "1 2 .",
        "",
        '"1 2 3',
    ],
)
def test_anything_unusual_is_left_to_the_general_path(line):
    assert scan(b"1 2 3\n4 5 6\n", 0, " ", "iid")
    assert scan(f"1 2 3\n{line}\n4 5 6".encode(), 0, " ", "iid") is None


def test_aligned_columns_are_regular():
    found = scan(b"  1   2\t3.5 \n 40\t\t5  -6\n", 0, " ", "iid", base=1)
    assert [column.tolist() for column in found.columns] == [[0, 39], [1, 4], [3.5, -6]]


def test_names_are_numbered_in_order_of_appearance_as_the_table_grows():
    rng = np.random.default_rng(0)
    cells = [f"{'é' * (k % 20)}{k}" for k in rng.integers(0, 20_000, 40_000)]
    text = "\n".join(",".join(cells[k : k + 4]) for k in range(0, len(cells), 4))
    found = scan(text.encode(), 0, ",", "nnnn")
    assert found.names == list(dict.fromkeys(cells))
    assert [found.names[k] for k in np.column_stack(found.columns).ravel()] == cells


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("shape", [(1, 1), (3, 10**8), (300, 40), (5000, 9)])
def test_compressed_rows_agree_with_scipy(shape, weighted):
    rng = np.random.default_rng(0)
    rows, cols = (rng.integers(0, size, 3000) for size in shape)
    values = rng.integers(1, 9, 3000) * 1.0 if weighted else np.ones(3000)
    ours = compress([Entries(rows, cols, values if weighted else None)], shape)
    theirs = sp.coo_array((values, (rows, cols)), shape=shape).tocsr()
    for part in ("indptr", "indices", "data"):
        assert np.array_equal(getattr(ours, part), getattr(theirs, part))


def outcome(content):
    try:
        data = read(content)
    except InputError as error:
        return str(error)
    return links(data), set(data.row_labels), set(data.col_labels)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("", "{} {} {}"),
        ("% bip\n", "{}0\t{}00"),
        ("# undirected\n", "{}000000000000 {}000000000000"),
        ("from;to;kg\n", '"n {}";n {};{},5'),
        ("Source,Target,Type,Id,Weight\n", "a{},a{},Undirected,x,{}"),
        (market("coordinate real symmetric", "20 20 60\n"), "1{} {} {}.25"),
    ],
)
def test_both_paths_agree_even_on_damaged_text(monkeypatch, header, line):
    rng = np.random.default_rng(0)
    text = header + "".join(line.format(*row) + "\n" for row in rng.integers(1, 10, (60, 3)))
    texts = [text]
    for at in rng.integers(310, len(text), 25):
        texts.append(
            text[:at] + rng.choice(list(' \t\n,;"0x#.\xa0')) + text[at + rng.integers(2) :]
        )
    quickly = [outcome(text) for text in texts]
    monkeypatch.setattr("balancing.formats.fast.scan._MOST_COLUMNS", 0)
    assert not isinstance(quickly[0], str) and quickly == [outcome(text) for text in texts]
