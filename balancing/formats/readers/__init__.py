"""One module or package for each file format. What several of them share is in ``common``."""
