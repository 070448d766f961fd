"""Races, sweeps and the experiments of the paper, as data. Nothing here draws or prints."""
