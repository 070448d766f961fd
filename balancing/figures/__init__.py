"""Plotly figures of matrices, results and analyses. ``balancing.plot`` has the public ones."""
