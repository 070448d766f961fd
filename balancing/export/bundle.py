"""The files of one result, for a folder or a zip archive."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from balancing.analysis.dmperm import Blocks, dmperm
from balancing.analysis.spectrum.leading_values import Spectrum, spectrum
from balancing.analysis.spectrum.triplets import DENSE_SIDE
from balancing.core.matrix_free import require_entries
from balancing.export import matrices, tables
from balancing.export.files import Content, PathLike, require_free, write_content, write_folder
from balancing.export.record import run_record, strict_json
from balancing.result import Result

FILES = {
    "row_scalings.csv": "r and log r, by label",
    "col_scalings.csv": "c and log c, by label",
    "balanced.mtx": "The balanced matrix in Matrix Market format",
    "balanced.csv": "The balanced matrix as a labelled grid",
    "balanced_entries.csv": "The balanced matrix as a labelled list of entries",
    "blocks.csv": "The Dulmage-Mendelsohn permutation and its blocks",
    "history.csv": "The residual and the cost of each iterate",
    "singular_values.csv": "The leading singular values",
    "record.json": "The settings, the versions and the outcome",
}

HUGE = 5_000_000
"""Past this many rows, columns and stored entries together, no singular values are sought."""


def write_results(
    folder: PathLike,
    result: Result,
    *,
    source: str = "",
    notes: Sequence[str] = (),
    overwrite: bool = False,
) -> list[Path]:
    """Write the files of ``result`` into ``folder``, all of them or none, and return their paths.

    Parameters
    ----------
    folder : str or path
        Where to write. It is made if it does not exist.
    result : Result
        What ``balance`` returned, whether or not it converged.
    source : str
        Where the matrix came from, for the record.
    notes : sequence of str
        How the matrix was read and prepared, for the record.
    overwrite : bool
        Replace the files of an earlier result. Files with other names are never touched.

    Returns
    -------
    list of pathlib.Path
        The files that were written.

    Raises
    ------
    InputError
        If a file exists already or cannot be written, or if the matrix was a LinearOperator.

    Examples
    --------
    >>> import tempfile, balancing
    >>> from balancing.export import write_results
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     paths = write_results(folder, balancing.balance([[1, 2], [3, 4]]))
    >>> [path.name for path in paths[:3]]
    ['row_scalings.csv', 'col_scalings.csv', 'balanced.mtx']
    """
    files = result_files(result, source=source, notes=notes)
    return write_folder(folder, files, overwrite=overwrite, stale=FILES)


def require_free_folder(folder: PathLike, *, overwrite: bool = False) -> None:
    """Raise now, before a long solve, what ``write_results`` would raise about existing files."""
    require_free([Path(folder, name) for name in FILES], overwrite=overwrite)


def result_files(
    result: Result,
    *,
    source: str = "",
    notes: Sequence[str] = (),
    blocks: Blocks | None = None,
    spectrum: Spectrum | None = None,
) -> dict[str, Content]:
    """The files by name. Each, and any analysis not passed in, is made only when it is written."""
    require_entries(result.matrix, "Writing the results")
    found = cache(lambda: blocks or dmperm(result.matrix))
    values = cache(lambda: spectrum or leading_values(result))
    grid = matrices.fits_a_grid(result)
    table, make_table = (
        ("balanced.csv", matrices.labelled_grid)
        if grid
        else ("balanced_entries.csv", matrices.labelled_entries)
    )

    def record() -> str:
        holds = {
            "balanced.mtx": matrices.describe_contents(result, whole=False),
            table: matrices.describe_contents(result, whole=grid),
        }
        return strict_json(run_record(result, found(), values(), source, notes) | {"files": holds})

    def singular_values() -> Content:
        leading = values()
        assert leading is not None
        return tables.singular_values_table(leading)

    makers: dict[str, Callable[[], Content]] = {
        "row_scalings.csv": lambda: tables.row_scalings(result),
        "col_scalings.csv": lambda: tables.col_scalings(result),
        "balanced.mtx": lambda: matrices.balanced_market_file(result),
        table: lambda: make_table(result),
        "blocks.csv": lambda: tables.blocks_table(found(), *tables.labels_of(result)),
        "history.csv": lambda: tables.history_table(result.history),
        "singular_values.csv": singular_values,
        "record.json": record,
    }
    if spectrum is None and _is_huge(result):
        del makers["singular_values.csv"]
    return {name: _deferred(make) for name, make in makers.items()}


def leading_values(result: Result) -> Spectrum | None:
    """The singular values for the files and the report: 40, or 6 for a large matrix.

    A huge matrix gets None, since they would cost far more than the solve.
    """
    if _is_huge(result):
        return None
    if max(result.matrix.shape) <= DENSE_SIDE:
        return spectrum(result, k=40)
    return spectrum(result, k=6, rtol=0.01)


def _is_huge(result: Result) -> bool:
    return result.matrix.size + sum(result.matrix.shape) > HUGE


def _deferred(make: Callable[[], Content]) -> Content:
    """Content that is computed only when it is written."""
    return lambda stream: write_content(make(), stream)
