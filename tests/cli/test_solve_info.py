import io
import json
import signal

import pytest
from scipy.io import mmread

from balancing.cli import main
from balancing.cli.terminal import cancel_on_interrupt

BANNER = "%%MatrixMarket matrix array real general\n2 2\n"


@pytest.fixture
def run(tmp_path, capsys):
    def call(command, entries, *flags):
        file = tmp_path / "A.mtx"
        file.write_text(BANNER + "\n".join(entries.split()))
        status = main([command, str(file), *flags])
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in flags and out else out + err

    return call


def test_solve(run):
    status, outcome = run("solve", "1 2 3 4", "--json", "--tol", "1e-13")
    assert (status, outcome["converged"], outcome["method"]) == (0, True, "newton")
    assert outcome["residual"] <= 1e-13 and outcome["iterations"] > 0


def test_exit_status_1_when_not_converged(run):
    status, text = run("solve", "1 1 1e-9 1", "--method", "sinkhorn", "--max-iter", "5")
    assert status == 1 and "iteration limit" in text


@pytest.mark.parametrize(
    ("entries", "flags", "words", "remedy"),
    [
        ("1 -2 3 4", [], "--abs", ["--abs"]),
        ("1 0 1 0", [], "row 2", ["--gamma", "1e-6"]),
        ("1 2 3 4", ["--row-sums", "1,2", "--col-sums", "2,2"], "--rescale", ["--rescale-totals"]),
        ("1 2 3 4", ["--tol", "nan"], "tol is nan", ["--tol", "1e-3"]),
    ],
)
def test_exit_status_2_names_a_remedy_that_works(run, entries, flags, words, remedy):
    status, text = run("solve", entries, *flags)
    assert status == 2 and words in text
    assert run("solve", entries, *flags, *remedy)[0] == 0


def test_totals_from_a_file_and_results_out(run, tmp_path):
    (tmp_path / "totals.csv").write_text("label,total\n2,30\n1,10\n")
    flags = "--row-sums", str(tmp_path / "totals.csv"), "--out", str(tmp_path / "out")
    assert run("solve", "1 1 1 1", *flags)[0] == 0
    assert mmread(tmp_path / "out" / "balanced.mtx").toarray().ravel() == pytest.approx(
        [5, 5, 15, 15]
    )
    assert run("solve", "1 1 1 1", *flags)[0] == 2
    assert run("solve", "1 1 1 1", *flags, "--overwrite")[0] == 0


def test_info(run):
    status, facts = run("info", "1 0 2 3", "--json")
    expected = {"rows": 2, "cols": 2, "nonzeros": 3, "structural_rank": 2, "blocks": 2}
    assert status == 0 and facts.items() >= (expected | {"verdict": "limit"}).items()
    assert "cannot be balanced" in run("info", "1 0 1 0")[1]


def test_gallery_source_takes_epsilon(capsys):
    flags = ["--method", "sinkhorn", "--stop", "step", "--tol", "1e-8", "--json"]
    main(["solve", "gallery:slow-2x2", "--epsilon", "1e-3", *flags])
    assert json.loads(capsys.readouterr().out)["iterations"] == 110
    assert main(["info", "gallery:nothing"]) == main(["info", "missing.mtx"]) == 2


def test_progress_shows_only_on_a_terminal(run, monkeypatch):
    monkeypatch.setattr("balancing.cli.terminal._REFRESH", 0)
    assert "\r" not in run("solve", "1 2 3 4")[1]
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", terminal)
    run("solve", "1 2 3 4")
    assert "\riteration 1: residual" in terminal.getvalue()


def test_first_ctrl_c_cancels_and_second_interrupts():
    with cancel_on_interrupt() as cancel:
        signal.raise_signal(signal.SIGINT)
        assert cancel.is_set()
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_serving_refuses_a_missing_folder(tmp_path, capsys):
    assert main(["--data-dir", str(tmp_path / "nowhere")]) == 2
    assert "not a folder" in capsys.readouterr().err


def explain(tmp_path, capsys, content, *flags):
    (file := tmp_path / "table.csv").write_text(content)
    return main(["info", str(file), "--explain", *flags]), capsys.readouterr().out


def test_info_explains_how_a_table_was_read(tmp_path, capsys):
    content = "year,from,to,trips\n2020,a,b,3\n2020,b,c,9\n2020,c,a,4\n2020,a,c,1\n"
    status, out = explain(tmp_path, capsys, content, "--json")
    evidence = json.loads(out)["evidence"]
    taken = [question["answers"][0]["answer"] for question in evidence]
    assert (status, taken) == (0, ["names", "an edge list", "'from' and 'to'", "'trips'"])
    text = explain(tmp_path, capsys, content)[1]
    for answer in (answer for question in evidence for answer in question["answers"]):
        assert answer["points"] == pytest.approx(sum(clue["weight"] for clue in answer["clues"]))
        assert all(clue["reason"] in text for clue in answer["clues"])
    assert "an option says so" in explain(tmp_path, capsys, content, "--weight", "none")[1]


def test_info_explains_a_refusal_and_says_when_nothing_was_weighed(run, tmp_path, capsys):
    nodes = "Id,Label,Degree,PageRank\n1,Ash,3,0.5\n2,Birch,7,0.25\n3,Cedar,2,0.75\n"
    status, out = explain(tmp_path, capsys, nodes)
    assert status == 2 and "the columns are different measures of nodes" in out
    assert "No clues were weighed" in run("info", "1 2 3 4", "--explain")[1]
    assert "evidence" not in run("info", "1 2 3 4", "--json")[1]
