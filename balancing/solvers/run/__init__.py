"""What surrounds every method: its settings, the loop that drives it, and the final check."""
