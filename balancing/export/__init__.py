"""Write results as files that other programs, and people with spreadsheets, can use."""

from balancing.export.bundle import require_free_folder as require_free_folder
from balancing.export.bundle import result_files as result_files
from balancing.export.bundle import write_results

__all__ = ["write_results"]
