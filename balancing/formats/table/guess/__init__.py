"""Decide, from a sample of a table, what its rows and columns are."""
