"""Split a file into cells, and find the table among its titles and footnotes."""
