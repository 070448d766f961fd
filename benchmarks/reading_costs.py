"""Compare what the reading budget charges for a file with what reading it really takes.

    python benchmarks/reading_costs.py [CASE ...]

Each file is read in a fresh process, on Linux. The real cost is its peak memory, or 100 MB for each
second of CPU time if that is more. A ratio of 2 or more would refuse files that take under 1 GB and
10 s; a very small one would let a small file take far more than the budget.
"""

import gzip
import io
import multiprocessing
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp

from balancing.formats import load
from balancing.formats.api import read
from balancing.formats.limits import Budget
from balancing.formats.reading_record import Reading
from balancing.formats.text.source import Source


def edges(thousands: int, line: str) -> str:
    return "".join(line.format(i=k + 1, j=7 * k % 1000 + 1) for k in range(1000)) * thousands


def grid(size: int, cell: str, delimiter: str) -> str:
    return (delimiter.join(["1", *[cell] * (size - 1)]) + "\n") * size


def saved(save: Callable[..., object], *arguments: object) -> bytes:
    save(stream := io.BytesIO(), *arguments)
    return stream.getvalue()


def all_pairs(size: int) -> bytes:
    i, j = np.divmod(np.arange(size * size), size)
    names = np.array([f"Zone {k}" for k in range(size)], object)
    return pd.DataFrame({"from": names[i], "to": names[j], "trips": j % 7 + 1}).to_parquet()


MARKET = "%%MatrixMarket matrix array real general\n2000 2000\n"
CASES: dict[str, Callable[[], str | bytes]] = {
    "edge-list": lambda: edges(5000, "{i} {j}\n"),
    "full-table": lambda: grid(1400, "2", ","),
    "decimal-commas": lambda: grid(700, "1,5", ";"),
    "market-array": lambda: MARKET + "0\n1\n" * 2_000_000,
    "brackets": lambda: f"[{grid(1400, '0.0', ' ')}]",
    "pajek-matrix": lambda: "*Vertices 1400\n*Matrix\n" + grid(1400, "0", " "),
    "pajek-arcs": lambda: "*Vertices 1000\n*Arcs\n" + edges(200, "{i} {j} 1.0\n"),
    "dl": lambda: "dl n=700\ndata:\n" + grid(700, "0", " "),
    "gml": lambda: "graph [" + edges(100, "edge [ source {i} target {j} weight 2 ]\n") + "]",
    "graphml": lambda: "<graphml>" + edges(100, '<edge source="{i}" target="{j}"/>') + "</graphml>",
    "json": lambda: "[" + edges(100, '{{"source": {i}, "target": {j}}},')[:-1] + "]",
    "sif": lambda: edges(500, "a{i} pp a{j}\n"),
    "sparse-npz": lambda: saved(sp.save_npz, sp.eye_array(2_000_000, format="csr")),
    "full-npz": lambda: saved(np.savez_compressed, np.ones((2000, 2000))),
    "parquet": lambda: all_pairs(2000),
}


def memory(field: str) -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


def measure(content: bytes) -> tuple[float, int, int]:
    """The seconds and bytes that reading takes, and what the budget charged."""
    load(all_pairs(2))  # imports are not the file's doing
    Source._cannot_exceed = lambda self, cost: False  # count even where the budget is in no danger
    reading = Reading(limits=Budget())
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, start = memory("VmRSS"), time.process_time()
    read(content, "", reading)
    return time.process_time() - start, memory("VmHWM") - before, sum(reading.limits.costs.values())


def main() -> None:
    print("| case | CPU s | MB | charged MB | charged / real |\n| --- | --- | --- | --- | --- |")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for name in sys.argv[1:] or CASES:
            content = CASES[name]()
            packed = gzip.compress(content.encode(), 1) if isinstance(content, str) else content
            seconds, peak, charged = pool.apply(measure, (packed,))
            ratio = charged / max(peak, seconds * 1e8)
            print(
                f"| {name} | {seconds:.2f} | {peak / 1e6:.0f} | {charged / 1e6:.0f} | {ratio:.1f} |"
            )


if __name__ == "__main__":
    main()
