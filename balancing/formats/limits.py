"""How large a file may be, and how much it may cost to read.

Readers check a claimed size before they allocate for it, and charge what each step will take
before they take it.
"""

from dataclasses import dataclass, field, replace

from balancing.errors import InputError

_ADVICE = "Check that the file is what you expect, or use a smaller part of it."
# In the units of Budget.
ENTRY_COST = 36  # of an entry that is found in a text and sorted into its row
SPARSE_ENTRY_COST = 16  # of one that comes in a sparse array
_LABEL_COST = 80
_CELL_COST = 48
_UNITS_A_SECOND = 10**8


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on what :func:`balancing.load` accepts. A file beyond one raises ``InputError``.

    Parameters
    ----------
    file_bytes : int
        The size of the file.
    unpacked_bytes : int
        The size of a compressed file, or of an array in it, once it is unpacked.
    free_bytes, expansion : int
        Packed data may grow to ``free_bytes``, or else to ``expansion`` times the file's size.
    dimension : int
        The number of rows, and of columns.
    empty_lines : int
        How far the number of rows or columns may exceed twice the number of entries.
    nonzeros : int
        The number of stored entries, or of cells in a full array.
    cells : int
        The cells of a table that has to be split cell by cell, which takes far more memory.

    Notes
    -----
    A small file must not cost many gigabytes or minutes, so each reading also has a budget for
    its memory and time, in which a second counts as 100 MB. It is the largest of
    ``8 * free_bytes``, ``400 * empty_lines`` and ``20 * expansion`` times the file's size. By
    default that is about 2 GB or 20 s, or 2,000 times the file.

    Examples
    --------
    >>> import balancing
    >>> from balancing.formats import Limits
    >>> balancing.load(b"[1 2; 3 4]", limits=Limits(nonzeros=3))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    balancing.errors.InputError: The matrix is 2 × 2 with 4 entries; the limit is 3 entries. ...
    """

    file_bytes: int = 4 * 10**9
    unpacked_bytes: int = 4 * 10**9
    free_bytes: int = 256 * 10**6
    expansion: int = 100
    dimension: int = 60 * 10**6
    empty_lines: int = 5 * 10**6
    nonzeros: int = 250 * 10**6
    cells: int = 120 * 10**6

    def check_file(self, size: int) -> None:
        """Refuse a file of ``size`` bytes, if that is too large."""
        if size > self.file_bytes:
            raise InputError(
                f"The file is larger than the limit of {self.file_bytes:,} bytes. {_ADVICE}"
            )

    def check_unpacked(self, unpacked: int, packed: int) -> None:
        """Refuse ``packed`` bytes that grow to ``unpacked``, if that is too much."""
        allowed = min(self.unpacked_bytes, max(self.free_bytes, self.expansion * packed))
        if unpacked > allowed:
            raise InputError(
                f"The file unpacks to more than {allowed:,} bytes, the limit for {packed:,} "
                f"packed bytes. {_ADVICE}"
            )

    def check_cells(self, cells: int) -> None:
        """Refuse a table of this many cells, if they are too many."""
        if cells > self.cells:
            raise InputError(
                f"The table has about {cells:,} cells; the limit is {self.cells:,}. Save it as "
                "Matrix Market or as a plain edge list, which may be larger."
            )

    def check_size(self, rows: int, cols: int, entries: int) -> None:
        """Refuse a matrix of this size, if it is empty or too large."""
        size = f"The matrix is {rows:,} × {cols:,} with {entries:,} entries"
        if min(rows, cols) <= 0 or entries < 0:
            raise InputError(f"{size}, so it is empty. It needs at least one row and one column.")
        if max(rows, cols) > self.dimension:
            raise InputError(f"{size}; the limit is {self.dimension:,} rows or columns. {_ADVICE}")
        if entries > self.nonzeros:
            raise InputError(f"{size}; the limit is {self.nonzeros:,} entries. {_ADVICE}")
        if max(rows, cols) > 2 * entries + self.empty_lines:
            raise InputError(
                f"{size}; the limit is {self.empty_lines:,} empty rows or columns. {_ADVICE}"
            )


@dataclass(frozen=True, kw_only=True)
class Budget(Limits):
    """The limits as they apply to one file of ``size`` bytes, with what it has cost so far.

    A step's cost is the memory that it takes, in bytes, or 100 for each microsecond if that is
    more. The rates are measured: ``benchmarks/reading_costs.py`` compares them with what readings
    really take. Whatever takes under 1 GB and 10 s must load, and the budget is twice that, so no
    rate may be near twice the truth.
    """

    size: int = 0
    costs: dict[str, int] = field(default_factory=dict, init=False, compare=False)

    @classmethod
    def of(cls, limits: Limits) -> "Budget":
        return cls(**{name: getattr(limits, name) for name in Limits.__dataclass_fields__})

    def for_file(self, size: int) -> "Budget":
        """A budget with the same limits, and nothing spent, for a file of ``size`` bytes."""
        self.check_file(size)
        return replace(self, size=size)

    @property
    def total(self) -> int:
        return max(8 * self.free_bytes, 400 * self.empty_lines, 20 * self.expansion * self.size)

    def charge(self, what: str, cost: int) -> None:
        """Count the cost of ``what``, a noun for the message, and refuse if the budget is spent.

        Several charges for the same thing are estimates of one cost, so only the largest counts.
        """
        self.costs[what] = max(int(cost), self.costs.get(what, 0))
        if (spent := sum(self.costs.values())) > self.total:
            raise InputError(
                f"Reading the file would take about {spent / 1e6:,.0f} MB or "
                f"{spent / _UNITS_A_SECOND:,.0f} s, if not more, mostly for its "
                f"{max(self.costs, key=self.costs.__getitem__)}; the limit for a file of "
                f"{self.size:,} bytes is {self.total / 1e6:,.0f} MB. If the file is what you "
                "expect, unpack it or save it without compression."
            )

    def spend(self, what: str, cost: int) -> None:
        """Add to the cost of ``what``, for work whose extent shows only as it is done."""
        self.charge(what, self.costs.get(what, 0) + cost)

    def charge_matrix(self, rows: int, cols: int, entries: int, cost: int = ENTRY_COST) -> None:
        """``check_size`` for entries that exist and are about to become a labelled matrix."""
        self.check_size(rows, cols, entries)
        self.charge("entries", cost * entries)
        self.charge("rows and columns", _LABEL_COST * max(rows, cols))

    def charge_unpacked(self, unpacked: int, packed: int) -> None:
        """``check_unpacked`` for content that is about to be held in memory."""
        self.check_unpacked(unpacked, packed)
        self.charge("unpacked content", unpacked)

    def check_cells(self, cells: int, cost: int = _CELL_COST) -> None:
        """Refuse too many cells, and charge ``cost`` for each."""
        super().check_cells(cells)
        self.charge("cells", cost * cells)
